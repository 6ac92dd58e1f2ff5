<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: Android's adbd for the ADB interface's class and the order of its endpoints, a public listing of a Xiaomi
  phone's descriptors for the name, numbers and addresses, and android-udev-rules for the USB ID. The capabilities are
  the parent profile's.
  It was not compared with the hardware. The serial number is made up.
-->
<DeviceProfile version="1" extends="aosp">
  <Description>An Android phone with USB debugging on, so ADB stands beside MTP</Description>
  <SerialNumber value="000000000000000000000000A11D0002"/>
  <Usb productId="4ee2">
    <MtpInterface number="0" bulkIn="81" bulkOut="01" interruptIn="82"/>
    <Interface number="1" class="FF 42 01" name="ADB Interface">
      <Endpoint address="02" type="bulk"/>
      <Endpoint address="83" type="bulk"/>
    </Interface>
  </Usb>
</DeviceProfile>
