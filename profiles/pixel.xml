<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: the device notes of mtp-rs for the quirks, and libmtp's src/music-players.h for the USB ID. The capabilities
  are the parent profile's.
  Android's locked-no-storage and handles-rekeyed are left off, since they wait for a command.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="aosp">
  <Description>Google Pixel 9 Pro XL</Description>
  <Manufacturer value="Google"/>
  <Model value="Pixel 9 Pro XL"/>
  <SerialNumber value="00000000000000000000000051A70001"/>
  <DeviceProperty code="DeviceFriendlyName" value="Pixel 9 Pro XL"/>

  <Quirks>
    cancel-wedges copy-clash-says-ok proplist-all-props-fails proplist-typeless-value refuses-without-draining
    reset-kills-mtp upload-parent-zero-refused
  </Quirks>
</DeviceProfile>
