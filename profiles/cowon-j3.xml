<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-cowon-iaudio-j3.txt in libmtp, for the identity, operations, events, formats and storage. The
  object properties are the parent profile's. Of the device properties, only the battery level and the names are kept,
  with chosen values.
  The quirk is recorded for Cowon players in libmtp's src/device-flags.h. The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>Cowon J3</Description>
  <Manufacturer value="COWON SYSTEMS, Inc."/>
  <Model value="COWON J3"/>
  <DeviceVersion value="2.10"/>
  <SerialNumber value="00000000000000000000000051A70103"/>
  <VendorExtension id="6" version="100" description="microsoft.com/WMPPD: 11.0;microsoft.com/WMDRMPD: 10.1;microsoft.com/WMPPD: 10.0;audible.com: 1.0;microsoft.com/AAVT: 1.0;microsoft.com/WMDRMND: 1.0;"/>
  <Usb vendorId="0e21" productId="0921"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject DeleteObject SendObjectPropList SendObjectInfo SendObject FormatStore ResetDevice GetDevicePropDesc
    GetDevicePropValue SetDevicePropValue GetObjectReferences SetObjectReferences GetObjectPropDesc
    GetObjectPropsSupported GetObjectPropValue SetObjectPropValue GetObjectPropList SetObjectPropList GetPartialObject
    0x9201 0x9202 0x9101 0x9102 0x9103 0x9104 0x9105 0x9106 0x9107 0x9108 0x9109 0x910A 0x910B 0x9170 0x9171 0x9172
    0x9173 0x9180 0x9181 0x9182 0x9183 0x9184 0x9185
  </Operations>
  <Events>StoreAdded StoreRemoved</Events>
  <CaptureFormats/>

  <Formats>
    <Format code="Association" properties="folder"/>
    <Format code="MP3" properties="audio"/>
    <Format code="WMA" properties="audio"/>
    <Format code="WAV" properties="audio"/>
    <Format code="Audible" properties="audio"/>
    <Format code="0xB301" properties="object"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="Text" properties="object"/>
    <Format code="AVI" properties="video"/>
    <Format code="WMV" properties="video"/>
    <Format code="AAC" properties="audio"/>
    <Format code="ASF" properties="video"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="Undefined" properties="object"/>
    <Format code="UndefinedFirmware" properties="object"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="COWON J3"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00010001" description="Internal Storage" capacity="32777404416">
      <Sample>
        <File path="Music/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
        <Folder path="Pictures"/>
        <Folder path="Video"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>format-forgotten</Quirks>
</DeviceProfile>
