<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/mtp-detect-microsoft-zune-hd.txt in libmtp, for the identity, operations, events, formats and storage.
  The object properties are the parent profile's, and device properties of unknown type or value are left out.
  The quirk is from android-file-transfer-linux. A real Zune also demands MTPZ authentication, which is not simulated.
  The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>Microsoft Zune HD, without its MTPZ handshake</Description>
  <Manufacturer value="Microsoft"/>
  <Model value="Zune"/>
  <DeviceVersion value="04.01.00137.00-04.01.00137.00-04.01.00137.00"/>
  <SerialNumber value="00000000000000000000000051A70007"/>
  <VendorExtension id="6" version="100" description="microsoft.com: 1.0; microsoft.com/WMDRMPD: 10.1; microsoft.com/WMPPD: 11.1; microsoft.com/AAVT: 1.0; microsoft.com/WMDRMND: 1.0; microsoft.com/MTPZ: 1.0; audible.com: 1.0;"/>
  <Usb vendorId="045e" productId="063e" deviceClass="ff 00 00"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject DeleteObject SendObjectInfo SendObject FormatStore ResetDevice PowerDown GetDevicePropDesc
    GetDevicePropValue SetDevicePropValue MoveObject GetPartialObject GetObjectReferences SetObjectReferences
    GetObjectPropDesc GetInterdependentPropDesc GetObjectPropsSupported GetObjectPropValue SetObjectPropValue
    GetObjectPropList SetObjectPropList SendObjectPropList 0x9229 0x922A 0x922E 0x922F 0x9230 0x9231 0x9101 0x9102
    0x9103 0x9104 0x9105 0x9106 0x9107 0x9108 0x9109 0x910A 0x910B 0x9218 0x9219 0x9204 0x9217 0x9232 0x9226 0x9225
    0x9224 0x9227 0x9228 0x9212 0x9213 0x9214 0x9215 0x9216 0x9170 0x9171 0x9172 0x921A 0x921B 0x921C 0x921D 0x9180
    0x9181 0x9182 0x9183 0x9184 0x9185 0x9220 0x9221 0x9222 0x9223 0x922B 0x922C 0x922D 0x6108
  </Operations>
  <Events>StorageInfoChanged ObjectRemoved 0xC701 0xC702</Events>

  <Formats>
    <Format code="MP3" properties="audio"/>
    <Format code="WMA" properties="audio"/>
    <Format code="ASF" properties="video"/>
    <Format code="M4A" properties="audio"/>
    <Format code="AAC" properties="audio"/>
    <Format code="Audible" properties="audio"/>
    <Format code="0xB301" properties="audio"/>
    <Format code="0xB216" properties="object"/>
    <Format code="MP4Container" properties="video"/>
    <Format code="WMV" properties="video"/>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="Association" properties="folder"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="0xB211" properties="object"/>
    <Format code="Undefined" properties="object"/>
    <Format code="UndefinedFirmware" properties="object"/>
    <Format code="AbstractMediacast" properties="object"/>
    <Format code="0xB218" properties="object"/>
    <Format code="0xB217" properties="object"/>
  </Formats>

  <DeviceProperties>
    <DeviceProperty code="SynchronizationPartner"/>
    <DeviceProperty code="BatteryLevel" value="100"><Range min="0" max="100"/></DeviceProperty>
    <DeviceProperty code="DeviceFriendlyName" value="Zune"/>
    <DeviceProperty code="SessionInitiatorVersionInfo"/>
  </DeviceProperties>

  <Storages>
    <Storage description="Storage" capacity="31746572288">
      <Sample>
        <Folder path="Albums"/>
        <File path="Music/MtpSim/Test Tones/01 Concert A.mp3" media="mp3"/>
        <File path="Pictures/Photo.jpg" media="jpeg"/>
        <Folder path="Video"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>needs-split-header</Quirks>
</DeviceProfile>
