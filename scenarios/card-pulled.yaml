version: 1
description: The memory card is pulled half way through the first copy to or from it.
stores:
  - description: Memory card
    removable: true
    generate: DCIM/100MTPSM/IMG_{0001..0005}.JPG 8MiB
steps:
  - on: [GetObject, GetPartialObject, GetPartialObject64, SendObject, SendPartialObject]
    at: 50%
    do: eject
