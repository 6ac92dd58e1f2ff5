<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: camlibs/ptp2/cameras/nikon-j1.txt in libgphoto2, for the identity, operations, events, formats, device
  properties and storage, and its table of models for the USB ID. The object properties are the parent profile's.
  The sample content is chosen, and named as the maker's cameras name theirs.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="camera">
  <Description>Nikon 1 J1</Description>
  <Manufacturer value="Nikon Corporation"/>
  <Model value="J1"/>
  <DeviceVersion value="V1.12"/>
  <SerialNumber value="00000000000000000000000051A70109"/>
  <VendorExtension id="A" version="100" description="microsoft.com: 1.0"/>
  <Usb vendorId="04b0" productId="0602"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetThumb DeleteObject SendObjectInfo SendObject InitiateCapture FormatStore GetDevicePropDesc
    GetDevicePropValue SetDevicePropValue GetPartialObject 0x90C0 0x90C1 0x90C3 0x90C7 0x90C8 GetObjectPropsSupported
    GetObjectPropDesc GetObjectPropValue GetObjectPropList
  </Operations>
  <Events>
    CancelTransaction ObjectAdded StoreAdded StoreRemoved DevicePropChanged DeviceInfoChanged RequestObjectTransfer
    StoreFull StorageInfoChanged CaptureComplete 0xC101 0xC102
  </Events>
  <CaptureFormats>ExifJpeg Undefined</CaptureFormats>

  <Formats>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="0x300D" properties="object"/>
    <Format code="DPOF" properties="object"/>
    <Format code="Script" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="DateTime"/>
    <DeviceProperty code="UseDeviceStage" value="1"/>
    <DeviceProperty code="SessionInitiatorVersionInfo"/>
    <DeviceProperty code="PerceivedDeviceType" value="1"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00010001" description="" type="RemovableRAM" filesystem="DCF" access="ReadOnlyWithDeletion" capacity="15923150848">
      <Sample>
        <File path="DCIM/100NC1J1/DSC_0001.JPG" media="jpeg"/>
        <File path="DCIM/100NC1J1/DSC_0002.JPG" media="jpeg"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
