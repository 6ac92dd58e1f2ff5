<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: camlibs/ptp2/cameras/ricoh-theta-v.txt in libgphoto2, for the identity, operations, events, formats, device
  properties and storage, and its table of models for the USB ID. The object properties are the parent profile's.
  The quirk is from gvfs, and the dump shows it too. The sample content is chosen, and named as the maker's cameras name
  theirs.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="camera">
  <Description>Ricoh Theta V</Description>
  <Manufacturer value="Ricoh Company, Ltd."/>
  <Model value="RICOH THETA V"/>
  <DeviceVersion value="3.50.1"/>
  <SerialNumber value="00000000000000000000000051A70106"/>
  <VendorExtension id="6" version="110" description=""/>
  <Usb vendorId="05ca" productId="0368"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetThumb DeleteObject InitiateCapture PowerDown GetDevicePropDesc GetDevicePropValue SetDevicePropValue
    ResetDevicePropValue TerminateOpenCapture GetPartialObject InitiateOpenCapture GetObjectPropsSupported
    GetObjectPropDesc GetObjectPropValue SetObjectPropValue GetObjectPropList 0x9001 0x9991 0x9999 0x999A 0x999B 0x999C
    0x999D 0x99A2 0x99A3 0x99A4 0x99A5 0x99A6 0x99A7 0x99A8 0x99A9 0x99AA 0x99AB 0x99AD 0x99B2 0x99B3 0x99B5 0x99B6
    0x99B9 0x99AE
  </Operations>
  <Events>ObjectAdded DevicePropChanged StoreFull StorageInfoChanged CaptureComplete</Events>
  <CaptureFormats/>

  <Formats>
    <Format code="Association" properties="folder"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="MP4Container" properties="video"/>
    <Format code="UndefinedFirmware" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="98"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="FunctionalMode" writable="0"><Enumeration>0</Enumeration></DeviceProperty>
    <DeviceProperty code="ImageSize"><Enumeration><Value value="5376x2688"/></Enumeration></DeviceProperty>
    <DeviceProperty code="WhiteBalance">
      <Enumeration>2 4 32769 32770 6 32800 32771 32772 32773 32774 32775 32776</Enumeration>
    </DeviceProperty>
    <DeviceProperty code="ExposureProgramMode" value="2"><Enumeration>1 2 4 32771</Enumeration></DeviceProperty>
    <DeviceProperty code="ExposureIndex"><Enumeration>65535</Enumeration></DeviceProperty>
    <DeviceProperty code="ExposureBiasCompensation" value="0">
      <Enumeration>2000 1700 1300 1000 700 300 0 -300 -700 -1000 -1300 -1700 -2000</Enumeration>
    </DeviceProperty>
    <DeviceProperty code="DateTime"/>
    <DeviceProperty code="CaptureDelay"><Range min="0" max="10000" step="1000"/></DeviceProperty>
    <DeviceProperty code="StillCaptureMode">
      <Enumeration>1 3 32770 32772 32773 32774 32775</Enumeration>
    </DeviceProperty>
    <DeviceProperty code="TimelapseNumber"><Range min="0" max="9999"/></DeviceProperty>
    <DeviceProperty code="TimelapseInterval"><Range min="4000" max="3600000" step="1000"/></DeviceProperty>
    <DeviceProperty code="0x502C" type="UINT32" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="0xD006" type="UINT32" writable="0" value="16"/>
    <DeviceProperty code="0xD00F" type="UINT64"><Enumeration>0</Enumeration></DeviceProperty>
    <DeviceProperty code="PerceivedDeviceType" value="1"/>
    <DeviceProperty code="0xD801" type="STR"/>
    <DeviceProperty code="0xD803" type="UINT16"><Range min="0" max="65534"/></DeviceProperty>
    <DeviceProperty code="0xD805" type="STR"/>
    <DeviceProperty code="0xD806" type="STR"/>
    <DeviceProperty code="0xD808" type="UINT8" writable="0">
      <Enumeration>0 1 2 3 4</Enumeration>
    </DeviceProperty>
    <DeviceProperty code="0xD809" type="UINT16" writable="0"><Range min="0" max="1499"/></DeviceProperty>
    <DeviceProperty code="0xD80A" type="UINT16" writable="0"><Range min="0" max="1500"/></DeviceProperty>
    <DeviceProperty code="0xD80B" type="UINT8"><Enumeration>0 1 2 3 4</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD80C" type="UINT8" writable="0" value="1">
      <Enumeration>0 1 2</Enumeration>
    </DeviceProperty>
    <DeviceProperty code="0xD80D" type="UINT16" writable="0" value="2797"/>
    <DeviceProperty code="0xD80E" type="UINT8"><Enumeration>0 1</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD812" type="UINT32" writable="0"/>
    <DeviceProperty code="0xD813" type="UINT16" value="5000">
      <Range min="2500" max="10000" step="100"/>
    </DeviceProperty>
    <DeviceProperty code="0xD814" type="UINT8"><Enumeration>0 1</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD815" type="STR"/>
    <DeviceProperty code="0xD816" type="STR"/>
    <DeviceProperty code="0xD817" type="UINT16"><Enumeration>1</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD818" type="UINT16"><Enumeration>1 2</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD81A" type="UINT8"><Enumeration>0 1</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD81B" type="UINT32" value="64800">
      <Range min="0" max="2592000" step="60"/>
    </DeviceProperty>
    <DeviceProperty code="0xD81C" type="UINT8"><Enumeration>0 1 2</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD81D" type="UINT8" value="1"><Enumeration>0 1</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD81F" type="UINT8"><Enumeration>0 1 2</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD820" type="UINT8"><Enumeration>0 1 2 3 4 5 6 7 8</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD821" type="UINT8"><Enumeration>0</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD822" type="UINT16" writable="0"/>
    <DeviceProperty code="0xD823" type="UINT16" value="1500">
      <Enumeration>300 1500</Enumeration>
    </DeviceProperty>
    <DeviceProperty code="0xD825" type="UINT8"><Enumeration>0 1 2 3 4</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD826" type="UINT16" value="1600">
      <Enumeration>200 250 320 400 500 640 800 1000 1250 1600 2000 2500 3200</Enumeration>
    </DeviceProperty>
    <DeviceProperty code="0xD829" type="UINT16"><Enumeration>0</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD82A" type="UINT8" value="1"><Enumeration>0 1</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD82C" type="UINT8" value="2"><Enumeration>1 2 3</Enumeration></DeviceProperty>
    <DeviceProperty code="0xD831" type="STR" writable="0"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00020001" description="" filesystem="DCF" capacity="21088788480">
      <Sample>
        <File path="DCIM/100RICOH/R0010001.JPG" media="jpeg"/>
        <File path="DCIM/100RICOH/R0010002.MP4" media="mp4"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>empty-storage-name</Quirks>
</DeviceProfile>
