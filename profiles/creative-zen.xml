<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-creative-zen-x-fi.txt in libmtp, for the identity, operations, events, formats and storage.
  The object properties are the parent profile's, and device properties of unknown type or value are left out.
  The quirk is the one that libmtp's src/device-flags.h describes for ZEN players and sets for this one.
  The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>Creative ZEN X-Fi</Description>
  <Manufacturer value="Creative Technology Ltd"/>
  <Model value="Creative ZEN X-Fi"/>
  <DeviceVersion value="1.04.08_1.03.03"/>
  <SerialNumber value="00000000000000000000000051A70009"/>
  <VendorExtension id="6" version="100" description="microsoft.com: 1.0;microsoft.com/WMPPD: 10.0;microsoft.com/WMDRMPD: 10.1;audible.com: 1.0;"/>
  <Usb vendorId="041e" productId="4162" deviceClass="ff 00 00"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetObjectHandles SendObjectInfo SendObject
    FormatStore GetDevicePropDesc GetDevicePropValue GetNumObjects GetObjectInfo GetObject DeleteObject ResetDevice
    SetObjectProtection SetDevicePropValue ResetDevicePropValue MoveObject GetPartialObject GetObjectPropsSupported
    GetObjectPropDesc GetObjectPropValue SetObjectPropValue GetObjectPropList SetObjectPropList SendObjectPropList
    GetInterdependentPropDesc GetObjectReferences SetObjectReferences 0x9201 0x9101 0x9102 0x9103 0x9104 0x9105 0x9106
    0x9107 0x9108 0x9109 0x910A 0x910B
  </Operations>
  <Events>DevicePropChanged</Events>

  <Formats>
    <Format code="MP3" properties="audio"/>
    <Format code="WMA" properties="audio"/>
    <Format code="WAV" properties="audio"/>
    <Format code="Audible" properties="audio"/>
    <Format code="MP4Container" properties="video"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="AbstractMultimediaAlbum" properties="object"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="AVI" properties="video"/>
    <Format code="ASF" properties="video"/>
    <Format code="WMV" properties="video"/>
    <Format code="VCard3" properties="object"/>
    <Format code="0xBE03" properties="object"/>
    <Format code="UndefinedFirmware" properties="object"/>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="ZEN X-Fi"/>
  </DeviceProperties>

  <Storages>
    <Storage description="Storage Media" capacity="32127975424">
      <Sample>
        <File path="Music/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
        <Folder path="My Playlists"/>
        <File path="Pictures/Photo.jpg" media="jpeg"/>
        <Folder path="Video"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>proplist-omits-objects</Quirks>
</DeviceProfile>
