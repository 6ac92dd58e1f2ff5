<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-sandisk-sansa-clip-v2.txt in libmtp, for the identity, operations, events, formats and
  storage. The object properties are the parent profile's, and device properties of unknown type or value are left
  out.
  The quirk is one that libmtp's src/device-flags.h describes for Sansa players and sets for this one. So is
  needs-os-descriptor, which is left off: libmtp reads that descriptor only from an interface of the vendor class with
  no MTP in its name, and the source does not record this one's.
  The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>SanDisk Sansa Clip v2</Description>
  <Manufacturer value="SanDisk"/>
  <Model value="Sansa Clip 2GB"/>
  <DeviceVersion value="v02.01.16A"/>
  <SerialNumber value="00000000000000000000000051A70005"/>
  <VendorExtension id="6" version="100" description="microsoft.com/WMDRMPD: 10.1; audible.com: 1.0; microsoft.com/WMDRMND: 1.0; microsoft.com/AAVT: 1.0; microsoft.com: WMPPD10.0; "/>
  <Usb vendorId="0781" productId="7434"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject DeleteObject SendObjectInfo SendObject FormatStore SetObjectProtection GetDevicePropDesc
    GetDevicePropValue SetDevicePropValue ResetDevicePropValue GetPartialObject 0x9101 0x9102 0x9103 0x9104 0x9105
    0x9106 0x9107 0x9108 0x9109 0x910A 0x910B 0x9170 0x9171 0x9172 0x9173 0x9180 0x9181 0x9182 0x9183 0x9184 0x9185
    0x9201 GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue SetObjectPropValue GetObjectPropList
    GetObjectReferences SetObjectReferences
  </Operations>
  <Events/>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="WAV" properties="audio"/>
    <Format code="MP3" properties="audio"/>
    <Format code="ASF" properties="video"/>
    <Format code="0xB301" properties="audio"/>
    <Format code="WMA" properties="audio"/>
    <Format code="OGG" properties="audio"/>
    <Format code="Audible" properties="audio"/>
    <Format code="FLAC" properties="audio"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="M3UPlaylist" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="97"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="Sansa Clip"/>
  </DeviceProperties>

  <Storages>
    <Storage description="Internal Memory" capacity="2016641024">
      <Sample>
        <Folder path="Albums"/>
        <File path="Music/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
        <Folder path="Playlists"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>hang-on-release</Quirks>
</DeviceProfile>
