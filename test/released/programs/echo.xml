<DeviceProfile version="1" extends="windows7-phone">
  <Services mode="add">
    <Service name="Echo" id="20" guid="11111111-2222-3333-4444-555555555555"
             namespace="11111111-2222-3333-4444-555555555556">
      <Property code="0xE01" key="2" name="Greeting" type="STR" writable="1" value="hello"/>
      <Method code="0xB7F0" name="Repeat" guid="11111111-2222-3333-4444-555555555557"
              namespace="11111111-2222-3333-4444-555555555558">
        <Parameter code="0xD901" key="2" name="Text" type="STR" usage="inout"/>
        <Parameter code="0xD902" key="3" name="Times" type="UINT8"/>
      </Method>
    </Service>
  </Services>
</DeviceProfile>
