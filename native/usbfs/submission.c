// Checks a program's request for a transfer, in the order in which Linux does, and starts it.
#include "supervisor.h"

#include <linux/usb/ch9.h>
#include <linux/usbdevice_fs.h>

// Linux's: USBFS_XFER_MAX, a page for a synchronous control transfer, and USB_CTRL_SET_TIMEOUT.
enum { TRANSFER_LENGTH_LIMIT = UINT_MAX / 2 - 1000000, MAX_SYNCHRONOUS_CONTROL = 4096, REQUEST_MILLISECONDS = 5000 };

// Linux leaves room for its struct urb.
enum { SYNCHRONOUS_LENGTH_LIMIT = INT_MAX - 192 };

// User space ends below this on both architectures.
#define ADDRESS_LIMIT (UINT64_C(1) << 56)

static const unsigned known_flags = USBDEVFS_URB_SHORT_NOT_OK | USBDEVFS_URB_BULK_CONTINUATION | USBDEVFS_URB_NO_FSBR |
                                    USBDEVFS_URB_ZERO_PACKET | USBDEVFS_URB_NO_INTERRUPT;

// A control transfer without data counts as outgoing.
static uint8_t direction_of(const struct setup *setup) { return setup->length > 0 ? setup->type & USB_DIR_IN : 0; }

// Makes the transfer that `plan` describes, with the program's data if that goes out.
static int64_t start_planned(struct node *node, const struct call *call, const struct transfer *plan) {
  struct transfer *transfer = transfer_create(plan);
  if (!transfer) return -ENOMEM;
  if (!(plan->endpoint & USB_DIR_IN) && !copy_in(call, transfer->data, plan->buffer, plan->length))
    return transfer_free(transfer), -EFAULT;
  return transfer_start(node, transfer);
}

// A timeout of 0 is none.
static int64_t run_synchronously(struct node *node, const struct call *call, struct transfer plan, unsigned timeout) {
  plan.is_synchronous = true;
  plan.call = *call;
  plan.deadline = timeout ? now() + timeout + 1 : NEVER;
  int64_t error = start_planned(node, call, &plan);
  return error ? error : DEFERRED;
}

int64_t standard_request(struct node *node, const struct call *call, struct setup setup) {
  return run_synchronously(node, call, (struct transfer){.interface = -1, .setup = setup}, REQUEST_MILLISECONDS);
}

int64_t control_transfer(struct node *node, const struct call *call) {
  struct usbdevfs_ctrltransfer request;
  if (!copy_in(call, &request, call->args[2], sizeof request)) return -EFAULT;
  struct transfer plan = {.interface = -1, .length = request.wLength, .buffer = (uintptr_t)request.data};
  plan.setup = (struct setup){request.bRequestType, request.bRequest, request.wValue, request.wIndex, request.wLength};
  plan.endpoint = direction_of(&plan.setup);
  int error = use_recipient(node, &plan.setup);
  if (error) return error;
  return plan.length > MAX_SYNCHRONOUS_CONTROL ? -EINVAL : run_synchronously(node, call, plan, request.timeout);
}

// It serves interrupt endpoints too.
int64_t bulk_transfer(struct node *node, const struct call *call) {
  struct usbdevfs_bulktransfer request;
  if (!copy_in(call, &request, call->args[2], sizeof request)) return -EFAULT;
  struct transfer plan = {.endpoint = request.ep, .length = request.len, .buffer = (uintptr_t)request.data};
  if ((plan.interface = use_endpoint(node, request.ep)) < 0) return plan.interface;
  return plan.length >= SYNCHRONOUS_LENGTH_LIMIT ? -EINVAL : run_synchronously(node, call, plan, request.timeout);
}

// The buffer starts with the setup packet.
static int plan_control_urb(struct node *node, const struct call *call, struct transfer *plan) {
  if (plan->length < sizeof plan->setup) return -EINVAL;
  if (!copy_in(call, &plan->setup, plan->buffer, sizeof plan->setup)) return -EFAULT;
  if (plan->length < sizeof plan->setup + plan->setup.length) return -EINVAL;
  plan->endpoint = direction_of(&plan->setup);
  plan->interface = -1;
  plan->buffer += sizeof plan->setup;
  plan->length = plan->setup.length;
  plan->flags &= ~USBDEVFS_URB_ZERO_PACKET;
  return use_recipient(node, &plan->setup);
}

// A bulk URB may go to an interrupt endpoint, but not the other way round.
static int plan_data_urb(struct node *node, int type, struct transfer *plan) {
  if ((plan->interface = use_endpoint(node, plan->endpoint)) < 0) return plan->interface;
  int kind = find_endpoint(node, plan->endpoint, &(int){0})[3] & USB_ENDPOINT_XFERTYPE_MASK;
  plan->is_bulk = kind == USB_ENDPOINT_XFER_BULK;
  if (kind == USB_ENDPOINT_XFER_INT && type == USBDEVFS_URB_TYPE_INTERRUPT) return 0;
  return type == USBDEVFS_URB_TYPE_BULK && (plan->is_bulk || kind == USB_ENDPOINT_XFER_INT) ? 0 : -EINVAL;
}

int64_t submit_urb(struct node *node, const struct call *call) {
  struct usbdevfs_urb urb;
  if (!copy_in(call, &urb, call->args[2], sizeof urb)) return -EFAULT;
  struct transfer plan = {
      .endpoint = urb.endpoint,
      .flags = urb.flags,
      .length = urb.buffer_length,
      .buffer = (uintptr_t)urb.buffer,
      .urb = call->args[2],
      .signal = {call->thread, urb.signr, call->args[2]},
      .deadline = NEVER,
  };
  if (plan.flags & ~known_flags || plan.length >= TRANSFER_LENGTH_LIMIT || (plan.length > 0 && !plan.buffer))
    return -EINVAL;
  bool is_control = urb.type == USBDEVFS_URB_TYPE_CONTROL && (urb.endpoint & ~USB_DIR_IN) == 0;
  int error = is_control ? plan_control_urb(node, call, &plan) : plan_data_urb(node, urb.type, &plan);
  if (error) return error;
  if (plan.length > 0 && plan.buffer >= ADDRESS_LIMIT) return -EFAULT;
  // Each of these flags has a meaning in one direction only.
  plan.flags &= ~(plan.endpoint & USB_DIR_IN ? USBDEVFS_URB_ZERO_PACKET : USBDEVFS_URB_SHORT_NOT_OK);
  return start_planned(node, call, &plan);
}
