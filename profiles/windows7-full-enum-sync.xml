<?xml version="1.0" encoding="UTF-8"?>
<DeviceProfile version="1" extends="windows7-phone">
  <Description>The Windows 7 phone, with Full Enumeration Sync alone</Description>
  <SerialNumber value="00000000000000000000000000070003"/>
  <DeviceProperty code="FunctionalID" value="6d747073-696d-4675-8200-000000000003"/>

  <Services mode="remove">AnchorSync</Services>
  <Services mode="add">
    <Service name="Contacts" uses="FullEnumSync"/>
    <Service name="Calendar" uses="FullEnumSync"/>
  </Services>
</DeviceProfile>
