// fuzz SEED ROUNDS: makes calls with wild pointers and lengths on the simulated node, the tree and a uevent socket.
// It asks for an unplug halfway, and ends with the numbers of successes, of EFAULTs and of other errors.
#include "semantics.h"

#include <linux/netlink.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/uio.h>

enum { PAGE = 4096, ARENA_SIZE = 64 * KIB, SLOT_SIZE = 64, SLOTS = 64 };

// The supervisor may write anywhere in the arena. A forbidden page follows it.
static uint8_t *arena;
static uint64_t state;
static long successes, faults, refusals;

// SplitMix64
static uint64_t next(void) {
  uint64_t value = state += 0x9e3779b97f4a7c15;
  value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
  value = (value ^ value >> 27) * 0x94d049bb133111eb;
  return value ^ value >> 31;
}

static uint64_t below(uint64_t limit) { return next() % limit; }

#define ONE_OF(...) ((uint64_t[]){__VA_ARGS__}[below(COUNT(((uint64_t[]){__VA_ARGS__})))])

// Values near a power of two, where limits and overflows are.
static uint64_t number(void) {
  return below(2) ? below(4) : below(3) ? (UINT64_C(1) << below(below(2) ? 14 : 64)) + below(3) - 1 : -below(9);
}

static void *pointer(void) {
  uintptr_t end = (uintptr_t)arena + ARENA_SIZE;
  return below(2) ? arena + below(ARENA_SIZE / 2) : (void *)ONE_OF(0, 8, end, end - below(64), -below(PAGE), 1ul << 63);
}

// Mostly whole, but sometimes cut off by the forbidden page, or not there at all.
static void *place(const void *value, size_t size) {
  if (below(16) == 0) return (void *)ONE_OF(0, 8, (uintptr_t)arena + ARENA_SIZE, -below(PAGE));
  size_t kept = below(16) == 0 ? below(size + 1) : size;
  return memcpy(kept < size ? arena + ARENA_SIZE - kept : arena + below(SLOTS) * SLOT_SIZE, value, kept);
}

#define PLACE(type, ...) place(&(type){__VA_ARGS__}, sizeof(type))

static void count(long result) { ++*(result >= 0 ? &successes : errno == EFAULT ? &faults : &refusals); }

static unsigned endpoint(void) { return ONE_OF(bulk_in, bulk_in, bulk_out, interrupt_in, 0, 0x80, number()); }

static struct usb_ctrlrequest setup(void) {
  return (struct usb_ctrlrequest){ONE_OF(0x80, 0x81, 0x82, 0xa1, 0x21, 0x02, 0xc0, next()),
                                  ONE_OF(0, 1, 6, 0x64, 0x67, next()), ONE_OF(0x100, 0x200, number()),
                                  ONE_OF(0, endpoint()), number()};
}

static void *urb(void) {
  struct usb_ctrlrequest packet = setup();
  int type = ONE_OF(USBDEVFS_URB_TYPE_BULK, USBDEVFS_URB_TYPE_BULK, USBDEVFS_URB_TYPE_CONTROL, number());
  bool is_control = type == USBDEVFS_URB_TYPE_CONTROL;
  return PLACE(struct usbdevfs_urb, type, is_control ? 0 : endpoint(), .flags = below(8) ? next() & 0xc5 : number(),
               .buffer = is_control ? place(&packet, sizeof packet) : pointer(),
               .buffer_length = is_control && below(2) ? 8u + packet.wLength : number(), .number_of_packets = number(),
               .signr = ONE_OF(0, 0, SIGURG, 1000, -1));
}

static void *pieces(void) {
  struct iovec list[4];
  for (size_t i = 0; i < COUNT(list); i++) list[i] = (struct iovec){pointer(), number()};
  return place(list, sizeof list);
}

// Nothing here waits for long: a synchronous transfer has a time-out, and no reap blocks.
static long call_node(int fd) {
  struct usb_ctrlrequest packet = setup();
  switch (below(16)) {
  case 0:
    return ioctl(fd, USBDEVFS_CONTROL,
                 PLACE(struct usbdevfs_ctrltransfer, packet.bRequestType, packet.bRequest, packet.wValue, packet.wIndex,
                       packet.wLength, 1, pointer()));
  case 1: return ioctl(fd, USBDEVFS_BULK, PLACE(struct usbdevfs_bulktransfer, endpoint(), number(), 1, pointer()));
  case 2 ... 5: return ioctl(fd, USBDEVFS_SUBMITURB, urb());
  case 6: return ioctl(fd, USBDEVFS_DISCARDURB, arena + below(SLOTS) * SLOT_SIZE);
  case 7 ... 8: return ioctl(fd, USBDEVFS_REAPURBNDELAY, pointer());
  case 9:
    return ioctl(
        fd, USBDEVFS_IOCTL,
        PLACE(struct usbdevfs_ioctl, number(), ONE_OF(USBDEVFS_CONNECT, USBDEVFS_DISCONNECT, next()), pointer()));
  case 10: {
    struct usbdevfs_disconnect_claim request = {number(), number(), {0}};
    memset(request.driver, 'u', sizeof request.driver);
    return ioctl(fd, ONE_OF(USBDEVFS_DISCONNECT_CLAIM, USBDEVFS_GETDRIVER), place(&request, sizeof request));
  }
  case 11:
    return ioctl(fd,
                 ONE_OF(USBDEVFS_CLAIMINTERFACE, USBDEVFS_RELEASEINTERFACE, USBDEVFS_SETINTERFACE,
                        USBDEVFS_SETCONFIGURATION, USBDEVFS_CLEAR_HALT, USBDEVFS_RESETEP, USBDEVFS_RESET,
                        USBDEVFS_ALLOC_STREAMS, USBDEVFS_DROP_PRIVILEGES),
                 PLACE(struct usbdevfs_setinterface, below(4) ? number() : endpoint(), number()));
  case 12:
    return ioctl(fd,
                 ONE_OF(USBDEVFS_CONNINFO_EX(number() & _IOC_SIZEMASK), USBDEVFS_CONNECTINFO, USBDEVFS_GET_CAPABILITIES,
                        _IO('U', below(256))),
                 pointer());
  case 13: return syscall(ONE_OF(SYS_read, SYS_pread64, SYS_write, SYS_fstat), fd, pointer(), number(), number());
  case 14: return syscall(SYS_readv, fd, pieces(), number());
  default: return lseek(fd, number(), below(5));
  }
}

static long call_socket(int fd) {
  struct sockaddr_nl address = {ONE_OF(AF_NETLINK, number()), 0, number(), number()};
  int level = ONE_OF(SOL_SOCKET, SOL_NETLINK), option = ONE_OF(SO_PASSCRED, SO_TYPE, number());
  // A peek leaves the uevent for the next call.
  int flags = MSG_PEEK | MSG_DONTWAIT | (below(2) ? MSG_TRUNC : 0);
  switch (below(8)) {
  case 0: return syscall(SYS_bind, fd, place(&address, sizeof address), ONE_OF(sizeof address, number()));
  case 1: return syscall(SYS_getsockname, fd, pointer(), PLACE(int, number()));
  case 2: return syscall(SYS_setsockopt, fd, level, option, PLACE(int, number()), ONE_OF(sizeof(int), number()));
  case 3: return syscall(SYS_getsockopt, fd, level, option, pointer(), PLACE(int, number()));
  case 4: return syscall(SYS_recvfrom, fd, pointer(), number(), flags, pointer(), PLACE(int, number()));
  default:
    return syscall(SYS_recvmsg, fd,
                   PLACE(struct msghdr, pointer(), number(), pieces(), number(), pointer(), number(), number()), flags);
  }
}

// It starts in the tree, or at `folder`, which is there. With at most one ".." it stays among simulated files.
static void *path(void) {
  static const char *const starts[] = {"/dev/bus/usb/001/", "/sys/bus/usb/devices/", "/sys/dev/char/189:", "", "./"};
  static const char *const parts[] = {"/", "./", "1-1/", "usb1", "002", "1", "uevent", "subsystem", "2147483648", "-1"};
  char text[2 * PAGE];
  char *end = stpcpy(text, starts[below(COUNT(starts))]);
  if (below(8) == 0) end = stpcpy(end, "usb1/../");
  for (int left = below(4); left > 0; left--) end = stpcpy(end, parts[below(COUNT(parts)) ?: end == text]);
  size_t padding = below(4) ? 0 : ONE_OF(255, 256, PAGE - (end - text) - below(48), PAGE);
  memset(end, end > text && below(2) ? '/' : 'x', padding);
  end[padding] = '\0';
  return place(text, end - text + padding + 1);
}

static long call_tree(int folder) {
  int flags = next() & (AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH);
  uint64_t how = next() & (O_ACCMODE | O_PATH | O_NOFOLLOW | O_DIRECTORY | O_CLOEXEC);
  long fd;
  switch (below(8)) {
  case 0: return syscall(SYS_newfstatat, folder, path(), pointer(), flags);
  case 1: return syscall(SYS_statx, folder, path(), flags, number(), pointer());
  case 2: return syscall(SYS_faccessat2, folder, path(), number(), flags);
  case 3: return syscall(SYS_readlinkat, folder, path(), pointer(), number());
  case 4: return syscall(SYS_statfs, path(), pointer());
  case 5: fd = syscall(SYS_openat2, folder, path(), place((uint64_t[]){how, 0, 0}, 24), ONE_OF(24, number())); break;
  default: fd = syscall(SYS_openat, folder, path(), how);
  }
  if (fd < 0) return fd;
  count(syscall(SYS_readlinkat, fd, "", pointer(), number()));
  count(syscall(SYS_fstatfs, fd, pointer()));
  return close(fd);
}

int main(int argc, char **argv) {
  REQUIRE(argc == 3);
  state = atoi(argv[1]);
  arena = mmap(NULL, ARENA_SIZE + PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  REQUIRE(arena != MAP_FAILED && mprotect(arena + ARENA_SIZE, PAGE, PROT_NONE) == 0);
  find_device();
  int witness = open_device(), uevents = socket(AF_NETLINK, SOCK_RAW, NETLINK_KOBJECT_UEVENT);
  REQUIRE(bind(uevents, (void *)&(struct sockaddr_nl){AF_NETLINK, 0, 0, 3}, sizeof(struct sockaddr_nl)) == 0);
  int folder = open("/sys/bus/usb/devices", O_RDONLY), nodes[] = {open_device(), open_device()};
  REQUIRE(folder >= 0);
  for (int round = atoi(argv[2]); round > 0; round--) {
    int *fd = &nodes[below(8) == 0];
    if (below(64) == 0) {
      close(*fd);
      *fd = open_device();
      ioctl(*fd, USBDEVFS_SETCONFIGURATION, &(int){1});
    }
    count(call_node(*fd));
    count(call_tree(folder));
  }
  REQUIRE(control(witness, 0x80, USB_REQ_GET_DESCRIPTOR, 0x0100, 0, arena, 18) == 18);

  // The unplug gives the socket something to receive.
  puts("unplug"), fflush(stdout);
  REQUIRE(recv(uevents, arena, PAGE, MSG_PEEK) > 0);
  for (int round = atoi(argv[2]); round > 0; round--) count(call_socket(uevents)), count(call_node(nodes[below(2)]));
  printf("%ld %ld %ld\n", successes, faults, refusals);
  return 0;
}
