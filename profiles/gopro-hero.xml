<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-gopro-hero-10-black.txt in libmtp, for the identity, operations, events, formats and
  storage. The object properties are the parent profile's, and device properties of unknown type or value are left
  out.
  The quirk is recorded for GoPro cameras in libmtp's src/libusb1-glue.c, with no model named.
  The sample content is chosen, and named as the maker's cameras name theirs.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="generic">
  <Description>GoPro HERO10 Black</Description>
  <Manufacturer value="GoPro"/>
  <Model value="HERO10 BLACK"/>
  <DeviceVersion value="H21.01.01.10.00"/>
  <SerialNumber value="00000000000000000000000051A70004"/>
  <VendorExtension id="6" version="100" description="microsoft.com: 1.0; android.com: 1.0;"/>
  <Usb vendorId="2672" productId="0056" usbVersion="0210"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetThumb DeleteObject SendObjectInfo SendObject FormatStore GetDevicePropDesc GetDevicePropValue
    ResetDevicePropValue MoveObject GetPartialObject GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue
    GetObjectPropList GetObjectReferences GetPartialObject64 SendPartialObject TruncateObject BeginEditObject
    EndEditObject
  </Operations>
  <Events>ObjectAdded ObjectRemoved StoreAdded StoreRemoved ObjectInfoChanged ObjectPropChanged 0xC002 0xC003</Events>
  <CaptureFormats/>

  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="Text" properties="object"/>
    <Format code="HTML" properties="object"/>
    <Format code="0x4000" properties="object"/>
    <Format code="UndefinedImage" properties="image"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="0x4001" properties="object"/>
    <Format code="TIFFEP" properties="image"/>
    <Format code="BMP" properties="image"/>
    <Format code="GIF" properties="image"/>
    <Format code="JFIF" properties="image"/>
    <Format code="PNG" properties="image"/>
    <Format code="TIFF" properties="image"/>
    <Format code="TIFFIT" properties="image"/>
    <Format code="JP2" properties="image"/>
    <Format code="JPX" properties="image"/>
    <Format code="OGG" properties="audio"/>
    <Format code="MP3" properties="audio"/>
    <Format code="WAV" properties="audio"/>
    <Format code="WMA" properties="audio"/>
    <Format code="AAC" properties="audio"/>
    <Format code="FLAC" properties="audio"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="DeviceFriendlyName" value="HERO10 BLACK"/>
    <DeviceProperty code="SynchronizationPartner"/>
  </DeviceProperties>

  <Storages>
    <Storage id="0x00000004" description="GoPro MTP Client Disk Volume" type="RemovableRAM" capacity="1023737331712">
      <Sample>
        <File path="DCIM/100GOPRO/GOPR0001.JPG" media="jpeg"/>
        <File path="DCIM/100GOPRO/GX010002.MP4" media="mp4"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>cancel-event-blocks</Quirks>
</DeviceProfile>
