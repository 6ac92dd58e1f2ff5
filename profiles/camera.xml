<?xml version="1.0" encoding="UTF-8"?>
<DeviceProfile version="1" extends="generic">
  <Description>A still camera with a memory card, exposure settings, and single, burst and time-lapse capture</Description>
  <!-- The download rate is a Sony's, and 7 ms for each listed file a Canon's. Sources: docs/timing.md. -->
  <Timing download="18MB/s" upload="10MB/s" latency="5ms" perObject="2ms"/>
  <Model value="Camera"/>
  <SerialNumber value="00000000000000000000000CA3E7A001"/>

  <Operations mode="remove">
    SetObjectPropList GetInterdependentPropDesc SendObjectPropList GetObjectReferences SetObjectReferences Skip
    GetPartialObject64 SendPartialObject TruncateObject BeginEditObject EndEditObject
  </Operations>
  <Events mode="remove">ObjectPropDescChanged ObjectReferencesChanged</Events>

  <PropertySet name="photo" properties="image">
    <ObjectProperty code="FNumber" group="2" writable="0"/>
    <ObjectProperty code="ExposureTime" group="2" writable="0"/>
    <ObjectProperty code="ExposureIndex" group="2" writable="0"/>
  </PropertySet>
  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="DPOF" properties="object"/>
    <Format code="ExifJpeg" properties="photo"/>
    <Format code="TIFF" properties="photo"/>
    <Format code="DNG" properties="photo"/>
    <Format code="WAV" properties="audio"/>
    <Format code="MP4Container" properties="video"/>
  </Formats>

  <DeviceProperties mode="remove">
    SynchronizationPartner Volume PlaybackRate PlaybackObject PlaybackContainerIndex PlaybackPosition
  </DeviceProperties>
  <DeviceProperties mode="add">
    <DeviceProperty code="DeviceFriendlyName" value="Camera"/>
    <DeviceProperty code="PerceivedDeviceType" value="1"/>
    <DeviceProperty code="WhiteBalance" value="2"><Enumeration>1 2 4 5 6 7</Enumeration></DeviceProperty>
    <DeviceProperty code="RGBGain" value="100:100:100"><Range min="1:1:1" max="400:400:400" step="1:1:1"/></DeviceProperty>
    <DeviceProperty code="FNumber" value="560"><Enumeration>280 400 560 800 1100 1600</Enumeration></DeviceProperty>
    <DeviceProperty code="FocalLength" value="3500" writable="0"><Range min="2400" max="7000" step="100"/></DeviceProperty>
    <DeviceProperty code="FocusMode" value="2"><Enumeration>1 2 3</Enumeration></DeviceProperty>
    <DeviceProperty code="ExposureMeteringMode" value="3"><Enumeration>1 2 3 4</Enumeration></DeviceProperty>
    <DeviceProperty code="FlashMode" value="2"><Enumeration>1 2 3 4</Enumeration></DeviceProperty>
    <DeviceProperty code="ExposureTime" value="80"><Enumeration>10 20 40 80 160 330 10000</Enumeration></DeviceProperty>
    <DeviceProperty code="ExposureProgramMode" value="2"><Enumeration>1 2 3 4</Enumeration></DeviceProperty>
    <DeviceProperty code="ExposureIndex" value="100"><Enumeration>100 200 400 800 1600 0xFFFF</Enumeration></DeviceProperty>
    <DeviceProperty code="ExposureBiasCompensation" value="0">
      <Enumeration>-2000 -1000 0 1000 2000</Enumeration>
    </DeviceProperty>
    <DeviceProperty code="CaptureDelay"><Range min="0" max="10000"/></DeviceProperty>
    <DeviceProperty code="StillCaptureMode"><Enumeration>1 2 3</Enumeration></DeviceProperty>
    <DeviceProperty code="BurstNumber" value="3"><Range min="1" max="100"/></DeviceProperty>
    <DeviceProperty code="BurstInterval" value="100"><Range min="0" max="1000"/></DeviceProperty>
    <DeviceProperty code="TimelapseNumber" value="3"><Range min="1" max="1000"/></DeviceProperty>
    <DeviceProperty code="TimelapseInterval" value="1000"><Range min="1" max="3600000"/></DeviceProperty>
    <DeviceProperty code="Artist"/>
    <DeviceProperty code="CopyrightInfo"/>
  </DeviceProperties>

  <Storages>
    <Storage description="Memory Card" type="RemovableRAM" filesystem="DCF"/>
  </Storages>
</DeviceProfile>
