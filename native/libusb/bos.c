// The binary device object store and its capabilities: USB 3.2 §9.6.2.
#include "internal.h"

enum { USB2_EXTENSION = 2, SUPERSPEED = 3, CONTAINER_ID = 4, PLATFORM = 5, SUPERSPEED_PLUS = 10 };
enum {
  USB2_EXTENSION_SIZE = 7,
  SUPERSPEED_SIZE = 10,
  WITH_UUID_SIZE = 20,
  SUPERSPEED_PLUS_SIZE = 12,
  SUBLINK_SIZE = 4
};

static struct bos_descriptor *parse_bos(struct descriptors source) {
  size_t length = source.end - source.next, promised = source.next[4];
  struct bos_descriptor *bos = calloc(1, sizeof *bos + promised * sizeof *bos->capabilities + length);
  if (!bos) return NULL;
  const uint8_t *copy = memcpy(bos->capabilities + promised, source.next, length);
  struct descriptors run = {copy, copy + length};
  const uint8_t *d = next_descriptor(&run);
  bos->bLength = d[0];
  bos->bDescriptorType = d[1];
  bos->wTotalLength = le16(d + 2);
  while (bos->bNumDeviceCaps < promised && (d = next_descriptor(&run)))
    if (is_descriptor(d, DESCRIPTOR_CAPABILITY, CAPABILITY_SIZE)) bos->capabilities[bos->bNumDeviceCaps++] = d;
  return bos;
}

EXPORT int libusb_get_bos_descriptor(libusb_device_handle *handle, struct bos_descriptor **result) {
  struct descriptors set;
  int error = read_descriptor_set(request_with_events, handle, DESCRIPTOR_BOS, 0, BOS_SIZE, &set);
  if (error) return error;
  *result = parse_bos(set);
  free((void *)set.next);
  return *result ? LIBUSB_SUCCESS : LIBUSB_ERROR_NO_MEM;
}

static int check_capability(const uint8_t *capability, int type, int least_size) {
  if (capability[2] != type) return LIBUSB_ERROR_INVALID_PARAM;
  return capability[0] < least_size ? LIBUSB_ERROR_IO : LIBUSB_SUCCESS;
}

static int hand_out(const void *value, size_t size, void **result) {
  if (!(*result = malloc(size))) return LIBUSB_ERROR_NO_MEM;
  memcpy(*result, value, size);
  return LIBUSB_SUCCESS;
}

EXPORT int libusb_get_usb_2_0_extension_descriptor(libusb_context *context, const uint8_t *d, void **result) {
  int error = check_capability(d, USB2_EXTENSION, USB2_EXTENSION_SIZE);
  if (error) return error;
  struct usb2_capability value = {d[0], d[1], d[2], le32(d + 3)};
  return hand_out(&value, sizeof value, result);
}

EXPORT int libusb_get_ss_usb_device_capability_descriptor(libusb_context *context, const uint8_t *d, void **result) {
  int error = check_capability(d, SUPERSPEED, SUPERSPEED_SIZE);
  if (error) return error;
  struct superspeed_capability value = {d[0], d[1], d[2], d[3], le16(d + 4), d[6], d[7], le16(d + 8)};
  return hand_out(&value, sizeof value, result);
}

// These two are all bytes, so their structures are the descriptors themselves.

EXPORT int libusb_get_container_id_descriptor(libusb_context *context, const uint8_t *d, void **result) {
  int error = check_capability(d, CONTAINER_ID, WITH_UUID_SIZE);
  return error ? error : hand_out(d, d[0], result);
}

EXPORT int libusb_get_platform_descriptor(libusb_context *context, const uint8_t *d, void **result) {
  int error = check_capability(d, PLATFORM, WITH_UUID_SIZE);
  return error ? error : hand_out(d, d[0], result);
}

EXPORT int libusb_get_ssplus_usb_device_capability_descriptor(libusb_context *context, const uint8_t *d,
                                                              void **result) {
  int error = check_capability(d, SUPERSPEED_PLUS, SUPERSPEED_PLUS_SIZE);
  if (error) return error;
  int count = (d[4] & 0x1f) + 1;
  if (d[0] < SUPERSPEED_PLUS_SIZE + count * SUBLINK_SIZE) return LIBUSB_ERROR_IO;
  struct superspeed_plus_capability *value = malloc(sizeof *value + count * sizeof *value->sublinks);
  if (!value) return LIBUSB_ERROR_NO_MEM;
  *value = (struct superspeed_plus_capability){count, (le16(d + 4) >> 5 & 15) + 1, d[8] & 15, d[9] & 15, d[9] >> 4};
  for (int i = 0; i < count; i++) {
    uint32_t bits = le32(d + SUPERSPEED_PLUS_SIZE + i * SUBLINK_SIZE);
    value->sublinks[i] =
        (struct sublink){bits & 15, bits >> 4 & 3, bits >> 6 & 1, bits >> 7 & 1, bits >> 14 & 3, bits >> 16};
  }
  *result = value;
  return LIBUSB_SUCCESS;
}

EXPORT void libusb_free_bos_descriptor(void *descriptor) { free(descriptor); }
EXPORT void libusb_free_usb_2_0_extension_descriptor(void *descriptor) { free(descriptor); }
EXPORT void libusb_free_ss_usb_device_capability_descriptor(void *descriptor) { free(descriptor); }
EXPORT void libusb_free_ssplus_usb_device_capability_descriptor(void *descriptor) { free(descriptor); }
EXPORT void libusb_free_container_id_descriptor(void *descriptor) { free(descriptor); }
EXPORT void libusb_free_platform_descriptor(void *descriptor) { free(descriptor); }
