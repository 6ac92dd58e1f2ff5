<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: reports 115 and 153 in libmtp's tracker for the USB ID and the names, and public tools and listings for the
  storage's name and the folders under Oculus. No quirk is recorded. The capabilities are the parent profile's. The rest
  of the sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="aosp">
  <Description>Meta Quest 2 headset</Description>
  <Manufacturer value="Oculus"/>
  <Model value="Quest 2"/>
  <SerialNumber value="00000000000000000000000051A70110"/>
  <Usb vendorId="2833" productId="0183"/>
  <DeviceProperty code="DeviceFriendlyName" value="Quest 2"/>

  <Storages>
    <Storage description="Internal shared storage">
      <Sample>
        <Folder path="Android/data"/>
        <Folder path="Android/obb"/>
        <Folder path="Download"/>
        <Folder path="Movies"/>
        <File path="Oculus/Screenshots/com.oculus.vrshell-20240601-120000.jpg" media="jpeg"/>
        <File path="Oculus/VideoShots/com.oculus.vrshell-20240601-120100.mp4" media="mp4"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
