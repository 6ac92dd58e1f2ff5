<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: report 168 in libmtp's tracker for the USB ID, the device notes of mtp-rs for the quirk, and public tools that
  copy to DBI for the model and the storages' names.
  DBI's source is not published. Chosen: the manufacturer, the operations, each storage's ID, size and access, and the
  sample content. The rest is the parent profile's. A file that is sent to an install storage stays there, where DBI
  would install it.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="generic">
  <Description>Nintendo Switch running the homebrew responder DBI</Description>
  <Manufacturer value="Nintendo"/>
  <Model value="Switch"/>
  <SerialNumber value="00000000000000000000000051A7010B"/>
  <Usb vendorId="057e" productId="201d"/>
  <DeviceProperty code="DeviceFriendlyName" value="Switch"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject DeleteObject SendObjectInfo SendObject GetDevicePropDesc GetDevicePropValue MoveObject GetPartialObject
    GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue SetObjectPropValue GetObjectPropList
  </Operations>
  <CaptureFormats/>

  <Storages>
    <Storage description="1: SD Card" type="RemovableRAM" capacity="128GB">
      <Sample>
        <Folder path="atmosphere/contents"/>
        <Folder path="Nintendo/Album"/>
        <Folder path="Nintendo/Contents"/>
        <File path="switch/DBI/DBI.nro" size="1MB"/>
        <File path="switch/DBI/dbi.config" size="4KB"/>
      </Sample>
    </Storage>
    <Storage description="2: Nand USER" access="ReadOnly"/>
    <Storage description="3: Nand SYSTEM" access="ReadOnly"/>
    <Storage description="4: Installed games" access="ReadOnly"/>
    <Storage description="5: SD Card install" capacity="128GB"/>
    <Storage description="6: NAND install" capacity="26GB"/>
    <Storage description="7: Saves"/>
    <Storage description="8: Album" access="ReadOnly">
      <Sample>
        <File path="2024060112000000.jpg" media="jpeg"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>parent-is-storage-id</Quirks>
</DeviceProfile>
