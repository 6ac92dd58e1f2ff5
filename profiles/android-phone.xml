<?xml version="1.0" encoding="UTF-8"?>
<DeviceProfile version="1">
  <Description>A lenient phone with Android's operations and read-only tags; aosp is as strict as Android</Description>
  <!-- The rates are the USB speed's, which are a Pixel's. The latency is chosen. Sources: docs/timing.md. -->
  <Timing latency="5ms" perObject="0.12ms"/>
  <Manufacturer value="MtpSim"/>
  <Model value="Android Phone"/>
  <DeviceVersion value="1.0"/>
  <SerialNumber value="000000000000000000000000A11D0001"/>
  <VendorExtension id="6" version="100" description="microsoft.com: 1.0; android.com: 1.0;"/>
  <!-- The ID of Android's own MTP function, by which initiators choose their Android code paths. -->
  <Usb vendorId="18d1" productId="4ee1" release="0510" speed="high"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetThumb DeleteObject SendObjectInfo SendObject ResetDevice GetDevicePropDesc GetDevicePropValue
    SetDevicePropValue ResetDevicePropValue MoveObject CopyObject GetPartialObject
    GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue SetObjectPropValue GetObjectPropList
    GetObjectReferences SetObjectReferences
    GetPartialObject64 SendPartialObject TruncateObject BeginEditObject EndEditObject
  </Operations>
  <Events>ObjectAdded ObjectRemoved StoreAdded StoreRemoved DevicePropChanged ObjectInfoChanged</Events>

  <PropertySet name="object">
    <ObjectProperty code="StorageID"/>
    <ObjectProperty code="ObjectFormat"/>
    <ObjectProperty code="ProtectionStatus"/>
    <ObjectProperty code="ObjectSize"/>
    <ObjectProperty code="ObjectFileName"/>
    <ObjectProperty code="DateModified" writable="0"/>
    <ObjectProperty code="ParentObject"/>
    <ObjectProperty code="PersistentUniqueObjectIdentifier"/>
    <ObjectProperty code="Name" writable="0"/>
    <ObjectProperty code="DisplayName" writable="0"/>
    <ObjectProperty code="DateAdded"/>
  </PropertySet>
  <PropertySet name="described" properties="object">
    <ObjectProperty code="Description" type="STR" writable="0"/>
  </PropertySet>
  <PropertySet name="video" properties="described">
    <ObjectProperty code="Artist" writable="0"/>
    <ObjectProperty code="AlbumName" writable="0"/>
    <ObjectProperty code="Duration" writable="0"/>
  </PropertySet>
  <PropertySet name="audio" properties="object">
    <ObjectProperty code="Artist" writable="0"/>
    <ObjectProperty code="AlbumName" writable="0"/>
    <ObjectProperty code="AlbumArtist" writable="0"/>
    <ObjectProperty code="Track" writable="0"/>
    <ObjectProperty code="OriginalReleaseDate" writable="0"/>
    <ObjectProperty code="Duration" writable="0"/>
    <ObjectProperty code="Genre" writable="0"/>
    <ObjectProperty code="Composer" writable="0"/>
    <ObjectProperty code="AudioWAVECodec" writable="0"/>
    <ObjectProperty code="BitrateType" writable="0"/>
    <ObjectProperty code="AudioBitRate" writable="0"/>
    <ObjectProperty code="NumberOfChannels" writable="0"/>
    <ObjectProperty code="SampleRate" writable="0"/>
  </PropertySet>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="object"/>
    <Format code="Text" properties="object"/>
    <Format code="HTML" properties="object"/>
    <Format code="WAV" properties="audio"/>
    <Format code="MP3" properties="audio"/>
    <Format code="MPEG" properties="video"/>
    <Format code="ExifJpeg" properties="described"/>
    <Format code="TIFFEP" properties="described"/>
    <Format code="BMP" properties="described"/>
    <Format code="GIF" properties="described"/>
    <Format code="JFIF" properties="described"/>
    <Format code="PNG" properties="described"/>
    <Format code="TIFF" properties="described"/>
    <Format code="WMA" properties="audio"/>
    <Format code="OGG" properties="audio"/>
    <Format code="AAC" properties="audio"/>
    <Format code="MP4Container" properties="video"/>
    <Format code="MP2" properties="object"/>
    <Format code="ThreeGPContainer" properties="video"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="WPLPlaylist" properties="object"/>
    <Format code="M3UPlaylist" properties="object"/>
    <Format code="PLSPlaylist" properties="object"/>
    <Format code="XMLDocument" properties="object"/>
    <Format code="FLAC" properties="audio"/>
    <Format code="DNG" properties="described"/>
    <Format code="HEIF" properties="described"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="Android Phone"/>
    <DeviceProperty code="ImageSize" value="1080x2400" writable="0"/>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="PerceivedDeviceType" value="3"/>
  </DeviceProperties>

  <Storages>
    <Storage description="Internal shared storage"/>
  </Storages>
</DeviceProfile>
