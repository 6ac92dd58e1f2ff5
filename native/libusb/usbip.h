// USB/IP 1.1.1, after Documentation/usb/usbip_protocol.rst of Linux. Every number is big-endian.
#pragma once

#include <stdint.h>

enum { USBIP_VERSION = 0x0111, OP_REQUEST = 0x8000, OP_IMPORT = 3, OP_DEVLIST = 5 };
enum { CMD_SUBMIT = 1, CMD_UNLINK = 2, RET_SUBMIT = 3, RET_UNLINK = 4 };
enum { URB_ZERO_PACKET = 0x40, URB_DIR_IN = 0x200 };

// MtpSim's own, on a Unix socket: see preview.c.
enum { URB_TAKES_PREVIEW = 0x40000000, LARGEST_PREVIEW = 512 * 1024 };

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
      uint32_t flags, length;
      uint32_t previewed_bytes_taken; // In place of start_frame, which only isochronous transfers have.
      uint32_t packet_count, interval;
      uint8_t setup[8];
    } submit;
    struct {
      uint32_t seqnum;
    } unlink;
    struct {
      uint32_t status, actual_length, start_frame, packet_count, error_count;
      uint32_t preview_length; // In place of padding.
    } reply;
  };
};

_Static_assert(sizeof(struct usbip_device) == 312 && sizeof(struct usbip_header) == 48, "no padding on the wire");
