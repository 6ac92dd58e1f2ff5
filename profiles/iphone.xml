<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: camlibs/ptp2/cameras/apple-iphone-5s.txt in libgphoto2, for the identity, operations and events, and its
  table of models for the USB ID. The rest is the parent profile's, or the least that a camera needs.
  The quirks are from comments in libgphoto2's library.c and ptp.c, which speak of several versions of iOS.
  The interface's name is that of a later iPhone, from a published listing of its descriptors.
  The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="camera">
  <Description>Apple iPhone 5s, which shows its pictures only</Description>
  <!-- Chosen, to be faster than the camera that this profile extends. -->
  <Timing download="30MB/s" perObject="0.5ms"/>
  <Manufacturer value="Apple Inc."/>
  <Model value="Apple iPhone"/>
  <DeviceVersion value="7.0.4"/>
  <SerialNumber value="00000000000000000000000051A7000C"/>
  <StandardVersion value="110"/>
  <VendorExtension id="6" version="100" description="Device has no vendor extensions"/>
  <Usb vendorId="05ac" productId="12a8" interface="PTP"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetThumb DeleteObject GetDevicePropDesc GetDevicePropValue GetPartialObject 0x1023 0x9001 0x9002 0x9003
    0x9004 0x9005 0x9006 0x9007 0x9008 0x9009 GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue
    GetObjectPropList
  </Operations>
  <Events>DevicePropChanged</Events>
  <CaptureFormats/>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="ExifJpeg" properties="image"/>
  </Formats>

  <DeviceProperties/>

  <Storages>
    <Storage description="Internal Storage" filesystem="DCF">
      <Sample>
        <File path="DCIM/100APPLE/IMG_0001.JPG" media="jpeg"/>
        <File path="DCIM/100APPLE/IMG_0002.JPG" media="jpeg"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>duplicate-names parent-is-storage-id placeholder-storage-id</Quirks>
</DeviceProfile>
