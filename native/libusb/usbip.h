// USB/IP 1.1.1, after Documentation/usb/usbip_protocol.rst of Linux. Every number is big-endian.
#pragma once

#include <stdint.h>

enum { USBIP_VERSION = 0x0111, OP_REQUEST = 0x8000, OP_IMPORT = 3, OP_DEVLIST = 5 };
enum { CMD_SUBMIT = 1, CMD_UNLINK = 2, RET_SUBMIT = 3, RET_UNLINK = 4 };
enum { URB_ZERO_PACKET = 0x40, URB_DIR_IN = 0x200 };

// Statuses are the errno values of x86 Linux, whatever this machine's are.
enum {
  URB_KILLED = -2,
  URB_NO_DEVICE = -19,
  URB_STALLED = -32,
  URB_BABBLE = -75,
  URB_UNLINKED = -104,
  URB_SHUT_DOWN = -108,
};

struct usbip_operation {
  uint16_t version, code;
  uint32_t status;
};

struct usbip_device {
  char path[256], busid[32];
  uint32_t busnum, devnum, speed;
  uint16_t idVendor, idProduct, bcdDevice;
  uint8_t bDeviceClass, bDeviceSubClass, bDeviceProtocol, bConfigurationValue, bNumConfigurations, bNumInterfaces;
};

struct usbip_header {
  uint32_t command, seqnum, devid, direction, endpoint;
  union {
    struct {
      uint32_t flags, length, start_frame, packet_count, interval;
      uint8_t setup[8];
    } submit;
    struct {
      uint32_t seqnum;
    } unlink;
    struct {
      uint32_t status, actual_length;
    } reply;
  };
};

_Static_assert(sizeof(struct usbip_device) == 312 && sizeof(struct usbip_header) == 48, "no padding on the wire");
