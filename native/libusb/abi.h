// What a program compiled for libusb 1.0 expects: the values of constants and the layout of structures.
// Prototypes are not repeated here. Each function of the API is marked EXPORT where it is defined.
#pragma once

#include <stdint.h>

#define EXPORT __attribute__((visibility("default")))

typedef struct libusb_context libusb_context;
typedef struct libusb_device libusb_device;
typedef struct libusb_device_handle libusb_device_handle;

enum {
  LIBUSB_SUCCESS = 0,
  LIBUSB_ERROR_IO = -1,
  LIBUSB_ERROR_INVALID_PARAM = -2,
  LIBUSB_ERROR_ACCESS = -3,
  LIBUSB_ERROR_NO_DEVICE = -4,
  LIBUSB_ERROR_NOT_FOUND = -5,
  LIBUSB_ERROR_BUSY = -6,
  LIBUSB_ERROR_TIMEOUT = -7,
  LIBUSB_ERROR_OVERFLOW = -8,
  LIBUSB_ERROR_PIPE = -9,
  LIBUSB_ERROR_INTERRUPTED = -10,
  LIBUSB_ERROR_NO_MEM = -11,
  LIBUSB_ERROR_NOT_SUPPORTED = -12,
  LIBUSB_ERROR_OTHER = -99,
};

// Transfers

enum { TYPE_CONTROL, TYPE_ISOCHRONOUS, TYPE_BULK, TYPE_INTERRUPT, TYPE_BULK_STREAM };
enum { FLAG_SHORT_NOT_OK = 1, FLAG_FREE_BUFFER = 2, FLAG_FREE_TRANSFER = 4, FLAG_ADD_ZERO_PACKET = 8 };
enum { ISO_PACKET_DESCRIPTOR_SIZE = 12 };

enum transfer_status {
  LIBUSB_TRANSFER_COMPLETED,
  LIBUSB_TRANSFER_ERROR,
  LIBUSB_TRANSFER_TIMED_OUT,
  LIBUSB_TRANSFER_CANCELLED,
  LIBUSB_TRANSFER_STALL,
  LIBUSB_TRANSFER_NO_DEVICE,
  LIBUSB_TRANSFER_OVERFLOW,
};

struct transfer {
  libusb_device_handle *handle;
  uint8_t flags, endpoint, type;
  unsigned timeout_ms;
  enum transfer_status status;
  int length, actual_length;
  void (*callback)(struct transfer *);
  void *user_data;
  uint8_t *buffer;
  int iso_packet_count; // Their descriptors follow.
};

// Contexts and events

enum { LOG_NONE, LOG_ERROR, LOG_WARNING, LOG_INFO, LOG_DEBUG };
enum { LOG_TO_GLOBAL_CALLBACK = 1, LOG_TO_CONTEXT_CALLBACK = 2 };
enum { OPTION_LOG_LEVEL, OPTION_USE_USBDK, OPTION_NO_DEVICE_DISCOVERY, OPTION_LOG_CALLBACK };
enum { CAN_REPORT_CAPABILITIES = 0, CAN_HOTPLUG = 1, CAN_ACCESS_HID = 0x100, CAN_DETACH_DRIVER = 0x101 };
enum { SPEED_UNKNOWN, SPEED_LOW, SPEED_FULL, SPEED_HIGH, SPEED_SUPER, SPEED_SUPER_PLUS };
enum { HOTPLUG_ARRIVED = 1, HOTPLUG_LEFT = 2 };
enum { HOTPLUG_ENUMERATE = 1 };
enum { ANY = -1 };

typedef void (*log_callback)(libusb_context *, int level, const char *line);
typedef int (*hotplug_callback)(libusb_context *, libusb_device *, int event, void *user_data);

struct init_option {
  int option;
  union {
    int number;
    log_callback callback;
  };
};

struct version {
  uint16_t major, minor, micro, nano;
  const char *candidate, *description;
};

struct poll_source {
  int fd;
  short events;
};

// Descriptors, in the host's byte order. Fields have their names from chapter 9 of the USB specification.

struct device_descriptor {
  uint8_t bLength, bDescriptorType;
  uint16_t bcdUSB;
  uint8_t bDeviceClass, bDeviceSubClass, bDeviceProtocol, bMaxPacketSize0;
  uint16_t idVendor, idProduct, bcdDevice;
  uint8_t iManufacturer, iProduct, iSerialNumber, bNumConfigurations;
};

// The descriptors that follow a standard one, unparsed.
struct extra {
  const uint8_t *bytes;
  int length;
};

struct endpoint_descriptor {
  uint8_t bLength, bDescriptorType, bEndpointAddress, bmAttributes;
  uint16_t wMaxPacketSize;
  uint8_t bInterval, bRefresh, bSynchAddress;
  struct extra extra;
};

struct interface_descriptor {
  uint8_t bLength, bDescriptorType, bInterfaceNumber, bAlternateSetting, bNumEndpoints;
  uint8_t bInterfaceClass, bInterfaceSubClass, bInterfaceProtocol, iInterface;
  struct endpoint_descriptor *endpoints;
  struct extra extra;
};

struct interface {
  struct interface_descriptor *settings;
  int setting_count;
};

struct config_descriptor {
  uint8_t bLength, bDescriptorType;
  uint16_t wTotalLength;
  uint8_t bNumInterfaces, bConfigurationValue, iConfiguration, bmAttributes, bMaxPower;
  struct interface *interfaces;
  struct extra extra;
};

struct associations {
  uint8_t (*descriptors)[8];
  int count;
};

struct companion_descriptor {
  uint8_t bLength, bDescriptorType, bMaxBurst, bmAttributes;
  uint16_t wBytesPerInterval;
};

struct bos_descriptor {
  uint8_t bLength, bDescriptorType;
  uint16_t wTotalLength;
  uint8_t bNumDeviceCaps;
  const uint8_t *capabilities[];
};

struct usb2_capability {
  uint8_t bLength, bDescriptorType, bDevCapabilityType;
  uint32_t bmAttributes;
};

struct superspeed_capability {
  uint8_t bLength, bDescriptorType, bDevCapabilityType, bmAttributes;
  uint16_t wSpeedsSupported;
  uint8_t bFunctionalitySupport, bU1DevExitLat;
  uint16_t wU2DevExitLat;
};

struct superspeed_plus_capability {
  uint8_t sublink_count, speed_id_count, min_speed_id, min_rx_lanes, min_tx_lanes;
  struct sublink {
    uint8_t speed_id;
    int exponent, asymmetric, transmit, protocol;
    uint16_t mantissa;
  } sublinks[];
};
