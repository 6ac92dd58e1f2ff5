// A device's interfaces and endpoints, and the claims that usbfs makes before it lets a program use them.
#include "supervisor.h"

#include <linux/usb/ch9.h>

// The next descriptor of this type after `previous`, or with NULL the first. The server's devices have one
// configuration.
static const uint8_t *next_descriptor(const struct node *node, const uint8_t *previous, int type, int min_length) {
  size_t offset = previous ? previous - node->descriptors + previous[0] : 0;
  while (offset + 2 <= node->descriptors_length) {
    const uint8_t *descriptor = node->descriptors + offset;
    if (descriptor[0] < 2 || offset + descriptor[0] > node->descriptors_length) break;
    if (descriptor[1] == type && descriptor[0] >= min_length) return descriptor;
    offset += descriptor[0];
  }
  return NULL;
}

static const uint8_t *next_interface(const struct node *node, const uint8_t *previous) {
  return next_descriptor(node, previous, USB_DT_INTERFACE, USB_DT_INTERFACE_SIZE);
}

const uint8_t *find_interface(const struct node *node, unsigned number, unsigned setting) {
  const uint8_t *interface = NULL;
  while ((interface = next_interface(node, interface)))
    if (interface[2] == number && interface[3] == setting) break;
  return interface;
}

const uint8_t *find_endpoint(const struct node *node, unsigned address, int *number) {
  const uint8_t *endpoint = NULL;
  while ((endpoint = next_descriptor(node, endpoint, USB_DT_ENDPOINT, USB_DT_ENDPOINT_SIZE)))
    if (endpoint[2] == address) break;
  for (const uint8_t *interface = NULL;
       endpoint && (interface = next_interface(node, interface)) && interface < endpoint;)
    *number = interface[2];
  return endpoint;
}

bool has_configuration(const struct node *node, int value) {
  const uint8_t *configuration = next_descriptor(node, NULL, USB_DT_CONFIG, USB_DT_CONFIG_SIZE);
  return configuration && configuration[5] == value;
}

int claim_interface(struct node *node, unsigned interface) {
  if (interface >= MAX_INTERFACES) return -EINVAL;
  uint64_t bit = UINT64_C(1) << interface;
  if (node->has_dropped_privileges && !((node->allowed_interfaces | node->claimed) & bit)) return -EACCES;
  int error = link_ask_host(node, HOST_CLAIM, interface, NULL);
  if (!error) node->claimed |= bit;
  return error;
}

// Linux claims an interface for a program that forgot to.
int use_interface(struct node *node, unsigned interface) {
  return interface < MAX_INTERFACES && node->claimed >> interface & 1 ? 0 : claim_interface(node, interface);
}

int use_endpoint(struct node *node, unsigned address) {
  int interface = 0;
  if (address & ~(USB_DIR_IN | USB_ENDPOINT_NUMBER_MASK)) return -EINVAL;
  if (!find_endpoint(node, address, &interface)) return -ENOENT;
  int error = use_interface(node, interface);
  return error == -EHOSTUNREACH ? -ESRCH : error ? error : interface;
}

int use_recipient(struct node *node, const struct setup *setup) {
  unsigned index = setup->index & 0xff, recipient = setup->type & USB_RECIP_MASK;
  if ((setup->type & USB_TYPE_MASK) == USB_TYPE_VENDOR) return 0;
  if (recipient == USB_RECIP_INTERFACE) return use_interface(node, index);
  if (recipient != USB_RECIP_ENDPOINT || (index & ~USB_DIR_IN) == 0) return 0;
  // Linux forgives the wrong direction.
  int result = use_endpoint(node, find_endpoint(node, index, &(int){0}) ? index : index ^ USB_DIR_IN);
  return result < 0 ? result : 0;
}

// The server has unbound this interface, whichever open of the device had it.
void end_claims(struct node *node, unsigned interface) {
  FOR_EACH (proxy, proxies) {
    struct node *holder = proxy->node;
    if (!holder || holder->address != node->address || !(holder->claimed >> interface & 1)) continue;
    holder->claimed &= ~(UINT64_C(1) << interface);
    kill_transfers_on(holder, interface, -ESHUTDOWN);
  }
}
