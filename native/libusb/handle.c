// An open device: its configuration, its interfaces and its standard requests.
#include "internal.h"

#include <unistd.h>

EXPORT int libusb_open(libusb_device *device, libusb_device_handle **result) {
  libusb_device_handle *handle = calloc(1, sizeof *handle);
  if (!handle) return LIBUSB_ERROR_NO_MEM;
  int error = server_import(device, &handle->connection);
  if (error) {
    free(handle);
    return error;
  }
  handle->device = libusb_ref_device(device);
  LOCK_SCOPE;
  APPEND(&device->context->handles, handle);
  events_attend(handle);
  *result = handle;
  return LIBUSB_SUCCESS;
}

EXPORT libusb_device_handle *libusb_open_device_with_vid_pid(libusb_context *context, uint16_t vendor,
                                                             uint16_t product) {
  libusb_device **devices, **each;
  if (libusb_get_device_list(context, &devices) < 0) return NULL;
  for (each = devices; *each; each++)
    if ((*each)->descriptor.idVendor == vendor && (*each)->descriptor.idProduct == product) break;
  libusb_device_handle *handle = NULL;
  if (*each) libusb_open(*each, &handle);
  libusb_free_device_list(devices, true);
  return handle;
}

// As in libusb, the transfers of a closed handle get no callback. A thread that is blocked in one is let go.
static void abandon(struct urb *urb) {
  for (struct urb *next; urb; urb = next) {
    next = urb->next;
    *urb = (struct urb){.transfer = urb->transfer};
    urb->transfer.handle = NULL;
    urb->transfer.status = LIBUSB_TRANSFER_NO_DEVICE;
    if (urb->transfer.callback == wake_caller) wake_caller(&urb->transfer);
  }
}

static void unclaim(struct claim *claim) {
  if (claim->held) close(claim->fd);
  *claim = (struct claim){0};
}

EXPORT void libusb_close(libusb_device_handle *handle) {
  if (!handle) return;
  libusb_context *context = handle->device->context;
  lock();
  REMOVE(&context->handles, handle);
  events_forget(handle);
  abandon(handle->connection.in_flight);
  abandon(handle->connection.finished);
  events_wake(context); // Programs rely on this to end their event thread.
  next_round(context);
  unlock();

  server_release(&handle->connection);
  for (int i = 0; i < MAX_INTERFACES; i++) unclaim(&handle->claims[i]);
  libusb_unref_device(handle->device);
  free(handle);
}

EXPORT libusb_device *libusb_get_device(libusb_device_handle *handle) { return handle->device; }

// Notices an unplugging even in a program that handles no events.
static bool is_gone(libusb_device_handle *handle) {
  LOCK_SCOPE;
  connection_receive(&handle->connection);
  events_attend(handle);
  return handle->connection.gone;
}

static int command(libusb_device_handle *handle, int recipient, int code, int value, int index) {
  return request(handle, (struct setup){recipient, code, value, index, 0}, NULL);
}

// Interfaces

static int check_interface(libusb_device_handle *handle, int interface) {
  if (interface < 0 || interface >= MAX_INTERFACES) return LIBUSB_ERROR_INVALID_PARAM;
  return is_gone(handle) ? LIBUSB_ERROR_NO_DEVICE : LIBUSB_SUCCESS;
}

int claim(libusb_device_handle *handle, int interface) {
  if (interface >= MAX_INTERFACES) return LIBUSB_ERROR_NOT_FOUND;
  if (handle->claims[interface].held) return LIBUSB_SUCCESS;
  if (!find_active(handle->device, interface, ANY, ANY).interface) return LIBUSB_ERROR_NOT_FOUND;
  int fd = server_reserve(handle->device, interface);
  if (fd < 0) return fd;
  handle->claims[interface] = (struct claim){.held = true, .fd = fd};
  return LIBUSB_SUCCESS;
}

EXPORT int libusb_claim_interface(libusb_device_handle *handle, int interface) {
  int error = check_interface(handle, interface);
  if (error) return error;
  LOCK_SCOPE;
  return claim(handle, interface);
}

static struct claim claim_of(libusb_device_handle *handle, int interface) {
  LOCK_SCOPE;
  return handle->claims[interface];
}

// Linux ends an interface's transfers when it is released or its setting changes.
static void cancel_transfers(libusb_device_handle *handle, int interface) {
  LOCK_SCOPE;
  for (struct urb *urb = handle->connection.in_flight; urb;) {
    bool affected = urb->interface == interface && !urb->stopped_as;
    if (affected) connection_stop(&handle->connection, urb, LIBUSB_TRANSFER_CANCELLED);
    urb = affected ? handle->connection.in_flight : urb->next; // Stopping may change the list.
  }
  events_attend(handle);
}

EXPORT int libusb_set_interface_alt_setting(libusb_device_handle *handle, int interface, int setting) {
  int error = setting < 0 || setting > UINT8_MAX ? LIBUSB_ERROR_INVALID_PARAM : check_interface(handle, interface);
  if (error) return error;
  if (!claim_of(handle, interface).held || !find_active(handle->device, interface, setting, ANY).interface)
    return LIBUSB_ERROR_NOT_FOUND;
  cancel_transfers(handle, interface);
  error = command(handle, TO_INTERFACE, SET_INTERFACE, setting, interface);
  // USB 2.0 §9.4.10: an interface with one setting may stall the request.
  if (error == LIBUSB_ERROR_PIPE && !find_active(handle->device, interface, 1, ANY).interface) error = LIBUSB_SUCCESS;
  LOCK_SCOPE;
  if (!error) handle->claims[interface].setting = setting;
  return error;
}

EXPORT int libusb_release_interface(libusb_device_handle *handle, int interface) {
  int error = check_interface(handle, interface);
  if (error) return error;
  struct claim claim = claim_of(handle, interface);
  if (!claim.held) return LIBUSB_ERROR_NOT_FOUND;
  cancel_transfers(handle, interface);
  if (claim.setting != 0) command(handle, TO_INTERFACE, SET_INTERFACE, 0, interface);
  LOCK_SCOPE;
  unclaim(&handle->claims[interface]);
  return LIBUSB_SUCCESS;
}

// The device

EXPORT int libusb_get_configuration(libusb_device_handle *handle, int *value) {
  if (is_gone(handle)) return LIBUSB_ERROR_NO_DEVICE;
  *value = handle->device->configuration;
  return LIBUSB_SUCCESS;
}

// By any handle of any process.
static bool has_claimed_interface(const libusb_device *device) {
  for (int interface = 0; interface < MAX_INTERFACES; interface++) {
    if (!find_active(device, interface, ANY, ANY).interface) continue;
    int fd = server_reserve(device, interface);
    if (fd == LIBUSB_ERROR_BUSY) return true;
    if (fd >= 0) close(fd);
  }
  return false;
}

EXPORT int libusb_set_configuration(libusb_device_handle *handle, int value) {
  if (value < -1 || value > UINT8_MAX) return LIBUSB_ERROR_INVALID_PARAM;
  if (is_gone(handle)) return LIBUSB_ERROR_NO_DEVICE;
  if (has_claimed_interface(handle->device)) return LIBUSB_ERROR_BUSY;
  if (value == -1) value = 0;
  if (value != 0 && !config_by_value(handle->device, value)) return LIBUSB_ERROR_NOT_FOUND;
  int error = command(handle, TO_DEVICE, SET_CONFIGURATION, value, 0);
  if (!error) handle->device->configuration = value;
  return error;
}

EXPORT int libusb_clear_halt(libusb_device_handle *handle, uint8_t endpoint) {
  if (!find_active(handle->device, ANY, ANY, endpoint).endpoint) return LIBUSB_ERROR_NOT_FOUND;
  return command(handle, TO_ENDPOINT, CLEAR_FEATURE, ENDPOINT_HALT, endpoint);
}

// USB/IP has no reset. Linux's server takes the request that a hub would be sent.
EXPORT int libusb_reset_device(libusb_device_handle *handle) {
  for (int i = 0; i < MAX_INTERFACES; i++) cancel_transfers(handle, i);
  int error = command(handle, TO_HUB_PORT, SET_FEATURE, PORT_RESET, 0);
  for (int i = 0; i < MAX_INTERFACES && !error; i++) {
    int setting = claim_of(handle, i).setting;
    if (setting != 0) error = command(handle, TO_INTERFACE, SET_INTERFACE, setting, i);
  }
  return error == LIBUSB_ERROR_NO_DEVICE ? LIBUSB_ERROR_NOT_FOUND : error;
}

// No kernel driver is ever bound.

EXPORT int libusb_kernel_driver_active(libusb_device_handle *handle, int interface) {
  return check_interface(handle, interface);
}

EXPORT int libusb_detach_kernel_driver(libusb_device_handle *handle, int interface) {
  int error = check_interface(handle, interface);
  return error ? error : LIBUSB_ERROR_NOT_FOUND;
}

EXPORT int libusb_attach_kernel_driver(libusb_device_handle *handle, int interface) {
  int error = check_interface(handle, interface);
  return error ? error : claim_of(handle, interface).held ? LIBUSB_ERROR_BUSY : LIBUSB_ERROR_NOT_FOUND;
}

EXPORT int libusb_set_auto_detach_kernel_driver(libusb_device_handle *handle, int enable) { return LIBUSB_SUCCESS; }
