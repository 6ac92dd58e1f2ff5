<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: libmtp's src/music-players.h and src/device-flags.h for the USB ID, hang-on-packet-boundary and
  objectinfo-64bit-size; gvfs, android-file-transfer-linux and go-mtpfs for the other quirks. No one phone is known to
  have them all. The capabilities are the parent profile's.
  The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="aosp">
  <Description>Samsung Galaxy phone, with the quirks of several generations</Description>
  <Manufacturer value="samsung"/>
  <Model value="Galaxy"/>
  <SerialNumber value="00000000000000000000000051A70002"/>
  <Usb vendorId="04e8" productId="6860"/>
  <DeviceProperty code="DeviceFriendlyName" value="Galaxy"/>

  <Storages>
    <Storage description="Internal shared storage">
      <Sample>
        <Folder path="Android/data"/>
        <Folder path="Android/media"/>
        <File path="DCIM/Camera/20240601_120000.jpg" media="jpeg"/>
        <File path="DCIM/Camera/20240601_120100.mp4" media="mp4"/>
        <Folder path="Documents"/>
        <Folder path="Download"/>
        <Folder path="Movies"/>
        <File path="Music/01 Concert A.mp3" media="mp3"/>
        <Folder path="Pictures"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>
    dates-end-in-dot hang-on-packet-boundary objectinfo-64bit-size rejects-split-header unannounced-android-ops
  </Quirks>
</DeviceProfile>
