<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-nokia-808.txt in libmtp, for the identity, operations, events, formats and storage. The object
  properties are the parent profile's. Of the device properties, only the battery level and the names are kept, with
  chosen values.
  The memory card's name and the sample content are chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>Nokia 808 PureView, with Symbian and three storages</Description>
  <Manufacturer value="Nokia"/>
  <Model value="808 PureView"/>
  <DeviceVersion value="113.010.1508"/>
  <SerialNumber value="00000000000000000000000051A70102"/>
  <VendorExtension id="6" version="100" description="microsoft.com/WMPPD: 11.0; vodafone.com/omadrmv2: 1.0; microsoft.com/DeviceServices: 1.0; microsoft.com: 1.0; microsoft.com/WMPPD: 10.0; microsoft.com/WMDRMPD:10.1; "/>
  <Usb vendorId="0421" productId="05d3"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetThumb DeleteObject SendObjectInfo SendObject ResetDevice SetObjectProtection GetDevicePropDesc
    GetDevicePropValue SetDevicePropValue MoveObject CopyObject GetPartialObject 0x9103 0x9104 0x9105 0x9106 0x9107
    0x9108 0x9109 0x910A 0x910B 0x9201 0x9202 0x9203 GetServiceIDs GetServiceInfo GetServiceCapabilities
    GetServicePropDesc GetServicePropList SetServicePropList UpdateObjectPropList DeleteObjectPropList
    DeleteServicePropList GetFormatCapabilities GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue
    SetObjectPropValue GetObjectPropList SetObjectPropList GetInterdependentPropDesc SendObjectPropList
    GetObjectReferences SetObjectReferences Skip
  </Operations>
  <Events>
    ObjectAdded ObjectRemoved StoreAdded StoreRemoved DevicePropChanged ObjectInfoChanged DeviceInfoChanged
    RequestObjectTransfer StoreFull DeviceReset StorageInfoChanged ServicePropChanged ObjectReferencesChanged
  </Events>
  <CaptureFormats/>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="MP4Container" properties="video"/>
    <Format code="ThreeGPContainer" properties="video"/>
    <Format code="AAC" properties="audio"/>
    <Format code="MP3" properties="audio"/>
    <Format code="WMA" properties="audio"/>
    <Format code="WAV" properties="audio"/>
    <Format code="WMV" properties="video"/>
    <Format code="ASF" properties="video"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="M3UPlaylist" properties="object"/>
    <Format code="Script" properties="object"/>
    <Format code="Text" properties="object"/>
    <Format code="HTML" properties="object"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="BMP" properties="image"/>
    <Format code="GIF" properties="image"/>
    <Format code="PNG" properties="image"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="MicrosoftWordDocument" properties="object"/>
    <Format code="MicrosoftExcelSpreadsheet" properties="object"/>
    <Format code="MicrosoftPowerPointPresentation" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="808 PureView"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00020001" description="Mass memory" capacity="14810087424">
      <Sample>
        <File path="DCIM/2012-06-01-0001.jpg" media="jpeg"/>
        <File path="Music/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
        <Folder path="Videos"/>
      </Sample>
    </Storage>
    <Storage id="0x00010001" description="Phone memory" type="FixedROM" access="ReadOnly" capacity="642805760"/>
    <Storage id="0x00030001" description="Memory card" type="RemovableRAM" capacity="31902367744"/>
  </Storages>
</DeviceProfile>
