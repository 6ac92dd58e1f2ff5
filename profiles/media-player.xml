<?xml version="1.0" encoding="UTF-8"?>
<DeviceProfile version="1" extends="generic">
  <Description>A music and video player, with property lists, albums, playlists and playback control</Description>
  <!-- Chosen, for slow flash memory and a small processor. -->
  <Timing download="8MB/s" upload="4MB/s" latency="10ms" perObject="1ms"/>
  <Model value="Media Player"/>
  <SerialNumber value="0000000000000000000000003ED1A001"/>

  <Operations mode="remove">
    InitiateCapture InitiateOpenCapture TerminateOpenCapture
    GetPartialObject64 SendPartialObject TruncateObject BeginEditObject EndEditObject
  </Operations>
  <Events mode="remove">CaptureComplete RequestObjectTransfer</Events>

  <CaptureFormats/>
  <Formats>
    <Format code="Undefined" properties="object"/>
    <Format code="Association" properties="folder"/>
    <Format code="MP3" properties="audio"/>
    <Format code="WMA" properties="audio"/>
    <Format code="WAV" properties="audio"/>
    <Format code="OGG" properties="audio"/>
    <Format code="AAC" properties="audio"/>
    <Format code="FLAC" properties="audio"/>
    <Format code="MP4Container" properties="video"/>
    <!-- Its decoder plays the larger picture only at the lower frame rate. -->
    <Format code="WMV" properties="video">
      <Interdependency>
        <ObjectProperty code="Width"><Range min="0" max="320"/></ObjectProperty>
        <ObjectProperty code="FramesPerThousandSeconds"><Range min="0" max="30000"/></ObjectProperty>
      </Interdependency>
      <Interdependency>
        <ObjectProperty code="Width"><Range min="0" max="640"/></ObjectProperty>
        <ObjectProperty code="FramesPerThousandSeconds"><Range min="0" max="15000"/></ObjectProperty>
      </Interdependency>
    </Format>
    <Format code="ExifJpeg" properties="image"/>
    <Format code="PNG" properties="image"/>
    <Format code="AbstractAudioAlbum" properties="album"/>
    <Format code="AbstractAudioVideoPlaylist" properties="object"/>
    <Format code="M3UPlaylist" properties="object"/>
    <Format code="Text" properties="object"/>
  </Formats>

  <DeviceProperties mode="remove">ImageSize</DeviceProperties>
  <DeviceProperty code="DeviceFriendlyName" value="Media Player"/>
  <DeviceProperty code="PerceivedDeviceType" value="2"/>

  <Storages>
    <Storage description="Internal Memory"/>
  </Storages>
</DeviceProfile>
