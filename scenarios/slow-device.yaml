version: 1
description: Every answer takes 50 ms, and data moves at 1 MB/s, as on a full-speed USB link.
stores:
  - generate: Music/Track {01..10}.mp3 3MB
steps:
  - fault * delay=50ms
  - fault * throttle=1MB/s
