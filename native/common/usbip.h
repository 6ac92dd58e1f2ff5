// USB/IP 1.1.1, after Documentation/usb/usbip_protocol.rst of Linux. Every number is big-endian.
#pragma once

#include <stdint.h>

enum { USBIP_VERSION = 0x0111, OP_REQUEST = 0x8000, OP_IMPORT = 3, OP_DEVLIST = 5 };
enum { CMD_SUBMIT = 1, CMD_UNLINK = 2, RET_SUBMIT = 3, RET_UNLINK = 4 };
enum { URB_ZERO_PACKET = 0x40, URB_DIR_IN = 0x200 };

// MtpSim's own, on a Unix socket: see libusb/preview.c.
enum { URB_TAKES_PREVIEW = 0x40000000, LARGEST_PREVIEW = 512 * 1024 };

// MtpSim's own, on a Unix socket: requests for what a kernel would know, which never reach the device. Each is a
// CMD_SUBMIT to endpoint 0, IN, with this flag. Its setup packet has bmRequestType 0x80, the request in bRequest, the
// interface in wIndex and HOST_REPLY_SIZE in wLength. The reply comes at once. A connection's claims end with it, and a
// port reset ends everyone's. After losing a claim, a connection's transfers on that interface end with URB_SHUT_DOWN
// until it claims again. After a port reset, its next transfer makes that claim if the interface is free.
enum { URB_FOR_HOST = 0x20000000, HOST_REPLY_SIZE = 256 };
enum host_request {
  HOST_OPEN = 1,      // HOST_NO_ACCESS without permission.
  HOST_CLAIM,         // HOST_BUSY if another program or a driver has the interface; HOST_NO_ENTRY; HOST_UNCONFIGURED.
  HOST_RELEASE,       // HOST_INVALID if this connection does not have it; HOST_NO_ENTRY.
  HOST_GET_DRIVER,    // Gives the name with no NUL, "usbfs" for a program's claim; HOST_NO_DATA if there is none.
  HOST_DETACH,        // Unbinds a driver or a program; HOST_NO_DATA if there is none; HOST_INVALID; HOST_UNCONFIGURED.
  HOST_ATTACH,        // Gives one byte if a driver binds; HOST_BUSY if bound already; HOST_INVALID; HOST_UNCONFIGURED.
  HOST_MAY_CONFIGURE, // HOST_BUSY if any interface is bound.
};

// Statuses are the errno values of x86 Linux, whatever this machine's are.
enum {
  URB_KILLED = -2,
  URB_NO_DEVICE = -19,
  URB_STALLED = -32,
  URB_BABBLE = -75,
  URB_UNLINKED = -104,
  URB_SHUT_DOWN = -108,
};
enum {
  HOST_NO_ENTRY = -2,
  HOST_NO_ACCESS = -13,
  HOST_BUSY = -16,
  HOST_INVALID = -22,
  HOST_NO_DATA = -61,
  HOST_UNCONFIGURED = -113,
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
