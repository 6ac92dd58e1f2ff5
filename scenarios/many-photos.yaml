version: 1
description: 10,000 photos in one folder.
profile: android-phone
stores:
  - capacity: 128GB
    generate: DCIM/Camera/IMG_{00001..10000}.jpg 3MB
