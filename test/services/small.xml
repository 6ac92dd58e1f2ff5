<DeviceProfile version="1" extends="windows7-phone">
  <DeviceProperty code="FunctionalID" value="ef6b490d-5cd8-437a-affc-da8b60ee4a3c"/>
  <DeviceProperty code="ModelID" value="00112233-4455-6677-8899-aabbccddeeff"/>
  <MetaDataInformation/>
  <CaptureFormats/>
  <Formats>
    <Format code="Text">
      <ObjectProperty code="ObjectSize" group="1"/>
      <Interdependency><ObjectProperty code="Width"><Range min="1" max="9" step="2"/></ObjectProperty></Interdependency>
    </Format>
    <Format code="Association"/>
  </Formats>
  <Services>
    <Service name="Base" id="0x10000001" flags="abstract" guid="00112233-4455-6677-8899-aabbccddee01"
             namespace="00112233-4455-6677-8899-aabbccddeeff">
      <Property code="0x101" key="2" name="Inherited" type="UINT8" writable="1" value="7"/>
    </Service>
    <Service name="Box" id="2" storageId="0x70001" uses="Base" baseId="0x10000001"
             guid="00112233-4455-6677-8899-aabbccddee02" persistentId="00112233-4455-6677-8899-aabbccddee03"
             namespace="00112233-4455-6677-8899-aabbccddeeff">
      <Property code="0x201" key="3" name="Level" type="UINT16" writable="1" value="4"><Range min="0" max="10" step="2"/></Property>
      <Property code="0x202" key="4" name="Label" type="STR" value="hi"/>
      <Property code="0x203" key="5" name="Link" type="UINT32"><ObjectID/></Property>
      <Format code="0xB001" name="Item" guid="00112233-4455-6677-8899-aabbccddee04" base="Text" mimeType="a/b"
              namespace="00112233-4455-6677-8899-aabbccddeeff">
        <ObjectProperty code="ObjectSize" key="ef6b490d-5cd8-437a-affc-da8b60ee4a3c 11" group="1"/>
        <ObjectProperty code="0xD801" key="6" name="Mood" type="UINT8" default="1"><Enumeration>1 2</Enumeration></ObjectProperty>
        <ObjectProperty code="0xD802" key="7" name="Peer" type="UINT32"><ObjectID/></ObjectProperty>
        <ObjectProperty code="0xD803" type="UINT32"/>
        <Interdependency>
          <ObjectProperty code="0xD801" key="6" name="Mood" type="UINT8" default="1"><Enumeration>1</Enumeration></ObjectProperty>
        </Interdependency>
      </Format>
      <Method code="0xB701" name="Go" guid="00112233-4455-6677-8899-aabbccddee05" format="0xB001"
              namespace="00112233-4455-6677-8899-aabbccddeeff">
        <Parameter code="0xD901" key="8" name="In" type="AUINT8" group="0"><ByteArray maxLength="16"/></Parameter>
        <Parameter code="0xD902" key="9" name="Out" type="UINT32" usage="out"/>
      </Method>
      <Event code="0xC401" name="Ping" guid="00112233-4455-6677-8899-aabbccddee06"/>
      <Data>C0FFEE</Data>
    </Service>
  </Services>
</DeviceProfile>
