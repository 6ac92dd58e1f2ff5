<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-philips-aria.txt in libmtp, for the identity, operations, events, formats and storage. The
  object properties are the parent profile's. Of the device properties, only the battery level and the names are kept,
  with chosen values.
  The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>Philips GoGear Aria, at full speed</Description>
  <Manufacturer value="Philips"/>
  <Model value="GoGear Aria"/>
  <DeviceVersion value="PH0E000613"/>
  <SerialNumber value="00000000000000000000000051A70105"/>
  <VendorExtension id="6" version="100" description="microsoft.com: 1.0; microsoft.com/WMDRMPD: 10.1; microsoft.com/WMPPD: 10.0; microsoft.com/WMPPD: 11.0; audible.com: 1.0"/>
  <Usb vendorId="0471" productId="207c" speed="full"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetPartialObject DeleteObject SendObjectInfo SendObject GetDevicePropDesc GetDevicePropValue
    SetDevicePropValue GetObjectPropDesc GetObjectPropsSupported GetObjectPropValue SetObjectPropValue GetObjectPropList
    SetObjectPropList SendObjectPropList 0x9101 0x9102 0x9103 0x9104 0x9105 0x9106 0x9107 0x9108 0x9109 0x910A 0x910B
    FormatStore GetObjectReferences SetObjectReferences 0x9201 0x9202 0x9203 0x97F1 0x97F2 0x97F3 0x97F4 0x97F5
    ResetDevice SetObjectProtection
  </Operations>
  <Events>StoreAdded StoreRemoved</Events>
  <CaptureFormats/>

  <Formats>
    <Format code="MP3" properties="audio"/>
    <Format code="WAV" properties="audio"/>
    <Format code="WMA" properties="audio"/>
    <Format code="ASF" properties="video"/>
    <Format code="Association" properties="folder"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="GIF" properties="image"/>
    <Format code="BMP" properties="image"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="0xB905" properties="object"/>
    <Format code="QCELP" properties="audio"/>
    <Format code="Undefined" properties="object"/>
    <Format code="Audible" properties="audio"/>
    <Format code="0xB301" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="GoGear Aria"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00010001" description="Internal Storage" capacity="7901544448">
      <Sample>
        <File path="Music/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
        <Folder path="Playlists"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
