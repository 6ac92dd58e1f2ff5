<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: logs/nintendo-switch2.txt in libmtp, for the identity, operations, events and storage. The dump lists no
  playback format and no device property. The sample content is chosen.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="generic">
  <Description>Nintendo Switch 2, which shows its album only</Description>
  <Manufacturer value="Nintendo"/>
  <Model value="Nintendo Switch 2"/>
  <DeviceVersion value="20.1.5"/>
  <SerialNumber value="00000000000000000000000051A7010C"/>
  <VendorExtension id="FFFFFFFF" version="100" description="nintendo.com: 1.0; "/>
  <Usb vendorId="057e" productId="2061"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject GetThumb
  </Operations>
  <Events>ObjectAdded ObjectRemoved StoreAdded StoreRemoved ObjectInfoChanged StorageInfoChanged</Events>
  <CaptureFormats/>

  <Formats>
    <Format code="Undefined" properties="object" playback="0"/>
    <Format code="Association" properties="folder" playback="0"/>
    <Format code="ExifJpeg" properties="image" playback="0"/>
    <Format code="MP4Container" properties="video" playback="0"/>
  </Formats>

  <DeviceProperties/>

  <Storages>
    <Storage id="0x00320001" description="Album" volume="" type="FixedROM"
      capacity="0xFFFFFFFFFFFFFFFF" free="0xFFFFFFFFFFFFFFFF">
      <Sample>
        <File path="Other/2025060512000000.jpg" media="jpeg"/>
        <File path="Other/2025060512010000.mp4" media="mp4"/>
      </Sample>
    </Storage>
  </Storages>
</DeviceProfile>
