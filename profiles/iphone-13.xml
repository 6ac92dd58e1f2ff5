<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: report 1238 in libgphoto2's tracker, for the version, the folders' names and the duplicate names. The rest is
  the parent profile's, with its other quirks. The files are chosen.
  Report 1254 found an iPhone whose root folders name 1 as their parent, so that libgphoto2 2.5.34 lists nothing. That
  is left out.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="iphone">
  <Description>Apple iPhone 13 mini with iOS 17, which has a folder for each month and no DCIM</Description>
  <Manufacturer value="Apple Inc."/>
  <Model value="Apple iPhone"/>
  <DeviceVersion value="17.6.1"/>
  <SerialNumber value="00000000000000000000000051A7010E"/>

  <Storages>
    <Storage description="Internal Storage" filesystem="DCF">
      <Sample>
        <File path="202407__/IMG_0001.JPG" media="jpeg"/>
        <File path="202408__/IMG_0002.AAE" size="1KB"/>
        <File path="202408__/IMG_0002.JPG" media="jpeg"/>
        <File path="202408__/IMG_0003.MOV" size="2MB"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
