<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: the table of models in libgphoto2's camlibs/ptp2/library.c, for the USB ID and the quirk. The capabilities
  are the parent profile's.
  The sample content is chosen, and named as the maker's cameras name theirs.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="camera">
  <Description>Nikon Coolpix P2</Description>
  <Manufacturer value="Nikon Corporation"/>
  <Model value="COOLPIX P2"/>
  <SerialNumber value="00000000000000000000000051A7000A"/>
  <Usb vendorId="04b0" productId="0142"/>
  <DeviceProperty code="DeviceFriendlyName" value="COOLPIX P2"/>

  <Storages>
    <Storage description="Memory Card" type="RemovableRAM" filesystem="DCF">
      <Sample>
        <File path="DCIM/100NIKON/DSCN0001.JPG" media="jpeg"/>
        <File path="DCIM/100NIKON/DSCN0002.JPG" media="jpeg"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>capture-complete-missing</Quirks>
</DeviceProfile>
