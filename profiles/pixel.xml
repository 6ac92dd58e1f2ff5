<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: the device notes of mtp-rs for the quirks, and libmtp's src/music-players.h for the USB ID. The capabilities
  are the parent profile's.
  Android's locked-no-storage and handles-rekeyed are left off, since they wait for a command.
  The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="aosp">
  <Description>Google Pixel 9 Pro XL</Description>
  <Manufacturer value="Google"/>
  <Model value="Pixel 9 Pro XL"/>
  <SerialNumber value="00000000000000000000000051A70001"/>
  <DeviceProperty code="DeviceFriendlyName" value="Pixel 9 Pro XL"/>

  <Storages>
    <Storage description="Internal shared storage">
      <Sample>
        <Folder path="Android/data"/>
        <Folder path="Android/media"/>
        <File path="DCIM/Camera/PXL_20240601_120000000.jpg" media="jpeg"/>
        <File path="DCIM/Camera/PXL_20240601_120100000.mp4" media="mp4"/>
        <Folder path="Documents"/>
        <Folder path="Download"/>
        <Folder path="Movies"/>
        <File path="Music/01 Concert A.mp3" media="mp3"/>
        <Folder path="Pictures"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>
    cancel-wedges copy-clash-says-ok proplist-all-props-fails proplist-typeless-value refuses-without-draining
    reset-kills-mtp upload-parent-zero-refused
  </Quirks>
</DeviceProfile>
