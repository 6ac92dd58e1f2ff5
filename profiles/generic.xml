<?xml version="1.0" encoding="UTF-8"?>
<DeviceProfile version="1">
  <Description>A device that follows the specification and offers every operation</Description>
  <Manufacturer value="MtpSim"/>
  <Model value="Generic MTP Device"/>
  <DeviceVersion value="1.0"/>
  <SerialNumber value="00000000000000000000000000000001"/>
  <!--
    The specification asks for ID FFFFFFFF, but initiators know MTP by Microsoft's ID 6, as nearly all devices send it.
    android.com is left out although its operations are offered: on seeing it, libmtp stops using property lists.
  -->
  <VendorExtension id="6" version="100" description="microsoft.com: 1.0; "/>
  <Usb vendorId="1d6b" productId="0100" speed="high"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetThumb DeleteObject SendObjectInfo SendObject InitiateCapture FormatStore ResetDevice SelfTest
    SetObjectProtection PowerDown GetDevicePropDesc GetDevicePropValue SetDevicePropValue ResetDevicePropValue
    TerminateOpenCapture MoveObject CopyObject GetPartialObject InitiateOpenCapture
    GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue SetObjectPropValue GetObjectPropList
    SetObjectPropList GetInterdependentPropDesc SendObjectPropList GetObjectReferences SetObjectReferences Skip
    GetPartialObject64 SendPartialObject TruncateObject BeginEditObject EndEditObject
  </Operations>
  <Events>
    CancelTransaction ObjectAdded ObjectRemoved StoreAdded StoreRemoved DevicePropChanged ObjectInfoChanged
    DeviceInfoChanged RequestObjectTransfer StoreFull DeviceReset StorageInfoChanged CaptureComplete UnreportedStatus
    ObjectPropChanged ObjectPropDescChanged ObjectReferencesChanged
  </Events>

  <!-- Group 1 comes from the file system, group 2 from tags, and the slow group is sent only on request. -->
  <PropertySet name="object">
    <ObjectProperty code="StorageID" group="1"/>
    <ObjectProperty code="ObjectFormat" group="1"/>
    <ObjectProperty code="ProtectionStatus" group="1"><Enumeration>0 1 0x8002 0x8003</Enumeration></ObjectProperty>
    <ObjectProperty code="ObjectSize" group="1"/>
    <ObjectProperty code="ObjectFileName" group="1"/>
    <ObjectProperty code="DateCreated" group="1"/>
    <ObjectProperty code="DateModified" group="1"/>
    <ObjectProperty code="Keywords" group="1"/>
    <ObjectProperty code="ParentObject" group="1"/>
    <ObjectProperty code="Hidden" group="1"><Enumeration>0 1</Enumeration></ObjectProperty>
    <ObjectProperty code="PersistentUniqueObjectIdentifier" group="1"/>
    <ObjectProperty code="Name" group="1"/>
    <ObjectProperty code="NonConsumable" group="1"><Enumeration>0 1</Enumeration></ObjectProperty>
  </PropertySet>
  <PropertySet name="folder" properties="object">
    <ObjectProperty code="AssociationType" group="1" writable="0"><Enumeration>0 1</Enumeration></ObjectProperty>
    <ObjectProperty code="AssociationDesc" group="1" writable="0"/>
  </PropertySet>
  <!-- libmtp sets the sample's size and dimensions after its data, so they are writable. -->
  <PropertySet name="sample">
    <ObjectProperty code="RepresentativeSampleFormat" group="2" writable="1">
      <Enumeration>0x3801 0x380B</Enumeration>
    </ObjectProperty>
    <ObjectProperty code="RepresentativeSampleSize" group="2" writable="1"><Range min="0" max="1048576"/></ObjectProperty>
    <ObjectProperty code="RepresentativeSampleHeight" group="2" writable="1"><Range min="0" max="4096"/></ObjectProperty>
    <ObjectProperty code="RepresentativeSampleWidth" group="2" writable="1"><Range min="0" max="4096"/></ObjectProperty>
    <ObjectProperty code="RepresentativeSampleData"><ByteArray maxLength="1048576"/></ObjectProperty>
  </PropertySet>
  <PropertySet name="picture">
    <ObjectProperty code="Width" group="2"><Range min="0" max="65535"/></ObjectProperty>
    <ObjectProperty code="Height" group="2"><Range min="0" max="65535"/></ObjectProperty>
  </PropertySet>
  <PropertySet name="image" properties="object picture sample">
    <ObjectProperty code="Artist" group="2"/>
    <ObjectProperty code="DateAuthored" group="2"/>
    <ObjectProperty code="Description"/>
    <ObjectProperty code="CopyrightInformation"/>
  </PropertySet>
  <PropertySet name="album" properties="object sample">
    <ObjectProperty code="Artist" group="2"/>
    <ObjectProperty code="AlbumArtist" group="2"/>
    <ObjectProperty code="Composer" group="2"/>
    <ObjectProperty code="Genre" group="2"/>
    <ObjectProperty code="OriginalReleaseDate" group="2"/>
  </PropertySet>
  <PropertySet name="audio" properties="album">
    <ObjectProperty code="AlbumName" group="2"/>
    <ObjectProperty code="Track" group="2"/>
    <ObjectProperty code="Duration" group="2"/>
    <ObjectProperty code="Rating" group="2"><Range min="0" max="100"/></ObjectProperty>
    <ObjectProperty code="UseCount" group="2"/>
    <ObjectProperty code="SampleRate" group="2"><Range min="0" max="384000"/></ObjectProperty>
    <ObjectProperty code="NumberOfChannels" group="2"><Enumeration>0 1 2 3 4 5 6 7 8</Enumeration></ObjectProperty>
    <ObjectProperty code="AudioWAVECodec" group="2"/>
    <ObjectProperty code="AudioBitRate" group="2"><Range min="0" max="20000000"/></ObjectProperty>
    <ObjectProperty code="BitrateType" group="2"><Enumeration>0 1 2 3</Enumeration></ObjectProperty>
    <ObjectProperty code="Description"/>
    <ObjectProperty code="Lyrics"/>
  </PropertySet>
  <PropertySet name="video" properties="audio picture">
    <ObjectProperty code="VideoFourCCCodec" group="2"/>
    <ObjectProperty code="VideoBitRate" group="2"/>
    <ObjectProperty code="FramesPerThousandSeconds" group="2"/>
  </PropertySet>

  <CaptureFormats>ExifJpeg</CaptureFormats>
  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="Text" properties="object"/>
    <Format code="HTML" properties="object"/>
    <Format code="XMLDocument" properties="object"/>
    <Format code="MicrosoftWordDocument" properties="object"/>
    <Format code="MicrosoftExcelSpreadsheet" properties="object"/>
    <Format code="MicrosoftPowerPointPresentation" properties="object"/>
    <Format code="VCard3" properties="object"/>
    <Format code="ICalendar" properties="object"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="JFIF" properties="image"/>
    <Format code="BMP" properties="image"/>
    <Format code="GIF" properties="image"/>
    <Format code="PNG" properties="image"/>
    <Format code="TIFF" properties="image"/>
    <Format code="DNG" properties="image"/>
    <Format code="HEIF" properties="image"/>
    <Format code="UndefinedImage" properties="image"/>
    <Format code="AIFF" properties="audio"/>
    <Format code="WAV" properties="audio"/>
    <Format code="MP3" properties="audio"/>
    <Format code="WMA" properties="audio"/>
    <Format code="OGG" properties="audio"/>
    <Format code="AAC" properties="audio"/>
    <Format code="FLAC" properties="audio"/>
    <Format code="AMR" properties="audio"/>
    <Format code="AVI" properties="video"/>
    <Format code="MPEG" properties="video"/>
    <Format code="ASF" properties="video"/>
    <Format code="WMV" properties="video"/>
    <Format code="MP4Container" properties="video"/>
    <Format code="ThreeGPContainer" properties="video"/>
    <Format code="UndefinedVideo" properties="video"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="WPLPlaylist" properties="object"/>
    <Format code="M3UPlaylist" properties="object"/>
    <Format code="PLSPlaylist" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="FunctionalMode"><Enumeration>0 1</Enumeration></DeviceProperty>
    <DeviceProperty code="ImageSize"><Enumeration>640x480 320x240 1920x1080</Enumeration></DeviceProperty>
    <DeviceProperty code="DateTime"/>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="DeviceFriendlyName" value="MtpSim"/>
    <DeviceProperty code="Volume" value="50"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="SessionInitiatorVersionInfo"/>
    <DeviceProperty code="PerceivedDeviceType" value="0"/>
    <DeviceProperty code="PlaybackRate"><Enumeration>0 1000</Enumeration></DeviceProperty>
    <DeviceProperty code="PlaybackObject"/>
    <DeviceProperty code="PlaybackContainerIndex"/>
    <DeviceProperty code="PlaybackPosition"/>
  </DeviceProperties>
</DeviceProfile>
