// What the system's header lacks if it is as old as Debian 12's.
#include "scenario.h"

#if LIBUSB_API_VERSION < 0x0100010A
struct libusb_init_option {
  int option;
  void *value;
};
struct libusb_interface_association_descriptor_array {
  const void *iad;
  int length;
};
struct libusb_platform_descriptor;
int libusb_init_context(libusb_context **, const struct libusb_init_option *, int);
int libusb_get_max_alt_packet_size(libusb_device *, int, int, unsigned char);
int libusb_get_active_interface_association_descriptors(libusb_device *,
                                                        struct libusb_interface_association_descriptor_array **);
void libusb_free_interface_association_descriptors(void *);
int libusb_get_platform_descriptor(libusb_context *, void *, struct libusb_platform_descriptor **);
void libusb_free_platform_descriptor(void *);
#endif

#ifndef LIBUSB_BT_SSPLUS_USB_DEVICE_CAPABILITY_SIZE
struct libusb_ssplus_usb_device_capability_descriptor {
  uint8_t numSublinkSpeedAttributes, numSublinkSpeedIDs, ssid, minRxLaneCount, minTxLaneCount;
  struct libusb_ssplus_sublink_attribute {
    uint8_t ssid;
    int exponent, type, direction, protocol;
    uint16_t mantissa;
  } sublinkSpeedAttributes[];
};
int libusb_get_ssplus_usb_device_capability_descriptor(libusb_context *, void *,
                                                       struct libusb_ssplus_usb_device_capability_descriptor **);
void libusb_free_ssplus_usb_device_capability_descriptor(void *);
#endif

#if LIBUSB_API_VERSION < 0x0100010C
int libusb_get_device_string(libusb_device *, int, char *, int);
#endif

unsigned long libusb_get_session_data(libusb_device *);
int libusb_get_config_string(libusb_device *, uint8_t, char *, int);
int libusb_get_interface_string(libusb_device *, uint8_t, uint8_t, uint8_t, char *, int);
