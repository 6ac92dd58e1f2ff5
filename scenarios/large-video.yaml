version: 1
description: A video of 5 GiB, whose size fits neither ObjectInfo nor a USB container's length.
profile: android-phone
stores:
  - capacity: 128GB
    generate: DCIM/Camera/VID_0001.mp4 5GiB
