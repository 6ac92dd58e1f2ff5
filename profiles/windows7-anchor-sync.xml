<?xml version="1.0" encoding="UTF-8"?>
<DeviceProfile version="1" extends="windows7-phone">
  <Description>The Windows 7 phone, with Anchor Sync alone</Description>
  <SerialNumber value="00000000000000000000000000070002"/>
  <DeviceProperty code="FunctionalID" value="6d747073-696d-4675-8200-000000000002"/>

  <Services mode="remove">FullEnumSync</Services>
  <Services mode="add">
    <Service name="Tasks" uses="AnchorSync"/>
    <Service name="Notes" uses="AnchorSync"/>
  </Services>
</DeviceProfile>
