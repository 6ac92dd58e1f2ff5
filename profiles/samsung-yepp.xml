<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-samsung-yp-u4.txt in libmtp, for the identity, operations, events, formats and storage. The
  object properties are the parent profile's. Of the device properties, only the battery level and the names are kept,
  with chosen values.
  The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>Samsung YP-U4 music player</Description>
  <Manufacturer value="Samsung"/>
  <Model value="U4"/>
  <DeviceVersion value="1.20"/>
  <SerialNumber value="00000000000000000000000051A70104"/>
  <VendorExtension id="6" version="100" description="microsoft.com: 1.0;microsoft.com/WMPPD: 10.0;microsoft.com/WMDRMPD: 10.3;"/>
  <Usb vendorId="04e8" productId="5093" deviceClass="ff 00 00"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject DeleteObject SendObjectInfo SendObject FormatStore ResetDevice GetDevicePropDesc GetDevicePropValue
    SetDevicePropValue ResetDevicePropValue GetPartialObject GetObjectPropsSupported GetObjectPropDesc
    GetObjectPropValue SetObjectPropValue GetObjectPropList SetObjectPropList SendObjectPropList GetObjectReferences
    SetObjectReferences 0x9201 0x9101 0x9102 0x9103 0x9104 0x9105 0x9106 0x9107 0x9108 0x9109 0x910A 0x910B
  </Operations>
  <Events/>
  <CaptureFormats/>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="MP3" properties="audio"/>
    <Format code="ASF" properties="video"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="UndefinedFirmware" properties="object"/>
    <Format code="WMA" properties="audio"/>
    <Format code="OGG" properties="audio"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="U4"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00010001" description="Internal Storage" capacity="4000251904">
      <Sample>
        <Folder path="Datacasts"/>
        <File path="Music/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
        <Folder path="Playlists"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
