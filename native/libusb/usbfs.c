// What the kernel does behind libusb's system calls: permission, claims, drivers and the checks on a transfer. Results
// are Linux's, as in usbip.h. MtpSim's server keeps the state, so that programs see each other's claims. A plain USB/IP
// server gives its device to one handle, which then needs only its own record.
#include "internal.h"

#include <errno.h>

// The default of usbcore.usbfs_memory_mb, and roughly what each URB costs beside its data.
enum { MAX_URB_MEMORY = 16 << 20, URB_OVERHEAD = 320 };
enum { REQUEST_TYPE = 0x60, VENDOR_REQUEST = 0x40, RECIPIENT = 0x1f };

static size_t urb_memory;

static bool is_held(libusb_device_handle *handle, int interface) {
  LOCK_SCOPE;
  return handle->claims[interface].is_held;
}

static void set_held(libusb_device_handle *handle, int interface, bool held) {
  LOCK_SCOPE;
  handle->claims[interface].is_held = held;
}

static int answer_alone(libusb_device_handle *handle, enum host_request code, int interface) {
  bool exists = find_active(handle->device, interface, ANY, ANY).interface;
  switch (code) {
  case HOST_CLAIM: return exists ? 0 : HOST_NO_ENTRY;
  case HOST_GET_DRIVER: return HOST_NO_DATA;
  case HOST_DETACH: return exists ? HOST_NO_DATA : HOST_INVALID;
  case HOST_ATTACH: return !exists ? HOST_INVALID : is_held(handle, interface) ? HOST_BUSY : 0;
  case HOST_MAY_CONFIGURE:
    for (int i = 0; i < MAX_INTERFACES; i++)
      if (is_held(handle, i)) return HOST_BUSY;
    return 0;
  default: return 0;
  }
}

// Returns the length of the reply, or a status. Programs print errno after a refusal, so it is set as an ioctl would.
static int ask(libusb_device_handle *handle, enum host_request code, int interface, char reply[HOST_REPLY_SIZE]) {
  int result = handle->connection.has_host ? request_host(handle, code, interface, reply)
                                           : answer_alone(handle, code, interface);
  if (result < 0) errno = -result;
  return result;
}

int usbfs_request(libusb_device_handle *handle, enum host_request code, int interface) {
  return ask(handle, code, interface, (char[HOST_REPLY_SIZE]){0});
}

// A plain server passes the request to its device, which knows no such request and stalls.
int usbfs_open(libusb_device_handle *handle) {
  int status = usbfs_request(handle, HOST_OPEN, 0);
  if (status != URB_STALLED) return status;
  handle->connection.has_host = false;
  return 0;
}

int usbfs_claim(libusb_device_handle *handle, int interface) {
  int status = usbfs_request(handle, HOST_CLAIM, interface);
  set_held(handle, interface, status == 0);
  return status;
}

// Linux ends an interface's transfers when it is released or its setting changes.
void usbfs_end_transfers(libusb_device_handle *handle, int interface, enum transfer_status status) {
  LOCK_SCOPE;
  for (struct urb *urb = handle->connection.in_flight; urb;) {
    bool affected = urb->interface == interface && !urb->is_stopped;
    if (affected) connection_stop(&handle->connection, urb, status);
    urb = affected ? handle->connection.in_flight : urb->next; // Stopping may change the list.
  }
  events_attend(handle);
}

int usbfs_release(libusb_device_handle *handle, int interface) {
  usbfs_end_transfers(handle, interface, LIBUSB_TRANSFER_NO_DEVICE);
  lock();
  int setting = handle->claims[interface].setting;
  handle->claims[interface].setting = 0;
  unlock();
  if (setting != 0) request(handle, (struct setup){TO_INTERFACE, SET_INTERFACE, 0, interface, 0}, NULL);
  set_held(handle, interface, false);
  return usbfs_request(handle, HOST_RELEASE, interface);
}

int usbfs_binding(libusb_device_handle *handle, int interface) {
  char name[HOST_REPLY_SIZE + 1] = "";
  int length = ask(handle, HOST_GET_DRIVER, interface, name);
  if (length < 0) return length == HOST_NO_DATA ? BOUND_TO_NOTHING : length;
  return strcmp(name, "usbfs") == 0 ? BOUND_TO_PROGRAM : BOUND_TO_DRIVER;
}

// A program that uses an interface without claiming it is given the claim, if nobody else has it.
int usbfs_use_interface(libusb_device_handle *handle, int interface) {
  if (interface >= MAX_INTERFACES) return HOST_INVALID;
  return is_held(handle, interface) ? 0 : usbfs_claim(handle, interface);
}

// Returns the number of the endpoint's interface, or a status.
int usbfs_use_endpoint(libusb_device_handle *handle, int endpoint) {
  if (endpoint & ~(DIRECTION_IN | ENDPOINT_NUMBER)) return HOST_INVALID;
  if (handle->device->configuration == 0) return HOST_UNCONFIGURED;
  struct place place = find_active(handle->device, ANY, ANY, endpoint);
  int status = place.endpoint ? usbfs_use_interface(handle, place.interface[2]) : HOST_NO_ENTRY;
  return status < 0 ? status : place.interface[2];
}

// A standard or class request to an interface or an endpoint needs the claim. Linux overlooks a wrong direction bit.
static int use_recipient(libusb_device_handle *handle, const uint8_t *setup) {
  int recipient = setup[0] & RECIPIENT, index = setup[4];
  if ((setup[0] & REQUEST_TYPE) == VENDOR_REQUEST) return 0;
  if (recipient == TO_INTERFACE) return usbfs_use_interface(handle, index);
  if (recipient != TO_ENDPOINT || (index & ~DIRECTION_IN) == 0) return 0;
  int result = usbfs_use_endpoint(handle, index);
  if (result == HOST_NO_ENTRY) result = usbfs_use_endpoint(handle, index ^ DIRECTION_IN);
  return result < 0 ? result : 0;
}

// `interface` is set to that of a bulk or interrupt transfer, which may use an interrupt endpoint but not the reverse.
int usbfs_admit(const struct transfer *transfer, int *interface) {
  libusb_device_handle *handle = transfer->handle;
  *interface = ANY;
  if (transfer->type == TYPE_CONTROL) {
    bool fits = transfer->length >= SETUP_SIZE && transfer->length - SETUP_SIZE >= le16(transfer->buffer + 6);
    return fits && !(transfer->endpoint & ~DIRECTION_IN) ? use_recipient(handle, transfer->buffer) : HOST_INVALID;
  }
  if ((*interface = usbfs_use_endpoint(handle, transfer->endpoint)) < 0) return *interface;
  LOCK_SCOPE;
  const uint8_t *endpoint =
      find_active(handle->device, *interface, handle->claims[*interface].setting, transfer->endpoint).endpoint;
  if (!endpoint) return HOST_NO_ENTRY;
  int type = endpoint[3] & ENDPOINT_TYPE;
  return type == transfer->type || type == TYPE_INTERRUPT ? 0 : HOST_INVALID;
}

bool usbfs_reserve_memory(struct urb *urb) {
  size_t size = URB_OVERHEAD + (size_t)urb->transfer.length;
  if (urb_memory + size > MAX_URB_MEMORY) return false;
  urb_memory += urb->memory = size;
  return true;
}

void usbfs_free_memory(struct urb *urb) {
  urb_memory -= urb->memory;
  urb->memory = 0;
}
