version: 1
description: The cable is pulled half way through the first copy, and plugged in again a second later.
stores:
  - generate: DCIM/100MTPSM/IMG_{0001..0005}.JPG 8MiB
steps:
  - on: [GetObject, GetPartialObject, GetPartialObject64, SendObject, SendPartialObject]
    at: 50%
    do:
      - unplug
      - sleep 1s
      - plug
