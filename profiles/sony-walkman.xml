<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-sony-walkman-nwz-e354.txt in libmtp, for the identity, operations, events, formats and
  storage. The object properties are the parent profile's, and device properties of unknown type or value are left
  out.
  It has no quirk: what is recorded of these players is that a name in use is refused, as on every profile.
  The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>Sony Walkman NWZ-E354</Description>
  <Manufacturer value="Sony Corporation"/>
  <Model value="WALKMAN NWZ-E354"/>
  <DeviceVersion value="1.00"/>
  <SerialNumber value="00000000000000000000000051A70006"/>
  <VendorExtension id="6" version="100" description="microsoft.com: 1.0; microsoft.com/WMDRMPD: 10.1; sony.net/WMFU: 1.0; "/>
  <Usb vendorId="054c" productId="04cb"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject DeleteObject SendObjectInfo SendObject FormatStore GetDevicePropDesc GetDevicePropValue
    SetDevicePropValue GetPartialObject GetObjectReferences SetObjectReferences GetObjectPropDesc
    GetObjectPropsSupported GetObjectPropValue SetObjectPropValue GetObjectPropList SetObjectPropList 0x9201
    GetInterdependentPropDesc SendObjectPropList 0x9101 0x9102 0x9103 0x9104 0x9105 0x9106 0x9107 0x9108 0x9109 0x910A
    0x910B 0x9401 0x9402
  </Operations>
  <Events/>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="WAV" properties="audio"/>
    <Format code="MP3" properties="audio"/>
    <Format code="ASF" properties="video"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="UndefinedFirmware" properties="object"/>
    <Format code="WMA" properties="audio"/>
    <Format code="MP4Container" properties="video"/>
    <Format code="ThreeGPContainer" properties="video"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="WMV" properties="video"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="WALKMAN"/>
  </DeviceProperties>

  <Storages>
    <Storage description="Storage Media" capacity="7513636864">
      <Sample>
        <File path="MUSIC/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
        <File path="PICTURE/Photo.jpg" media="jpeg"/>
        <Folder path="VIDEO"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
