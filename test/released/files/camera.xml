<?xml version="1.0" encoding="UTF-8"?>
<!--
  * DeviceInfo also lists the device properties that gphoto2 learnt of by other means (6).
  * The device properties that the device would not describe (1) get the same error.
  * The dump has no USB IDs, so they are 1d6b:0100. Initiators choose workarounds by them; put the real ones in
    <Usb>.
  * No type or value is given for 3 device properties; the specification's type is used, or else a read-only
    UINT32 of 0.
  * Serial numbers and personal names are made up.
-->
<DeviceProfile version="1">
  <Description>Heron Optics HX-9, imported from gphoto2 output</Description>
  <Manufacturer value="Heron Optics"/>
  <Model value="HX-9"/>
  <DeviceVersion value="1.30"/>
  <SerialNumber value="4D54505"/>
  <StandardVersion value="110"/>
  <VendorExtension id="0x6" version="110" description="heron.example: 1.0;"/>
  <Usb vendorId="1d6b" productId="0100" speed="high"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetObjectHandles GetObjectInfo GetObject
    GetDevicePropDesc 0x9A77
  </Operations>
  <Events>ObjectAdded</Events>

  <CaptureFormats>ExifJpeg Undefined 0xB1F0</CaptureFormats>
  <Formats>
    <Format code="Association"/>
    <Format code="ExifJpeg"/>
    <Format code="WAV"/>
    <Format code="0x300D"/>
    <Format code="DPOF"/>
    <Format code="0xB1F0"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="FNumber" value="560"><Enumeration>280 560 800</Enumeration></DeviceProperty>
    <DeviceProperty code="BatteryLevel" value="85"><Range min="0" max="100" step="5"/></DeviceProperty>
    <DeviceProperty code="0xD704" type="UINT32" writable="0"/>
    <DeviceProperty code="ImageSize" value="640x480">
      <Enumeration>
        <Value value="4000x3000"/>
        <Value value="640x480"/>
      </Enumeration>
    </DeviceProperty>
    <DeviceProperty code="ExposureBiasCompensation" value="-1000">
      <Range min="-2000" max="-500" step="500"/>
    </DeviceProperty>
    <DeviceProperty code="Artist" value="The owner"/>
    <DeviceProperty code="0xD701" type="AUINT32" writable="0" value="16 9">
      <Enumeration>
        <Value value="3 4"/>
        <Value value="16 9"/>
      </Enumeration>
    </DeviceProperty>
    <DeviceProperty code="0xD702" type="UINT32" writable="0"/>
    <DeviceProperty code="0xD703" type="UINT32" writable="0"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00010001" description="" volume="VOLUME1" type="RemovableRAM" filesystem="DCF" access="ReadOnlyWithDeletion" capacity="3965190144" free="1000000123" freeObjects="4294967295"/>
  </Storages>

  <Replies>
    <Reply operation="GetDevicePropDesc" params="0xD702" response="InvalidDevicePropFormat"/>
  </Replies>
</DeviceProfile>
