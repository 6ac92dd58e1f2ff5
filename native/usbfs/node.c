// An open device node: its start and end, and reading its descriptors.
#include "supervisor.h"

#include <sys/uio.h>

// A device descriptor, and configurations of the greatest length.
enum { MAX_DESCRIPTORS_SIZE = 1 << 16, ROOT_HUB_ADDRESS = 1 };

static int import_device(struct node *node) {
  char link[2 * PATH_MAX], target[PATH_MAX];
  snprintf(link, sizeof link, "%s/sys/dev/char/%d:%u", tree_path, USB_DEVICE_MAJOR, node->address - 1);
  ssize_t length = readlink(link, target, sizeof target - 1);
  if (length < 0) return -ENODEV;
  target[length] = '\0';
  const char *bus_id = strrchr(target, '/') ? strrchr(target, '/') + 1 : target;
  sscanf(bus_id, "%*u-%u", &node->port);
  int error = link_import(node, bus_id);
  // Anyone may read a device's descriptors.
  return error || !node->may_write ? error : link_ask_host(node, HOST_OPEN, 0, NULL);
}

static int prepare_node(struct node *node, const struct place *place) {
  if ((node->file = open(place->real, O_RDONLY | O_CLOEXEC)) < 0) return -errno;
  ssize_t length = read(node->file, node->descriptors = allocate(MAX_DESCRIPTORS_SIZE), MAX_DESCRIPTORS_SIZE);
  if (length < 0) return -errno;
  node->descriptors_length = length;
  // The root hub is only a description, and is root's, as on a real machine.
  if (node->address == ROOT_HUB_ADDRESS) return node->may_write ? -EACCES : 0;
  return import_device(node);
}

int64_t node_open(const struct call *call, const struct place *place, int flags) {
  struct node *node = allocate(sizeof *node);
  node->file = node->link = -1;
  node->address = node_address(place);
  node->may_read = (flags & O_ACCMODE) != O_WRONLY;
  node->may_write = (flags & O_ACCMODE) != O_RDONLY;
  node->allowed_interfaces = UINT32_MAX;
  int error = prepare_node(node, place);
  if (!error && !(node->proxy = proxy_create())) error = -errno;
  if (error) return node_free(node), error;
  node->proxy->node = node;
  return proxy_hand_over(node->proxy, call, flags);
}

static void end_link(struct node *node) {
  link_close(node);
  node->is_gone = true;
  node->claimed = 0;
  while (node->pending) transfer_finish(node, node->pending, -ESHUTDOWN);
}

// The device has left. Its completed URBs can still be reaped.
void node_disconnect(struct node *node) {
  if (node->is_gone) return;
  end_link(node);
  // Its close will go unnoticed, so what is never reaped must not count against the next device.
  FOR_EACH (transfer, node->completed) transfer_refund(transfer);
  if (node->proxy) proxy_hang_up(node->proxy);
  send_completion_signal(&node->disconnect_signal, EPIPE);
}

void node_free(struct node *node) {
  FOR_EACH (transfer, node->pending) transfer->signal.number = 0;
  end_link(node);
  for (struct transfer *transfer; (transfer = node->completed); transfer_free(transfer))
    node->completed = transfer->next;
  if (node->file >= 0) close(node->file);
  free(node->descriptors);
  free(node);
}

static int64_t read_descriptors(const struct node *node, const struct call *call, remote buffer, uint64_t size,
                                int64_t *position) {
  if (!node->may_read) return -EBADF;
  if (*position < 0) return -EINVAL;
  if (node->is_gone) return -ENODEV;
  uint64_t start = (uint64_t)*position < node->descriptors_length ? (uint64_t)*position : node->descriptors_length;
  if (size > node->descriptors_length - start) size = node->descriptors_length - start;
  if (!copy_out(call, buffer, node->descriptors + start, size)) return -EFAULT;
  *position += size;
  return size;
}

static int64_t read_scattered(struct node *node, const struct call *call) {
  if (call->args[2] > IOV_MAX) return -EINVAL;
  int64_t total = 0;
  for (uint64_t i = 0; i < call->args[2]; i++) {
    struct iovec piece;
    int64_t count = copy_in(call, &piece, call->args[1] + i * sizeof piece, sizeof piece)
                        ? read_descriptors(node, call, (uintptr_t)piece.iov_base, piece.iov_len, &node->position)
                        : -EFAULT;
    if (count < 0) return total ? total : count;
    total += count;
  }
  return total;
}

// usbfs has no SEEK_END.
static int64_t seek(struct node *node, int64_t offset, int origin) {
  int64_t position = offset;
  if (origin == SEEK_CUR ? __builtin_add_overflow(node->position, offset, &position) : origin != SEEK_SET)
    return -EINVAL;
  return position < 0 ? -EINVAL : (node->position = position);
}

int64_t node_serve(struct node *node, const struct call *call) {
  const uint64_t *args = call->args;
  switch (call->number) {
  case SYS_ioctl: return node_ioctl(node, call);
  case SYS_read: return read_descriptors(node, call, args[1], args[2], &node->position);
  case SYS_pread64: return read_descriptors(node, call, args[1], args[2], &(int64_t){args[3]});
  case SYS_readv: return read_scattered(node, call);
  case SYS_lseek: return seek(node, args[1], args[2]);
  case SYS_write:
  case SYS_writev: return node->may_write ? -EINVAL : -EBADF;
  default: return -ENOTSOCK;
  }
}
