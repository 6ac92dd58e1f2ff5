<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: MtpServer.cpp, MtpDatabase.java and android_mtp_MtpDatabase.cpp of the Android Open Source Project.
  It was not compared with the hardware. The names, the screen's size and the serial number are made up.
-->
<DeviceProfile version="1" extends="android-phone">
  <Description>A phone that answers as Android's own MtpServer does</Description>
  <Behaviour value="aosp"/>
  <Manufacturer value="Android"/>
  <Model value="AOSP"/>
  <SerialNumber value="000000000000000000000000A11D0003"/>

  <Operations mode="remove">GetObjectReferences SetObjectReferences</Operations>
  <UnlistedOperations>GetObjectReferences</UnlistedOperations>

  <PropertySet name="object">
    <ObjectProperty code="StorageID"/>
    <ObjectProperty code="ObjectFormat"/>
    <ObjectProperty code="ProtectionStatus"><NoForm/></ObjectProperty>
    <ObjectProperty code="ObjectSize"/>
    <ObjectProperty code="ObjectFileName"/>
    <ObjectProperty code="DateModified" writable="0"/>
    <ObjectProperty code="PersistentUniqueObjectIdentifier"/>
    <ObjectProperty code="ParentObject"/>
    <ObjectProperty code="Name" writable="0"/>
    <ObjectProperty code="DisplayName" writable="0"/>
    <ObjectProperty code="DateAdded"/>
  </PropertySet>
  <PropertySet name="image" properties="object">
    <ObjectProperty code="Description" type="STR" writable="0"/>
  </PropertySet>
  <PropertySet name="video" properties="object">
    <ObjectProperty code="Artist" writable="0"/>
    <ObjectProperty code="AlbumName" writable="0"/>
    <ObjectProperty code="Duration" writable="0"/>
    <ObjectProperty code="Description" type="STR" writable="0"/>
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
    <ObjectProperty code="BitrateType" writable="0"><Enumeration>1 2</Enumeration></ObjectProperty>
    <ObjectProperty code="AudioBitRate" writable="0"><Range min="1" max="1536000"/></ObjectProperty>
    <ObjectProperty code="NumberOfChannels" writable="0"><Enumeration>1 2 3 4 5 6 7 8 9</Enumeration></ObjectProperty>
    <ObjectProperty code="SampleRate" writable="0"><Range min="8000" max="48000"/></ObjectProperty>
  </PropertySet>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="object"/>
    <Format code="Text" properties="object"/>
    <Format code="HTML" properties="object"/>
    <Format code="WAV" properties="audio"/>
    <Format code="MP3" properties="audio"/>
    <Format code="MPEG" properties="video"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="TIFFEP" properties="object"/>
    <Format code="BMP" properties="image"/>
    <Format code="GIF" properties="image"/>
    <Format code="JFIF" properties="object"/>
    <Format code="PNG" properties="image"/>
    <Format code="TIFF" properties="object"/>
    <Format code="WMA" properties="audio"/>
    <Format code="OGG" properties="audio"/>
    <Format code="AAC" properties="audio"/>
    <Format code="MP4Container" properties="object"/>
    <Format code="MP2" properties="object"/>
    <Format code="ThreeGPContainer" properties="video"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="WPLPlaylist" properties="object"/>
    <Format code="M3UPlaylist" properties="object"/>
    <Format code="PLSPlaylist" properties="object"/>
    <Format code="XMLDocument" properties="object"/>
    <Format code="FLAC" properties="object"/>
    <Format code="DNG" properties="image"/>
    <Format code="HEIF" properties="image"/>
    <Format code="WMV" properties="video" playback="0"/>
  </Formats>

  <DeviceProperties mode="add">
    <DeviceProperty code="DeviceFriendlyName" value="AOSP"/>
    <DeviceProperty code="ImageSize" value="2400x2400"/>
    <DeviceProperty code="SessionInitiatorVersionInfo"/>
  </DeviceProperties>
</DeviceProfile>
