<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: reports 217, 385 and 436 in libmtp's tracker, for the identity, the USB ID and release, and the operations up
  to SendObjectInfo. The quirks are from the device notes of mtp-rs, which saw the vendor class on a Kindle of the 11th
  generation. The folders named .sdr beside each book are from calibre's tracker.
  Chosen: the other operations, the storage and the rest of the sample content. The formats and properties are the
  parent profile's.
  Report 436 also found two folders with no name in the root, which make every upload from libmtp fail. They are left
  out; the fault rule "* override=Filename: path=fonts" gives a folder no name.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="media-player">
  <Description>Amazon Kindle Paperwhite Signature Edition, 2024</Description>
  <Manufacturer value="Amazon"/>
  <Model value="Kindle Paperwhite Signature Edition"/>
  <DeviceVersion value=""/>
  <SerialNumber value="00000000000000000000000051A7010A"/>
  <VendorExtension id="6" version="100" description="microsoft.com/WMDRMPD:10.1;microsoft.com/playready:1.10; "/>
  <Usb vendorId="1949" productId="9981" release="0223"/>
  <DeviceProperty code="DeviceFriendlyName" value="Kindle Paperwhite"/>

  <Operations>
    GetDeviceInfo OpenSession CloseSession GetStorageIDs GetStorageInfo GetNumObjects GetObjectHandles GetObjectInfo
    GetObject DeleteObject SendObjectInfo SendObject GetDevicePropDesc GetDevicePropValue MoveObject GetPartialObject
    GetObjectPropsSupported GetObjectPropDesc GetObjectPropValue SetObjectPropValue GetObjectPropList
  </Operations>

  <Storages>
    <Storage description="Internal Storage" capacity="32GB">
      <Sample>
        <Folder path="audible"/>
        <File path="documents/My Clippings.txt" size="2KB"/>
        <File path="documents/Sample Book.azw3" size="400KB"/>
        <Folder path="documents/Sample Book.sdr"/>
        <Folder path="fonts"/>
        <Folder path="system/thumbnails"/>
      </Sample>
    </Storage>
  </Storages>

  <Quirks>parent-zero-lists-all strict-open-tid vendor-class-interface</Quirks>
</DeviceProfile>
