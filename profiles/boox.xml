<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: report 29 in libmtp's tracker, for the USB ID, release and strings, which DeviceInfo repeats here. No quirk is
  recorded. The capabilities are the parent profile's, whose Android is later than this reader's. The storage and the
  sample content are chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="aosp">
  <Description>Onyx Boox Max 2 reader</Description>
  <Manufacturer value="Onyx"/>
  <Model value="Max2"/>
  <SerialNumber value="00000000000000000000000051A70111"/>
  <Usb vendorId="2207" productId="000b" release="0310"/>
  <DeviceProperty code="DeviceFriendlyName" value="Max2"/>

  <Storages>
    <Storage description="Internal shared storage">
      <Sample>
        <Folder path="Android/data"/>
        <File path="Books/Sample Book.epub" size="400KB"/>
        <File path="Books/Sample Paper.pdf" size="2MB"/>
        <Folder path="Download"/>
        <Folder path="note"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
