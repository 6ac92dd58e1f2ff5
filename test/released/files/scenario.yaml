# Every key.
version: 1
description: The first download is refused, and the card goes during the third.
profile: android-phone
quirks: [capture-complete-missing]
seed: 7
strict: true
stores:
  - id: 0x00030001
    mode: ephemeral
    root: config/photos
    capacity: 1GB
    description: Phone
    allowFormat: true
    files:
      Download/a.txt: hello
  - removable: true
    generate: ['DCIM/IMG_{1..2}.JPG 1KB']
    files:
      big.bin: { size: 2MB }
steps:
  - fault GetObject respond=DeviceBusy times=1
  - on: GetObject response=OK
    at: response
    do: add Download/b.txt new
  - on: [GetObjectInfo, GetStorageInfo]
    nth: 2
    at: request
    do: [add Download/c.txt third, sleep 1ms]
  - on: GetObject path=big.bin
    at: 50%
    do: eject 1
  - after: 1ms
    do: store 0 description=Later
expect:
  - GetObject path=Download/a.txt
  - transaction: GetObject path=Download/a.txt response=OK
    after: GetObject response=DeviceBusy
    times: 1
  - transaction: GetObject
    min: 3
    max: 3
  - file: Download/b.txt
    text: new
  - file: Download/c.txt
    size: 5
  - file: Download/a.txt
    sha256: 2cf24dba5fb0a30e26e83b2ac5b9e29e1b161e5c1fa7425e73043362938b9824
  - file: Download/d.txt
    exists: false
