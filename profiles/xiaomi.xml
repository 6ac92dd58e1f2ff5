<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: the device notes of mtp-rs for the quirks, and libmtp's table of devices for the USB ID, which public lsusb
  listings show for Mi and Redmi phones. No one phone is known to have all the quirks. The capabilities are the parent
  profile's. The model's name and the sample content are chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="aosp">
  <Description>Xiaomi POCO phone, with the quirks of the X6 Pro and the X7 Pro</Description>
  <Manufacturer value="Xiaomi"/>
  <Model value="POCO X6 Pro 5G"/>
  <SerialNumber value="00000000000000000000000051A7010F"/>
  <Usb vendorId="2717" productId="ff40"/>
  <DeviceProperty code="DeviceFriendlyName" value="POCO X6 Pro 5G"/>

  <Storages>
    <Storage description="Internal shared storage">
      <Sample>
        <Folder path="Android/data"/>
        <Folder path="Android/media"/>
        <File path="DCIM/Camera/IMG_20240601_120000.jpg" media="jpeg"/>
        <File path="DCIM/Camera/VID_20240601_120100.mp4" media="mp4"/>
        <Folder path="Documents"/>
        <Folder path="Download"/>
        <Folder path="MIUI"/>
        <Folder path="Movies"/>
        <File path="Music/01 Concert A.mp3" media="mp3"/>
        <Folder path="Pictures"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>cancel-stalled leftover-data proplist-all-props-fails proplist-typeless-value</Quirks>
</DeviceProfile>
