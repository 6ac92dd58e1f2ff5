<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-iriver-clix.txt in libmtp, for the identity, operations, events, formats and storage. The
  object properties are the parent profile's, and device properties of unknown type or value are left out.
  The quirks are those that libmtp's src/device-flags.h describes for iriver players and sets for this one.
  The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>iriver clix</Description>
  <Manufacturer value="iriver"/>
  <Model value="iriver clix"/>
  <DeviceVersion value="MTP-2.01-N-ENG"/>
  <SerialNumber value="00000000000000000000000051A70008"/>
  <VendorExtension id="6" version="100" description="microsoft.com/WMDRMPD: 10.1; microsoft.com/WMPPD: 10.0; audible.com: 1.0;"/>
  <Usb vendorId="4102" productId="112a"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject DeleteObject SendObjectInfo SendObject FormatStore GetDevicePropDesc GetDevicePropValue
    SetDevicePropValue GetPartialObject GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue
    SetObjectPropValue GetObjectPropList SetObjectPropList SendObjectPropList GetObjectReferences SetObjectReferences
    0x9101 0x9102 0x9103 0x9104 0x9105 0x9106 0x9107 0x9108 0x9109 0x910A 0x910B 0x9201
  </Operations>
  <Events/>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="Text" properties="object"/>
    <Format code="MP3" properties="audio"/>
    <Format code="AVI" properties="video"/>
    <Format code="ASF" properties="video"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="WMA" properties="audio"/>
    <Format code="OGG" properties="audio"/>
    <Format code="Audible" properties="audio"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="XMLDocument" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="4"><Range min="0" max="4"/></DeviceProperty>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="iriver clix"/>
  </DeviceProperties>

  <Storages>
    <Storage description="iriver clix files" capacity="2005729280">
      <Sample>
        <File path="Music/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
        <File path="Pictures/Photo.jpg" media="jpeg"/>
        <Folder path="Playlists"/>
        <Folder path="Text"/>
        <Folder path="Video"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>format-forgotten pad-byte-for-zlp</Quirks>
</DeviceProfile>
