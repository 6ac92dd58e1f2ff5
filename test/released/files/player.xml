<?xml version="1.0" encoding="UTF-8"?>
<!--
  * The device flags are libmtp's opinion of the device, so no quirk is turned on for them.
  * Not in the dump, and filled in: PTP version (100), vendor extension version (100).
  * The dump gives no default values or length limits of object properties, so they are empty and generous.
  * No type or value is given for 2 device properties; the specification's type is used, or else a read-only
    UINT32 of 0.
  * Serial numbers and personal names are made up.
-->
<DeviceProfile version="1">
  <Description>Lark &amp; Wren Songbox &quot;Mini&quot;, imported from mtp-detect output</Description>
  <Manufacturer value="Lark &amp; Wren"/>
  <Model value="Songbox &quot;Mini&quot;"/>
  <DeviceVersion value="2.07"/>
  <SerialNumber value="4D54505349"/>
  <VendorExtension id="0x6" version="100" description="microsoft.com: 1.0; microsoft.com/WMDRMPD: 10.1; lark.example: 3.0;"/>
  <Usb vendorId="1209" productId="a7c3" speed="high" usbVersion="0210" deviceClass="ef 02 01"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetObjectHandles GetObjectInfo GetObject
    DeleteObject SendObjectInfo SendObject GetDevicePropDesc GetDevicePropValue GetObjectPropsSupported
    GetObjectPropDesc GetObjectPropValue SetObjectPropValue GetObjectPropList SendObjectPropList 0x9A77
    GetStorageIDs
  </Operations>
  <Events>ObjectAdded 0xC7A1</Events>

  <Formats>
    <Format code="Undefined">
      <ObjectProperty code="StorageID" group="1"/>
      <ObjectProperty code="ObjectFormat" group="1"/>
      <ObjectProperty code="ObjectSize" group="1"/>
      <ObjectProperty code="ObjectFileName" group="1"/>
      <ObjectProperty code="ParentObject" group="1"/>
    </Format>
    <Format code="MP3">
      <ObjectProperty code="StorageID" group="1"/>
      <ObjectProperty code="ObjectSize" group="1"/>
      <ObjectProperty code="ObjectFileName" group="1"><RegularExpression value="[^/]{1,64}"/></ObjectProperty>
      <ObjectProperty code="DateModified" writable="0" group="1"/>
      <ObjectProperty code="Duration" group="2"><Range min="0" max="4294967295" step="10"/></ObjectProperty>
      <ObjectProperty code="SampleRate" writable="0" group="2">
        <Enumeration>8000 11025 16000 22050 32000 44100 48000 96000</Enumeration>
      </ObjectProperty>
      <ObjectProperty code="Description"/>
      <ObjectProperty code="RepresentativeSampleData"/>
      <ObjectProperty code="0xD9F1" type="INT8"><Range min="-12" max="12" step="3"/></ObjectProperty>
    </Format>
    <Format code="0xB7E2"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="3"><Range min="0" max="4"/></DeviceProperty>
    <DeviceProperty code="DeviceFriendlyName" value="My device"/>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="0xD101" type="AUINT16" writable="0" value="0"/>
    <DeviceProperty code="0xD7F0" type="UINT32" writable="0"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00020001" description="Carte mémoire" volume="VOLUME1" type="RemovableRAM" filesystem="GenericHierarchical" access="ReadWrite" capacity="7580MiB" free="5123456789" freeObjects="4294967295"/>
    <Storage id="0x00000007" description="" volume="" type="FixedROM" filesystem="0x8001" access="ReadOnly" capacity="0xFFFFFFFFFFFFFFFF" free="0xFFFFFFFFFFFFFFFF" freeObjects="0"/>
  </Storages>
</DeviceProfile>
