// What needs a kernel's device node, a host controller's streams or Windows.
#include "internal.h"

EXPORT int libusb_wrap_sys_device(libusb_context *context, intptr_t node, libusb_device_handle **handle) {
  return LIBUSB_ERROR_NOT_SUPPORTED;
}

EXPORT int libusb_alloc_streams(libusb_device_handle *handle, uint32_t streams, uint8_t *endpoints, int count) {
  return LIBUSB_ERROR_NOT_SUPPORTED;
}

EXPORT int libusb_free_streams(libusb_device_handle *handle, uint8_t *endpoints, int count) {
  return LIBUSB_ERROR_NOT_SUPPORTED;
}

EXPORT uint8_t *libusb_dev_mem_alloc(libusb_device_handle *handle, size_t length) { return NULL; }

EXPORT int libusb_dev_mem_free(libusb_device_handle *handle, uint8_t *memory, size_t length) {
  return LIBUSB_ERROR_NOT_SUPPORTED;
}

EXPORT int libusb_endpoint_supports_raw_io(libusb_device_handle *handle, uint8_t endpoint) { return false; }

EXPORT int libusb_endpoint_set_raw_io(libusb_device_handle *handle, uint8_t endpoint, int enable) {
  return LIBUSB_ERROR_NOT_SUPPORTED;
}

EXPORT int libusb_get_max_raw_io_transfer_size(libusb_device_handle *handle, uint8_t endpoint) {
  return LIBUSB_ERROR_NOT_SUPPORTED;
}
