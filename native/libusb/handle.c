// An open device: its configuration, its interfaces and its standard requests.
#include "internal.h"

#include <errno.h>

EXPORT int libusb_open(libusb_device *device, libusb_device_handle **result) {
  libusb_device_handle *handle = calloc(1, sizeof *handle);
  if (!handle) return LIBUSB_ERROR_NO_MEM;
  handle->device = device;
  int error = server_import(device, &handle->connection);
  int status = error ? 0 : usbfs_open(handle);
  if (status < 0) {
    server_release(&handle->connection);
    error = status == HOST_NO_ACCESS ? LIBUSB_ERROR_ACCESS : LIBUSB_ERROR_NO_DEVICE;
    if (error == LIBUSB_ERROR_ACCESS) log_line(device->context, LOG_ERROR, "no permission to open the device");
    errno = -status;
  }
  if (error) {
    free(handle);
    return error;
  }
  libusb_ref_device(device);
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
    usbfs_free_memory(urb);
    *urb = (struct urb){.transfer = urb->transfer};
    urb->transfer.handle = NULL;
    urb->transfer.status = LIBUSB_TRANSFER_NO_DEVICE;
    if (urb->transfer.callback == wake_caller) wake_caller(&urb->transfer);
  }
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

// libusb names a few of each system call's errors, and calls the rest OTHER.
static int unnamed_error(int status) { return status == URB_NO_DEVICE ? LIBUSB_ERROR_NO_DEVICE : LIBUSB_ERROR_OTHER; }

static int command(libusb_device_handle *handle, int recipient, int code, int value, int index) {
  return request(handle, (struct setup){recipient, code, value, index, 0}, NULL);
}

static int command_error(int error) { return !error || error == LIBUSB_ERROR_NO_DEVICE ? error : LIBUSB_ERROR_OTHER; }

static bool is_interface_number(int interface) { return interface >= 0 && interface < MAX_INTERFACES; }

static int check_interface(libusb_device_handle *handle, int interface) {
  if (!is_interface_number(interface)) return LIBUSB_ERROR_INVALID_PARAM;
  return is_gone(handle) ? LIBUSB_ERROR_NO_DEVICE : LIBUSB_SUCCESS;
}

// Kernel drivers. To libusb, another program's claim is not one.

EXPORT int libusb_kernel_driver_active(libusb_device_handle *handle, int interface) {
  int error = check_interface(handle, interface);
  if (error) return error;
  int binding = usbfs_binding(handle, interface);
  return binding < 0 ? unnamed_error(binding) : binding == BOUND_TO_DRIVER;
}

static int driver_error(int status) {
  switch (status) {
  case HOST_NO_DATA: return LIBUSB_ERROR_NOT_FOUND;
  case HOST_INVALID: return LIBUSB_ERROR_INVALID_PARAM;
  case HOST_BUSY: return LIBUSB_ERROR_BUSY;
  default: return unnamed_error(status);
  }
}

EXPORT int libusb_detach_kernel_driver(libusb_device_handle *handle, int interface) {
  int error = check_interface(handle, interface);
  if (error) return error;
  if (usbfs_binding(handle, interface) == BOUND_TO_PROGRAM) return LIBUSB_ERROR_NOT_FOUND;
  int status = usbfs_request(handle, HOST_DETACH, interface);
  return status < 0 ? driver_error(status) : LIBUSB_SUCCESS;
}

EXPORT int libusb_attach_kernel_driver(libusb_device_handle *handle, int interface) {
  int error = check_interface(handle, interface);
  if (error) return error;
  int bound = usbfs_request(handle, HOST_ATTACH, interface);
  return bound < 0 ? driver_error(bound) : bound ? LIBUSB_SUCCESS : LIBUSB_ERROR_NOT_FOUND;
}

EXPORT int libusb_set_auto_detach_kernel_driver(libusb_device_handle *handle, int enable) {
  handle->detaches_drivers = enable;
  return LIBUSB_SUCCESS;
}

// Interfaces

static bool is_claimed(libusb_device_handle *handle, int interface) {
  LOCK_SCOPE;
  return handle->claims[interface].is_claimed;
}

static void set_claimed(libusb_device_handle *handle, int interface, bool claimed) {
  LOCK_SCOPE;
  handle->claims[interface].is_claimed = claimed;
}

static int claim(libusb_device_handle *handle, int interface) {
  int status = usbfs_claim(handle, interface);
  if (status == HOST_NO_ENTRY || status == HOST_UNCONFIGURED) return LIBUSB_ERROR_NOT_FOUND;
  return status == HOST_BUSY ? LIBUSB_ERROR_BUSY : status < 0 ? unnamed_error(status) : LIBUSB_SUCCESS;
}

// Any program's claim refuses this, even one that the handle itself was given for a transfer.
static int detach_and_claim(libusb_device_handle *handle, int interface) {
  int binding = usbfs_binding(handle, interface);
  if (binding == BOUND_TO_PROGRAM) {
    errno = EBUSY;
    return LIBUSB_ERROR_BUSY;
  }
  if (binding == BOUND_TO_DRIVER) usbfs_request(handle, HOST_DETACH, interface);
  int error = claim(handle, interface);
  return error == LIBUSB_ERROR_NOT_FOUND ? LIBUSB_ERROR_INVALID_PARAM : error;
}

EXPORT int libusb_claim_interface(libusb_device_handle *handle, int interface) {
  int error = check_interface(handle, interface);
  if (error || is_claimed(handle, interface)) return error;
  error = (handle->detaches_drivers ? detach_and_claim : claim)(handle, interface);
  if (!error) set_claimed(handle, interface, true);
  return error;
}

EXPORT int libusb_release_interface(libusb_device_handle *handle, int interface) {
  if (!is_interface_number(interface)) return LIBUSB_ERROR_INVALID_PARAM;
  if (!is_claimed(handle, interface)) return LIBUSB_ERROR_NOT_FOUND;
  int status = is_gone(handle) ? URB_NO_DEVICE : usbfs_release(handle, interface);
  if (status < 0) return unnamed_error(status);
  set_claimed(handle, interface, false);
  if (handle->detaches_drivers) usbfs_request(handle, HOST_ATTACH, interface);
  return LIBUSB_SUCCESS;
}

EXPORT int libusb_set_interface_alt_setting(libusb_device_handle *handle, int interface, int setting) {
  int error = setting < 0 || setting > UINT8_MAX ? LIBUSB_ERROR_INVALID_PARAM : check_interface(handle, interface);
  if (error) return error;
  if (!is_claimed(handle, interface)) return LIBUSB_ERROR_NOT_FOUND;
  int status = usbfs_use_interface(handle, interface);
  if (status < 0) return unnamed_error(status);
  // libusb reports a transfer that the kernel has killed as complete, with whatever it had moved.
  usbfs_end_transfers(handle, interface, LIBUSB_TRANSFER_COMPLETED);
  if (!find_active(handle->device, interface, setting, ANY).interface) return LIBUSB_ERROR_NOT_FOUND;
  error = command(handle, TO_INTERFACE, SET_INTERFACE, setting, interface);
  // USB 2.0 §9.4.10: an interface with one setting may stall the request.
  if (error == LIBUSB_ERROR_PIPE && !find_active(handle->device, interface, 1, ANY).interface) error = LIBUSB_SUCCESS;
  LOCK_SCOPE;
  if (!error) handle->claims[interface].setting = setting;
  return command_error(error);
}

// The device

EXPORT int libusb_get_configuration(libusb_device_handle *handle, int *value) {
  if (is_gone(handle)) return LIBUSB_ERROR_NO_DEVICE;
  *value = handle->device->configuration;
  return LIBUSB_SUCCESS;
}

EXPORT int libusb_set_configuration(libusb_device_handle *handle, int value) {
  if (value < -1 || value > UINT8_MAX) return LIBUSB_ERROR_INVALID_PARAM;
  if (is_gone(handle)) return LIBUSB_ERROR_NO_DEVICE;
  int status = usbfs_request(handle, HOST_MAY_CONFIGURE, 0);
  if (status < 0) return status == HOST_BUSY ? LIBUSB_ERROR_BUSY : unnamed_error(status);
  if (value == -1) value = 0;
  if (value != 0 && !config_by_value(handle->device, value)) return LIBUSB_ERROR_NOT_FOUND;
  int error = command(handle, TO_DEVICE, SET_CONFIGURATION, value, 0);
  if (!error) handle->device->configuration = value;
  return command_error(error);
}

EXPORT int libusb_clear_halt(libusb_device_handle *handle, uint8_t endpoint) {
  int result = is_gone(handle) ? URB_NO_DEVICE : usbfs_use_endpoint(handle, endpoint);
  if (result < 0) return result == HOST_NO_ENTRY ? LIBUSB_ERROR_NOT_FOUND : unnamed_error(result);
  return command_error(command(handle, TO_ENDPOINT, CLEAR_FEATURE, ENDPOINT_HALT, endpoint));
}

// A reset ends every claim, and would hand the interfaces to the kernel's drivers. So libusb lets go of its own first,
// and takes them again. USB/IP has no reset: Linux's server takes the request that a hub would be sent.
EXPORT int libusb_reset_device(libusb_device_handle *handle) {
  for (int i = 0; i < MAX_INTERFACES; i++)
    if (is_claimed(handle, i)) usbfs_release(handle, i);
    else usbfs_end_transfers(handle, i, LIBUSB_TRANSFER_NO_DEVICE);
  int error = command(handle, TO_HUB_PORT, SET_FEATURE, PORT_RESET, 0);
  if (error) return error == LIBUSB_ERROR_NO_DEVICE ? LIBUSB_ERROR_NOT_FOUND : LIBUSB_ERROR_OTHER;
  for (int i = 0; i < MAX_INTERFACES; i++) {
    lock();
    handle->claims[i].is_held = false;
    unlock();
    if (!is_claimed(handle, i) || detach_and_claim(handle, i) == LIBUSB_SUCCESS) continue;
    set_claimed(handle, i, false);
    error = LIBUSB_ERROR_NOT_FOUND;
  }
  return error;
}
