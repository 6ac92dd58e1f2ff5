<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: camlibs/ptp2/cameras/canon-powershot-a2500.txt in libgphoto2, for the identity, operations, events and
  formats, and its table of models for the USB ID and the quirk. The rest is the parent profile's, or the least that a
  camera needs. The interface has no name, as in published `lsusb -v` listings of the PowerShot A460 and S50.
  The sample content is chosen, and named as the maker's cameras name theirs.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="camera">
  <Description>Canon PowerShot A2500</Description>
  <Manufacturer value="Canon Inc."/>
  <Model value="Canon PowerShot A2500 "/>
  <DeviceVersion value="1-14.0.1.0"/>
  <SerialNumber value="00000000000000000000000051A7000B"/>
  <VendorExtension id="B" version="100" description=""/>
  <Usb vendorId="04a9" productId="3271" interface=""/>

  <Operations>
    GetDevicePropDesc GetDevicePropValue SetDevicePropValue ResetDevicePropValue GetDeviceInfo OpenSession
    CloseSession 0x9013 0x901F GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo GetObject
    GetThumb GetPartialObject SendObjectInfo SendObject DeleteObject FormatStore SetObjectProtection 0x9001 0x9021
    0x901B 0x901E 0x9019 0x9006 0x901C 0x9002 0x904C 0x9024 0x9025 0x9038 0x9039 0x903A 0x903B 0x904B 0x9060 0x9062
    GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue SetObjectPropValue GetObjectPropList 0x9050 0x9051
    0x905C 0x905D
  </Operations>
  <Events>
    CancelTransaction ObjectAdded ObjectRemoved StoreAdded StoreRemoved DevicePropChanged ObjectInfoChanged
    DeviceInfoChanged RequestObjectTransfer StoreFull DeviceReset StorageInfoChanged UnreportedStatus 0xC001 0xC005
    0xC00A
  </Events>
  <CaptureFormats/>

  <Formats>
    <Format code="Association" properties="folder"/>
    <Format code="Script" properties="object"/>
    <Format code="DPOF" properties="object"/>
    <Format code="WAV" properties="audio"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="UndefinedImage" properties="image"/>
    <Format code="0xB103" properties="object"/>
    <Format code="MP4Container" properties="video"/>
    <Format code="0xB105" properties="object"/>
    <Format code="0xBF01" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="DeviceFriendlyName" value="PowerShot A2500"/>
  </DeviceProperties>

  <Storages>
    <Storage description="Memory Card" type="RemovableRAM" filesystem="DCF">
      <Sample>
        <File path="DCIM/100___06/IMG_0001.JPG" media="jpeg"/>
        <File path="DCIM/100___06/IMG_0002.JPG" media="jpeg"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>delete-echoes-event</Quirks>
</DeviceProfile>
