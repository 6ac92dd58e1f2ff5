// usbfs's ioctls, with the checks and error numbers of Linux's drivers/usb/core/devio.c.
#include "supervisor.h"

#include <linux/usb/ch9.h>
#include <linux/usbdevice_fs.h>

// Not USBDEVFS_CAP_MMAP, which a proxy cannot give. Programs then use their own memory.
static const uint32_t capabilities = USBDEVFS_CAP_ZERO_PACKET | USBDEVFS_CAP_BULK_CONTINUATION |
                                     USBDEVFS_CAP_NO_PACKET_SIZE_LIM | USBDEVFS_CAP_BULK_SCATTER_GATHER |
                                     USBDEVFS_CAP_REAP_AFTER_DISCONNECT | USBDEVFS_CAP_DROP_PRIVILEGES |
                                     USBDEVFS_CAP_CONNINFO_EX;

#define TAKE_ARGUMENT(variable)                                                                                        \
  if (!copy_in(call, &(variable), call->args[2], sizeof(variable))) return -EFAULT

static int give_result(const struct call *call, const void *result, size_t size) {
  return copy_out(call, call->args[2], result, size) ? 0 : -EFAULT;
}

static int claim_by_request(struct node *node, const struct call *call) {
  unsigned interface;
  TAKE_ARGUMENT(interface);
  int error = claim_interface(node, interface);
  // An unconfigured device has no interface.
  return error == -EHOSTUNREACH ? -ENOENT : error;
}

static int release_interface(struct node *node, const struct call *call) {
  unsigned interface;
  TAKE_ARGUMENT(interface);
  if (interface >= MAX_INTERFACES) return -EINVAL;
  if (node->claimed >> interface & 1) end_claims(node, interface);
  return link_ask_host(node, HOST_RELEASE, interface, NULL);
}

// Returns the name's length.
static int driver_of(struct node *node, unsigned interface, char name[HOST_REPLY_SIZE]) {
  return interface < MAX_INTERFACES ? link_ask_host(node, HOST_GET_DRIVER, interface, name) : -ENODATA;
}

static int get_driver(struct node *node, const struct call *call) {
  struct usbdevfs_getdriver request;
  TAKE_ARGUMENT(request);
  int length = driver_of(node, request.interface, request.driver);
  return length < 0 ? length : give_result(call, &request, sizeof request);
}

static int detach_driver(struct node *node, unsigned interface) {
  end_claims(node, interface);
  return link_ask_host(node, HOST_DETACH, interface, NULL);
}

static int call_driver(struct node *node, const struct call *call) {
  struct usbdevfs_ioctl request;
  TAKE_ARGUMENT(request);
  if (node->has_dropped_privileges) return -EACCES;
  if ((unsigned)request.ifno >= MAX_INTERFACES || !find_interface(node, request.ifno, 0)) return -EINVAL;
  if (request.ioctl_code == USBDEVFS_DISCONNECT) return detach_driver(node, request.ifno);
  return request.ioctl_code == USBDEVFS_CONNECT ? link_ask_host(node, HOST_ATTACH, request.ifno, NULL) : -ENOTTY;
}

static int detach_and_claim(struct node *node, const struct call *call) {
  struct usbdevfs_disconnect_claim request;
  char driver[HOST_REPLY_SIZE];
  TAKE_ARGUMENT(request);
  if (request.interface >= MAX_INTERFACES || !find_interface(node, request.interface, 0)) return -EINVAL;
  if (driver_of(node, request.interface, driver) >= 0) {
    if (node->has_dropped_privileges) return -EACCES;
    bool is_named = strncmp(request.driver, driver, sizeof request.driver) == 0;
    if (request.flags & (is_named ? USBDEVFS_DISCONNECT_CLAIM_EXCEPT_DRIVER : USBDEVFS_DISCONNECT_CLAIM_IF_DRIVER))
      return -EBUSY;
    detach_driver(node, request.interface);
  }
  int error = claim_interface(node, request.interface);
  return error == -EHOSTUNREACH ? -EINVAL : error;
}

static int64_t set_interface(struct node *node, const struct call *call) {
  struct usbdevfs_setinterface request;
  TAKE_ARGUMENT(request);
  int error = use_interface(node, request.interface);
  if (error) return error;
  kill_transfers_on(node, request.interface, -ENOENT);
  if (!find_interface(node, request.interface, request.altsetting)) return -EINVAL;
  struct setup setup = {USB_RECIP_INTERFACE, USB_REQ_SET_INTERFACE, request.altsetting, request.interface, 0};
  return standard_request(node, call, setup);
}

// Both -1 and 0 unconfigure the device.
static int64_t set_configuration(struct node *node, const struct call *call) {
  int value;
  TAKE_ARGUMENT(value);
  int error = link_ask_host(node, HOST_MAY_CONFIGURE, 0, NULL);
  if (error) return error;
  if (value == -1) value = 0;
  if (value != 0 && !has_configuration(node, value)) return -EINVAL;
  return standard_request(node, call, (struct setup){USB_RECIP_DEVICE, USB_REQ_SET_CONFIGURATION, value, 0, 0});
}

// USBDEVFS_RESETEP resets only the host's data toggle, so it sends nothing.
static int64_t reset_endpoint(struct node *node, const struct call *call, bool clears_halt) {
  unsigned address;
  TAKE_ARGUMENT(address);
  int interface = use_endpoint(node, address);
  if (interface < 0 || !clears_halt) return interface < 0 ? interface : 0;
  return standard_request(node, call,
                          (struct setup){USB_RECIP_ENDPOINT, USB_REQ_CLEAR_FEATURE, USB_ENDPOINT_HALT, address, 0});
}

// usbfs as a driver does not survive a reset, so every program's claims end.
static int reset_device(struct node *node) {
  char driver[HOST_REPLY_SIZE];
  for (unsigned interface = 0; node->has_dropped_privileges && find_interface(node, interface, 0); interface++)
    if (!(node->claimed >> interface & 1) && driver_of(node, interface, driver) >= 0) return -EACCES;
  for (unsigned interface = 0; interface < MAX_INTERFACES; interface++) end_claims(node, interface);
  return link_reset_port(node);
}

static int drop_privileges(struct node *node, const struct call *call) {
  uint32_t allowed;
  TAKE_ARGUMENT(allowed);
  node->allowed_interfaces &= allowed;
  node->has_dropped_privileges = true;
  return 0;
}

static int set_disconnect_signal(struct node *node, const struct call *call) {
  struct usbdevfs_disconnectsignal request;
  TAKE_ARGUMENT(request);
  node->disconnect_signal = (struct completion_signal){call->thread, request.signr, (uintptr_t)request.context};
  return 0;
}

// The request's code holds the size that the program has room for.
static int describe_connection(const struct node *node, const struct call *call, size_t room) {
  struct usbdevfs_conninfo_ex info = {sizeof info, 1, node->address, node->speed, 1, {node->port}};
  if (room < sizeof info.size) return -EINVAL;
  return give_result(call, &info, room < sizeof info ? room : sizeof info);
}

int64_t node_ioctl(struct node *node, const struct call *call) {
  unsigned request = call->args[1];
  if (!node->may_write) return -EPERM;
  // The program may know of a killed thread that the loop has not noticed yet.
  expire_transfers(node);
  if (request == USBDEVFS_REAPURB || request == USBDEVFS_REAPURBNDELAY)
    return reap_urb(node, call, request == USBDEVFS_REAPURB);
  if (node->is_gone) return -ENODEV;
  switch (request) {
  case USBDEVFS_SUBMITURB: return submit_urb(node, call);
  case USBDEVFS_DISCARDURB: return discard_urb(node, call);
  case USBDEVFS_CONTROL: return control_transfer(node, call);
  case USBDEVFS_BULK: return bulk_transfer(node, call);
  case USBDEVFS_CLAIMINTERFACE: return claim_by_request(node, call);
  case USBDEVFS_RELEASEINTERFACE: return release_interface(node, call);
  case USBDEVFS_GETDRIVER: return get_driver(node, call);
  case USBDEVFS_IOCTL: return call_driver(node, call);
  case USBDEVFS_DISCONNECT_CLAIM: return detach_and_claim(node, call);
  case USBDEVFS_SETINTERFACE: return set_interface(node, call);
  case USBDEVFS_SETCONFIGURATION: return set_configuration(node, call);
  case USBDEVFS_CLEAR_HALT: return reset_endpoint(node, call, true);
  case USBDEVFS_RESETEP: return reset_endpoint(node, call, false);
  case USBDEVFS_RESET: return reset_device(node);
  case USBDEVFS_DROP_PRIVILEGES: return drop_privileges(node, call);
  case USBDEVFS_DISCSIGNAL: return set_disconnect_signal(node, call);
  case USBDEVFS_GET_CAPABILITIES: return give_result(call, &capabilities, sizeof capabilities);
  case USBDEVFS_GET_SPEED: return node->speed;
  case USBDEVFS_CONNECTINFO:
    return give_result(call, (unsigned[]){node->address, 0}, sizeof(struct usbdevfs_connectinfo));
  // The device is no hub, has no streams, and is never suspended.
  case USBDEVFS_CLAIM_PORT:
  case USBDEVFS_RELEASE_PORT:
  case USBDEVFS_ALLOC_STREAMS:
  case USBDEVFS_FREE_STREAMS: return copy_in(call, &(int){0}, call->args[2], sizeof(int)) ? -EINVAL : -EFAULT;
  case USBDEVFS_FORBID_SUSPEND:
  case USBDEVFS_ALLOW_SUSPEND: return 0;
  }
  bool asks_connection = (request & ~(_IOC_SIZEMASK << _IOC_SIZESHIFT)) == USBDEVFS_CONNINFO_EX(0);
  return asks_connection ? describe_connection(node, call, _IOC_SIZE(request)) : -ENOTTY;
}
