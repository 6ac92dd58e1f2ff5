<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-nokia-lumia-630.txt in libmtp, for the identity, operations, events, formats and storage. The
  object properties are the parent profile's. Of the device properties, only the battery level and the names are kept,
  with chosen values.
  The dump does not describe its device services, so it has none here. The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>Nokia Lumia 630, with Windows Phone 8.1</Description>
  <Manufacturer value="NOKIA"/>
  <Model value="Lumia 630"/>
  <DeviceVersion value="8.10.12397.0"/>
  <SerialNumber value="00000000000000000000000051A70101"/>
  <VendorExtension id="6" version="100" description="microsoft.com: 1.0; microsoft.com/DeviceServices:1.0; microsoft/WindowsPhone:1.0"/>
  <Usb vendorId="0421" productId="06fc"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject DeleteObject SendObjectInfo SetObjectProtection SendObject GetDevicePropDesc GetDevicePropValue
    SetDevicePropValue CopyObject GetPartialObject 0x9217 0x9234 GetServiceIDs GetServiceInfo GetServiceCapabilities
    GetServicePropDesc GetServicePropList GetFormatCapabilities 0x9401 0x9402 0x9403 0x9404 0x9405 0x9410 0x9411 0x9412
    0x9413 GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue SetObjectPropValue GetObjectPropList
    SetObjectPropList SendObjectPropList GetObjectReferences SetObjectReferences Skip
  </Operations>
  <Events>StoreAdded StoreRemoved ServiceAdded ServicePropChanged MethodComplete ObjectPropChanged</Events>
  <CaptureFormats/>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="Text" properties="object"/>
    <Format code="MP3" properties="audio"/>
    <Format code="AVI" properties="video"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="WMA" properties="audio"/>
    <Format code="AAC" properties="audio"/>
    <Format code="WMV" properties="video"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="AbstractMediacast" properties="object"/>
    <Format code="GIF" properties="image"/>
    <Format code="JFIF" properties="image"/>
    <Format code="PNG" properties="image"/>
    <Format code="TIFF" properties="image"/>
    <Format code="BMP" properties="image"/>
    <Format code="JPEGXR" properties="image"/>
    <Format code="MP4Container" properties="video"/>
    <Format code="M4A" properties="audio"/>
    <Format code="0xB216" properties="object"/>
    <Format code="ThreeGPContainer" properties="video"/>
    <Format code="ThreeG2" properties="video"/>
    <Format code="MicrosoftWordDocument" properties="object"/>
    <Format code="MicrosoftExcelSpreadsheet" properties="object"/>
    <Format code="MicrosoftPowerPointPresentation" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="Lumia 630"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00010001" description="Phone" capacity="7456MiB">
      <Sample>
        <Folder path="Documents"/>
        <Folder path="Downloads"/>
        <File path="Music/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
        <File path="Pictures/Camera Roll/WP_20140601_001.jpg" media="jpeg"/>
        <File path="Pictures/Camera Roll/WP_20140601_002.mp4" media="mp4"/>
        <Folder path="Ringtones"/>
        <Folder path="Videos"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
