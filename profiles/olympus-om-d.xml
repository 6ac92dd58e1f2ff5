<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: camlibs/ptp2/cameras/olympus-e-m5.txt in libgphoto2, for the identity, operations, events, formats, device
  properties and storage, and its table of models for the USB ID. The object properties are the parent profile's.
  The sample content is chosen, and named as the maker's cameras name theirs.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="camera">
  <Description>Olympus OM-D E-M5</Description>
  <Manufacturer value="OLYMPUS"/>
  <Model value="E-M5"/>
  <DeviceVersion value="1.00"/>
  <SerialNumber value="00000000000000000000000051A70108"/>
  <VendorExtension id="6" version="100" description=""/>
  <Usb vendorId="07b4" productId="012f"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetThumb DeleteObject FormatStore GetDevicePropDesc GetDevicePropValue SetDevicePropValue GetPartialObject
    GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue GetObjectPropList
  </Operations>
  <Events>StoreAdded StoreRemoved ObjectAdded RequestObjectTransfer</Events>
  <CaptureFormats>WAV AVI UndefinedVideo UndefinedImage ExifJpeg 0xB101</CaptureFormats>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="DPOF" properties="object"/>
    <Format code="WAV" properties="audio"/>
    <Format code="AVI" properties="video"/>
    <Format code="UndefinedVideo" properties="video"/>
    <Format code="UndefinedImage" properties="image"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="0xB101" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="50"><Range min="1" max="100"/></DeviceProperty>
    <DeviceProperty code="DateTime" value="20130815T193348"/>
    <DeviceProperty code="DeviceIcon" writable="0"/>
    <DeviceProperty code="SessionInitiatorVersionInfo" value="An initiator"/>
    <DeviceProperty code="PerceivedDeviceType" value="1"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00010001" description="" type="RemovableRAM" filesystem="DCF" capacity="15923150848">
      <Sample>
        <File path="DCIM/100OLYMP/P6010001.JPG" media="jpeg"/>
        <File path="DCIM/100OLYMP/P6010002.JPG" media="jpeg"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
