version: 1
description: The storage has 1 MiB free. Deleting one of its files makes room.
stores:
  - capacity: 64MiB
    generate: Movies/Clip {1..9}.mp4 7MiB
