<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: camlibs/ptp2/cameras/panasonic-gx8.txt in libgphoto2, for the identity, operations, events, formats, device
  properties and storage, and its table of models for the USB ID. The object properties are the parent profile's.
  The quirks that are recorded for other Lumix models are left off. The sample content is chosen, and named as the
  maker's cameras name theirs.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="camera">
  <Description>Panasonic Lumix DMC-GX8</Description>
  <Manufacturer value="Panasonic"/>
  <Model value="DMC-GX8"/>
  <DeviceVersion value="2.2"/>
  <SerialNumber value="00000000000000000000000051A70107"/>
  <VendorExtension id="6" version="100" description=""/>
  <Usb vendorId="04da" productId="2374"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetThumb DeleteObject InitiateCapture InitiateOpenCapture TerminateOpenCapture FormatStore ResetDevice
    GetDevicePropDesc GetDevicePropValue SetDevicePropValue GetPartialObject GetObjectPropsSupported GetObjectPropDesc
    GetObjectPropValue GetObjectPropList
  </Operations>
  <Events>
    StoreAdded StoreRemoved ObjectAdded CaptureComplete DevicePropChanged DeviceInfoChanged RequestObjectTransfer
    StorageInfoChanged
  </Events>
  <CaptureFormats/>

  <Formats>
    <Format code="Association" properties="folder"/>
    <Format code="DPOF" properties="object"/>
    <Format code="0x300D" properties="object"/>
    <Format code="UndefinedImage" properties="image"/>
    <Format code="ExifJpeg" properties="image"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="SessionInitiatorVersionInfo" value="An initiator"/>
    <DeviceProperty code="PerceivedDeviceType" value="1"/>
    <DeviceProperty code="FNumber" value="350">
      <Enumeration>
        3500 3500 3500 3500 3500 3500 3500 3500 3500 3500 3500 3500 3200 2900 2500 2200 2000 1800 1600 1400 1300
        1100 1000 900 800 710 630 560 500 450 400 350 320 280 250 220 200 180 160 140 120 110 100 3500 3500 3500
        3500 3500
      </Enumeration>
    </DeviceProperty>
    <DeviceProperty code="FocusMode" writable="0"><Enumeration>2 53253 53252 1</Enumeration></DeviceProperty>
    <DeviceProperty code="ExposureTime" value="250">
      <Enumeration>
        4294967295 600000 500000 400000 300000 250000 200000 150000 130000 100000 80000 60000 50000 40000 32000
        25000 20000 16000 13000 10000 7692 6250 5000 4000 3125 2500 2000 1666 1250 1000 769 666 500 400 333 250 200
        166 125 100 80 62 50 40 31 25 20 15 12 10 7 6 5 4 3 2 2 1 1 40 40 40
      </Enumeration>
    </DeviceProperty>
    <DeviceProperty code="ExposureProgramMode" writable="0" value="3">
      <Enumeration>
        2 3 4 1 53256 53256 53257 53257 53257 53257 53253 53253 53253 53253 53253 53253 53253 53253 53253 53253
        53253 53253 53253 53253 53253 53253 53253 53253 53253 53253 53253 53253 53253
      </Enumeration>
    </DeviceProperty>
    <DeviceProperty code="ExposureIndex">
      <Enumeration>
        65535 53249 100 125 160 200 250 320 400 500 640 800 1000 1250 1600 2000 2500 3200 4000 5000 6400 8000 10000
        12800 16000 20000 25600
      </Enumeration>
    </DeviceProperty>
    <DeviceProperty code="StillCaptureMode" writable="0" value="1">
      <Enumeration>0 1 2 0 53252 53253</Enumeration>
    </DeviceProperty>
    <DeviceProperty code="0xD001" type="UINT32" value="40000">
      <Enumeration>
        4294967295 2147543648 2147533648 2147523648 2147513648 2147508648 2147503648 2147498648 2147496648
        2147493648 2147491648 2147489648 2147488648 2147487648 2147486848 2147486148 2147485648 2147485248
        2147484948 2147484648 1300 1600 2000 2500 3200 4000 5000 6000 8000 10000 13000 15000 20000 25000 30000 40000
        50000 60000 80000 100000 125000 160000 200000 250000 320000 400000 500000 640000 800000 1000000 1300000
        1600000 2000000 2500000 3200000 4000000 5000000 6400000 8000000 10000000 13000000 16000000
      </Enumeration>
    </DeviceProperty>
    <DeviceProperty code="0xD002" type="UINT16" writable="0" value="2">
      <Enumeration>1 2</Enumeration>
    </DeviceProperty>
    <DeviceProperty code="BatteryLevel" value="50"><Range min="0" max="100" step="10"/></DeviceProperty>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00010001" description="" type="RemovableRAM" filesystem="DCF" capacity="63831015424">
      <Sample>
        <File path="DCIM/100_PANA/P1000001.JPG" media="jpeg"/>
        <File path="DCIM/100_PANA/P1000002.MP4" media="mp4"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
