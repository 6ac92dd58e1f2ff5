version: 1
description: A locked phone shows no storage. Two seconds after the initiator has looked, its owner unlocks it.
profile: android-phone
stores:
  - files:
      Download/hello.txt: Hello from an unlocked phone.
    generate: DCIM/Camera/IMG_{0001..0003}.jpg 200KB
steps:
  - lock
  - on: GetStorageIDs
    at: response
    after: 2s
    do: unlock
