// A program's socket for uevents. Only root may send to a real one, so this plays the socket: it gives the server's
// notices about the bus, and the machine's own about everything but USB.
#include "supervisor.h"

#include <arpa/inet.h>
#include <linux/netlink.h>
#include <sys/socket.h>

// The kernel sends to group 1, and udevd to group 2.
enum { KERNEL_GROUP = 1, UDEV_GROUP = 2, MAX_UEVENT_SIZE = 8192, MAX_QUEUED_UEVENTS = 1024 };

struct uevent {
  struct uevent *next;
  uint32_t group;
  size_t length;
  char bytes[];
};

struct monitor {
  struct proxy *proxy;
  int type;
  struct sockaddr_nl address;
  bool passes_credentials, has_overflowed;
  struct uevent *queue;
  int queued;
};

int machine_uevents = -1;

static void listen_to_machine(void) {
  struct sockaddr_nl address = {.nl_family = AF_NETLINK, .nl_groups = KERNEL_GROUP | UDEV_GROUP};
  machine_uevents = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK, NETLINK_KOBJECT_UEVENT);
  if (machine_uevents >= 0) bind(machine_uevents, (struct sockaddr *)&address, sizeof address);
}

int64_t monitor_open(const struct call *call) {
  int flags = call->args[1] & (SOCK_CLOEXEC | SOCK_NONBLOCK), type = (int)call->args[1] & ~flags;
  if (type != SOCK_RAW && type != SOCK_DGRAM) return PASS;
  struct proxy *proxy = proxy_create();
  if (!proxy) return -errno;
  if (machine_uevents < 0) listen_to_machine();
  proxy->monitor = allocate(sizeof *proxy->monitor);
  *proxy->monitor = (struct monitor){.proxy = proxy, .type = type, .address.nl_family = AF_NETLINK};
  return proxy_hand_over(proxy, call, O_RDWR | flags);
}

static void drop_first_uevent(struct monitor *monitor) {
  struct uevent *first = monitor->queue;
  monitor->queue = first->next;
  monitor->queued--;
  free(first);
}

void monitor_free(struct monitor *monitor) {
  while (monitor->queue) drop_first_uevent(monitor);
  free(monitor);
}

static void broadcast(uint32_t group, const char *bytes, size_t length) {
  FOR_EACH (proxy, proxies) {
    struct monitor *monitor = proxy->monitor;
    if (!monitor || !(monitor->address.nl_groups & group)) continue;
    monitor->has_overflowed |= monitor->queued == MAX_QUEUED_UEVENTS;
    if (monitor->queued == MAX_QUEUED_UEVENTS) continue;
    struct uevent *uevent = allocate(sizeof *uevent + length);
    uevent->group = group, uevent->length = length;
    memcpy(uevent->bytes, bytes, length);
    APPEND(&monitor->queue, uevent);
    monitor->queued++;
    proxy_set_readable(proxy, true);
  }
}

// Each comes after its group and its length, both big-endian. Returns false at the end of the feed.
bool forward_bus_uevent(int feed) {
  uint32_t head[2];
  char bytes[MAX_UEVENT_SIZE];
  if (!receive_all(feed, head, sizeof head) || ntohl(head[1]) > sizeof bytes) return false;
  if (!receive_all(feed, bytes, ntohl(head[1]))) return false;
  broadcast(ntohl(head[0]), bytes, ntohl(head[1]));
  return true;
}

void forward_machine_uevent(void) {
  static const char usb[] = "SUBSYSTEM=usb";
  char bytes[MAX_UEVENT_SIZE];
  struct sockaddr_nl sender = {0};
  ssize_t length = recvfrom(machine_uevents, bytes, sizeof bytes, 0, (void *)&sender, &(socklen_t){sizeof sender});
  if (length > 0 && !memmem(bytes, length, usb, sizeof usb)) broadcast(sender.nl_groups, bytes, length);
}

// As the kernel gives an address or an option: cut to the program's room, whose variable gets the whole size.
static int give_sized(const struct call *call, remote to, remote room_variable, const void *value, socklen_t size) {
  int room;
  if (!copy_in(call, &room, room_variable, sizeof room)) return -EFAULT;
  if (room < 0) return -EINVAL;
  bool is_given = copy_out(call, to, value, (socklen_t)room < size ? (socklen_t)room : size);
  return is_given && copy_out(call, room_variable, &size, sizeof size) ? 0 : -EFAULT;
}

static int bind_monitor(struct monitor *monitor, const struct call *call) {
  struct sockaddr_nl address;
  if ((socklen_t)call->args[2] < sizeof address) return -EINVAL;
  if (!copy_in(call, &address, call->args[1], sizeof address)) return -EFAULT;
  if (address.nl_family != AF_NETLINK) return -EINVAL;
  if (!address.nl_pid) address.nl_pid = call->thread;
  monitor->address = address;
  return 0;
}

// A socket filter is accepted and not applied: libudev checks each message again.
static int set_option(struct monitor *monitor, const struct call *call) {
  int level = call->args[1], name = call->args[2], value;
  if ((socklen_t)call->args[4] < sizeof value) return -EINVAL;
  if (!copy_in(call, &value, call->args[3], sizeof value)) return -EFAULT;
  if (level == SOL_SOCKET && name == SO_PASSCRED) monitor->passes_credentials = value;
  if (level != SOL_NETLINK || (name != NETLINK_ADD_MEMBERSHIP && name != NETLINK_DROP_MEMBERSHIP)) return 0;
  if (value < 1 || value > 32) return -EINVAL;
  uint32_t group = UINT32_C(1) << (value - 1), others = monitor->address.nl_groups & ~group;
  monitor->address.nl_groups = name == NETLINK_ADD_MEMBERSHIP ? others | group : others;
  return 0;
}

static int get_option(const struct monitor *monitor, const struct call *call) {
  int value;
  switch ((int)call->args[1] == SOL_SOCKET ? (int)call->args[2] : -1) {
  case SO_TYPE: value = monitor->type; break;
  case SO_DOMAIN: value = AF_NETLINK; break;
  case SO_PROTOCOL: value = NETLINK_KOBJECT_UEVENT; break;
  case SO_PASSCRED: value = monitor->passes_credentials; break;
  case SO_RCVBUF: value = MAX_QUEUED_UEVENTS * MAX_UEVENT_SIZE; break;
  case SO_ERROR: value = 0; break;
  default: return -ENOPROTOOPT;
  }
  return give_sized(call, call->args[3], call->args[4], &value, sizeof value);
}

// Programs accept a kernel's uevent only from port 0.
static struct sockaddr_nl sender_of(const struct uevent *uevent) {
  return (struct sockaddr_nl){AF_NETLINK, 0, uevent->group == KERNEL_GROUP ? 0 : getpid(), uevent->group};
}

static int64_t give_plainly(const struct uevent *uevent, const struct call *call) {
  size_t length = uevent->length < call->args[2] ? uevent->length : call->args[2];
  struct sockaddr_nl sender = sender_of(uevent);
  if (!copy_out(call, call->args[1], uevent->bytes, length)) return -EFAULT;
  bool wants_sender = call->number == SYS_recvfrom && call->args[4];
  int error = wants_sender ? give_sized(call, call->args[4], call->args[5], &sender, sizeof sender) : 0;
  return error ? error : (int64_t)length;
}

// Programs accept a uevent only from root.
static bool give_credentials(const struct uevent *uevent, const struct call *call, struct msghdr *message) {
  union {
    struct cmsghdr header;
    char space[CMSG_SPACE(sizeof(struct ucred))];
  } control = {.space = {0}};
  control.header.cmsg_len = CMSG_LEN(sizeof(struct ucred));
  control.header.cmsg_level = SOL_SOCKET, control.header.cmsg_type = SCM_CREDENTIALS;
  memcpy(CMSG_DATA(&control.header), &(struct ucred){sender_of(uevent).nl_pid, 0, 0}, sizeof(struct ucred));
  bool fits = message->msg_controllen >= sizeof control;
  message->msg_controllen = fits ? sizeof control : 0;
  if (!fits) message->msg_flags |= MSG_CTRUNC;
  return copy_out(call, (uintptr_t)message->msg_control, &control, message->msg_controllen);
}

static int64_t give_as_message(const struct monitor *monitor, const struct uevent *uevent, const struct call *call) {
  struct msghdr message;
  if (!copy_in(call, &message, call->args[1], sizeof message)) return -EFAULT;
  if (message.msg_iovlen > IOV_MAX) return -EMSGSIZE;
  size_t given = 0;
  for (size_t i = 0; i < message.msg_iovlen && given < uevent->length; i++) {
    struct iovec piece;
    if (!copy_in(call, &piece, (uintptr_t)message.msg_iov + i * sizeof piece, sizeof piece)) return -EFAULT;
    size_t length = uevent->length - given < piece.iov_len ? uevent->length - given : piece.iov_len;
    if (!copy_out(call, (uintptr_t)piece.iov_base, uevent->bytes + given, length)) return -EFAULT;
    given += length;
  }
  message.msg_flags = given < uevent->length ? MSG_TRUNC : 0;
  if (!monitor->passes_credentials) message.msg_controllen = 0;
  else if (!give_credentials(uevent, call, &message)) return -EFAULT;
  if (!copy_out(call, call->args[1], &message, sizeof message)) return -EFAULT;
  struct sockaddr_nl sender = sender_of(uevent);
  remote room = call->args[1] + offsetof(struct msghdr, msg_namelen);
  int error = message.msg_name ? give_sized(call, (uintptr_t)message.msg_name, room, &sender, sizeof sender) : 0;
  return error ? error : (int64_t)given;
}

static int64_t receive_uevent(struct monitor *monitor, const struct call *call, int flags) {
  const struct uevent *uevent = monitor->queue;
  if (monitor->has_overflowed) return monitor->has_overflowed = false, -ENOBUFS;
  if (!uevent)
    return flags & MSG_DONTWAIT || is_nonblocking(call, call->args[0]) ? -EAGAIN : proxy_wait(monitor->proxy, call);
  int64_t result = call->number == SYS_recvmsg ? give_as_message(monitor, uevent, call) : give_plainly(uevent, call);
  if (result >= 0 && flags & MSG_TRUNC) result = uevent->length;
  if (!(flags & MSG_PEEK)) drop_first_uevent(monitor);
  if (!monitor->queue) proxy_set_readable(monitor->proxy, false);
  return result;
}

int64_t monitor_serve(struct monitor *monitor, const struct call *call) {
  const uint64_t *args = call->args;
  switch (call->number) {
  case SYS_bind: return bind_monitor(monitor, call);
  case SYS_getsockname: return give_sized(call, args[1], args[2], &monitor->address, sizeof monitor->address);
  case SYS_setsockopt: return set_option(monitor, call);
  case SYS_getsockopt: return get_option(monitor, call);
  case SYS_read: return receive_uevent(monitor, call, 0);
  case SYS_recvfrom: return receive_uevent(monitor, call, args[3]);
  case SYS_recvmsg: return receive_uevent(monitor, call, args[2]);
  case SYS_ioctl: return -ENOTTY;
  case SYS_lseek:
  case SYS_pread64: return -ESPIPE;
  default: return -EOPNOTSUPP;
  }
}
