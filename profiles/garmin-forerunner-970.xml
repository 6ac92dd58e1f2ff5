<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: report 305 in libmtp's tracker, for the identity and the USB ID. Its list of operations begins as the
  Forerunner 955's does. The rest is that profile's, with its quirks, since mtp-rs splits data headers for every Garmin.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="garmin-forerunner">
  <Description>Garmin Forerunner 970 watch</Description>
  <Manufacturer value="Garmin"/>
  <Model value="Forerunner 970"/>
  <DeviceVersion value="617"/>
  <SerialNumber value="00000000000000000000000051A7010D"/>
  <Usb productId="51d5"/>
  <DeviceProperty code="DeviceFriendlyName" value="Forerunner 970"/>
</DeviceProfile>
