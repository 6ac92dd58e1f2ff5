// String descriptors, in the device's first language.
#include "internal.h"

enum { MAX_UNITS = 126, REPLACEMENT_CHARACTER = 0xfffd };

// Returns the number of UTF-16 code units, or an error.
static int read_string(requester send, libusb_device_handle *handle, int index, uint16_t units[MAX_UNITS]) {
  uint8_t d[UINT8_MAX];
  int count = read_descriptor(send, handle, DESCRIPTOR_STRING, 0, 0, d, 4);
  if (count < 4) return count < 0 ? count : LIBUSB_ERROR_IO;
  count = read_descriptor(send, handle, DESCRIPTOR_STRING, index, le16(d + 2), d, sizeof d);
  if (count < 0) return count;
  if (d[0] < 2 || d[0] > count) return LIBUSB_ERROR_IO;
  count = d[0] / 2 - 1;
  for (int i = 0; i < count; i++) units[i] = le16(d + 2 + 2 * i);
  return count;
}

EXPORT int libusb_get_string_descriptor_ascii(libusb_device_handle *handle, uint8_t index, uint8_t *text,
                                              int capacity) {
  if (index == 0 || !text || capacity <= 0) return LIBUSB_ERROR_INVALID_PARAM;
  uint16_t units[MAX_UNITS];
  int count = read_string(request_with_events, handle, index, units);
  if (count < 0) return count;
  if (count >= capacity) count = capacity - 1;
  for (int i = 0; i < count; i++) text[i] = units[i] < 0x80 ? units[i] : '?';
  text[count] = '\0';
  return count;
}

// Keeps as many whole characters as fit. Returns the length with the terminator.
static int to_utf8(const uint16_t *units, int count, char *text, int capacity) {
  static const uint8_t lead[] = {0x00, 0xc0, 0xe0, 0xf0};
  int length = 0;
  for (int i = 0; i < count; i++) {
    uint32_t point = units[i];
    if ((point & 0xfc00) == 0xd800 && i + 1 < count && (units[i + 1] & 0xfc00) == 0xdc00)
      point = 0x10000 + ((point & 0x3ff) << 10 | (units[++i] & 0x3ff));
    else if ((point & 0xf800) == 0xd800) point = REPLACEMENT_CHARACTER;
    int trailing = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    if (length + trailing + 1 >= capacity) break;
    text[length++] = lead[trailing] | point >> 6 * trailing;
    while (trailing--) text[length++] = 0x80 | (point >> 6 * trailing & 0x3f);
  }
  text[length] = '\0';
  return length + 1;
}

// For a device that need not be open. Without a buffer, it only measures.
static int fetch_string(libusb_device *device, int index, char *text, int capacity) {
  if (capacity <= 0) return LIBUSB_ERROR_INVALID_PARAM;
  if (index == 0) return LIBUSB_ERROR_NOT_FOUND;
  libusb_device_handle visit = {.device = device};
  int error = server_import(device, &visit.connection);
  if (error) return error;
  uint16_t units[MAX_UNITS];
  int count = read_string(request, &visit, index, units);
  server_release(&visit.connection);
  if (count < 0) return count;
  char spare[3 * MAX_UNITS + 1];
  return text ? to_utf8(units, count, text, capacity) : to_utf8(units, count, spare, sizeof spare);
}

EXPORT int libusb_get_device_string(libusb_device *device, unsigned which, char *text, int capacity) {
  const struct device_descriptor *d = &device->descriptor;
  uint8_t indexes[] = {d->iManufacturer, d->iProduct, d->iSerialNumber};
  return which < sizeof indexes ? fetch_string(device, indexes[which], text, capacity) : LIBUSB_ERROR_INVALID_PARAM;
}

// Value 0 stands for the active configuration.
static const struct descriptors *config_named(libusb_device *device, int value) {
  return config_by_value(device, value ? value : device->configuration);
}

EXPORT int libusb_get_config_string(libusb_device *device, uint8_t value, char *text, int capacity) {
  const struct descriptors *config = config_named(device, value);
  return config ? fetch_string(device, config->next[6], text, capacity) : LIBUSB_ERROR_NOT_FOUND;
}

EXPORT int libusb_get_interface_string(libusb_device *device, uint8_t value, uint8_t interface, uint8_t setting,
                                       char *text, int capacity) {
  struct place place = find_in_config(config_named(device, value), interface, setting, ANY);
  return place.interface ? fetch_string(device, place.interface[8], text, capacity) : LIBUSB_ERROR_NOT_FOUND;
}
