<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-garmin-forerunner-955-solar.txt in libmtp, for the identity, operations, events, formats and
  storage. The object properties are the parent profile's, and device properties of unknown type or value are left
  out.
  The quirks are from the device notes of mtp-rs.
  Apps and NewFiles are the folders that public tools copy to. The rest of the sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>Garmin Forerunner 955 Solar watch</Description>
  <Manufacturer value="Garmin"/>
  <Model value="Forerunner 955 Solar"/>
  <DeviceVersion value="914"/>
  <SerialNumber value="00000000000000000000000051A70003"/>
  <VendorExtension id="6" version="100" description="microsoft.com: 1.0; "/>
  <Usb vendorId="091e" productId="4fb8"/>

  <Operations>
    CloseSession DeleteObject GetDeviceInfo GetDevicePropDesc GetDevicePropValue GetObject GetObjectHandles
    GetObjectInfo GetObjectPropDesc GetObjectPropList GetObjectPropValue GetObjectPropsSupported GetPartialObject
    GetStorageIDs GetStorageInfo MoveObject OpenSession ResetDevice SendObject SendObjectInfo SetDevicePropValue
    SetObjectPropValue GetObjectReferences SetObjectReferences GetThumb 0x9000 0x9001 0x9002 0x9003 0x9004 0x9005
    0x9006 0x9007 0x9008 0x9009
  </Operations>
  <Events>ObjectAdded ObjectRemoved DevicePropChanged StoreAdded StoreRemoved</Events>

  <Formats>
    <Format code="MP3" properties="audio"/>
    <Format code="MP4Container" properties="video"/>
    <Format code="ASF" properties="video"/>
    <Format code="M3UPlaylist" properties="object"/>
    <Format code="AAC" properties="audio"/>
    <Format code="WAV" properties="audio"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="Text" properties="object"/>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="DeviceFriendlyName" value="Forerunner 955 Solar"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00020001" description="Internal Storage" capacity="31058427904">
      <Sample>
        <File path="GARMIN/Activity/2024-06-01-07-30-00.fit" size="200KB"/>
        <Folder path="GARMIN/Apps"/>
        <File path="GARMIN/GarminDevice.xml" size="20KB"/>
        <Folder path="GARMIN/NewFiles"/>
        <File path="Music/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>needs-split-header split-header-in</Quirks>
</DeviceProfile>
