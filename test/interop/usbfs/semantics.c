// Prints what raw usbfs answers. A real kernel and the supervisor must both print semantics.txt.
// semantics.ts says what the device must be like, and pulls the cable when the program asks for it.
#include "semantics.h"

#include <sys/epoll.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>

#include <sys/uio.h>

enum { BULK = USBDEVFS_URB_TYPE_BULK, INTERRUPT = USBDEVFS_URB_TYPE_INTERRUPT, CONTROL = USBDEVFS_URB_TYPE_CONTROL };
enum { SHORT_NOT_OK = USBDEVFS_URB_SHORT_NOT_OK, CONTINUATION = USBDEVFS_URB_BULK_CONTINUATION };
enum { ABSENT_INTERFACE = 9, ABSENT_ENDPOINT = 0x8e };

#define UNMAPPED ((void *)8)

// Each container is its length, type, code, transaction ID and parameters.
#define OPEN_SESSION "\x10\0\0\0\x01\0\x02\x10\0\0\0\0\x01\0\0\0"
#define GET_STORAGE_IDS(id) "\x0c\0\0\0\x01\0\x04\x10" id "\0\0\0"
#define GET_OBJECT_HANDLES(id) "\x18\0\0\0\x01\0\x07\x10" id "\0\0\0\xff\xff\xff\xff\0\0\0\0\0\0\0\0"
#define GET_OBJECT(id) "\x10\0\0\0\x01\0\x09\x10" id "\0\0\0\0\0\0\0"
#define SEND(fd, container) REQUIRE(bulk(fd, bulk_out, container, sizeof container - 1, PATIENCE_MS) > 0)

static uint8_t buffer[16 * MIB];
static struct usbdevfs_urb urbs[40];

static void show(const char *subject, long result) {
  if (result < 0) printf("  %s: %s\n", subject, strerrorname_np(errno));
  else printf("  %s: %ld\n", subject, result);
}

static void show_bytes(const char *subject, long length) {
  if (length <= 0) return show(subject, length);
  printf("  %s: ", subject);
  for (long i = 0; i < length; i++) printf("%02x", buffer[i]);
  puts("");
}

static void show_urb(const char *subject, const struct usbdevfs_urb *urb) {
  printf("  %s: URB %d, %s, %d bytes\n", subject, (int)(urb - urbs), urb->status ? strerrorname_np(-urb->status) : "OK",
         urb->actual_length);
}

static struct usbdevfs_urb *reap(int fd) {
  struct usbdevfs_urb *urb;
  REQUIRE(ioctl(fd, USBDEVFS_REAPURB, &urb) == 0);
  return urb;
}

static int reap_at_once(int fd) { return ioctl(fd, USBDEVFS_REAPURBNDELAY, &(void *){NULL}); }
static int discard(int fd, int urb) { return ioctl(fd, USBDEVFS_DISCARDURB, &urbs[urb]); }
static int with_number(int fd, unsigned long request, unsigned number) { return ioctl(fd, request, &number); }
static int claim(int fd) { return with_number(fd, USBDEVFS_CLAIMINTERFACE, 0); }
static int receive(int fd) { return bulk(fd, bulk_in, buffer, PACKET, PATIENCE_MS); }
static int device_status(int fd) { return control(fd, 0xa1, 0x67, 0, 0, buffer, 64); }

static int start_read(int fd, int urb, int length, unsigned flags) {
  return submit(fd, &urbs[urb], BULK, bulk_in, buffer, length, flags);
}

static int set_interface(int fd, unsigned interface, unsigned setting) {
  return ioctl(fd, USBDEVFS_SETINTERFACE, &(struct usbdevfs_setinterface){interface, setting});
}

static int ask_driver(int fd, int interface, int request) {
  return ioctl(fd, USBDEVFS_IOCTL, &(struct usbdevfs_ioctl){interface, request, NULL});
}

static int take_over(int fd, unsigned flags) {
  return ioctl(fd, USBDEVFS_DISCONNECT_CLAIM, &(struct usbdevfs_disconnect_claim){0, flags, "usbfs"});
}

static void show_driver(int fd) {
  struct usbdevfs_getdriver request = {0};
  if (ioctl(fd, USBDEVFS_GETDRIVER, &request) < 0) show("the driver", -1);
  else printf("  the driver: %s\n", request.driver);
}

static void show_events(const char *subject, int events) {
  printf("  %s:%s%s%s%s%s\n", subject, events & POLLIN ? " IN" : "", events & POLLOUT ? " OUT" : "",
         events & POLLERR ? " ERR" : "", events & POLLHUP ? " HUP" : "", events ? "" : " nothing");
}

static int poll_for(int fd, int events, int timeout) {
  struct pollfd watched = {fd, events, 0};
  REQUIRE(poll(&watched, 1, timeout) >= 0);
  return watched.revents;
}

static int epoll_for(int epoll, int timeout) {
  struct epoll_event event = {0};
  REQUIRE(epoll_wait(epoll, &event, 1, timeout) >= 0);
  return event.events;
}

// Until the process is inside an ioctl, and sleeps there.
static void await_ioctl(pid_t process, unsigned long request) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/syscall", process);
  for (unsigned long seen = 0; seen != request; usleep(1000)) {
    FILE *file = fopen(path, "r");
    REQUIRE(file);
    if (fscanf(file, "%*d %*x %lx", &seen) != 1) seen = 0;
    fclose(file);
  }
}

static void descriptors(void) {
  puts("descriptors");
  int fd = open(node_path, O_RDONLY);
  show_bytes("the first two bytes", read(fd, buffer, 2));
  show_bytes("the IDs, by pread", pread(fd, buffer, 4, 8));
  show("the position", lseek(fd, 0, SEEK_CUR));
  show("the rest", read(fd, buffer, KIB));
  show("at the end", read(fd, buffer, KIB));
  show("seek from the end", lseek(fd, 0, SEEK_END));
  show("seek before the start", lseek(fd, -1, SEEK_SET));
  show("seek", lseek(fd, 18, SEEK_SET));
  show_bytes("readv", readv(fd, (struct iovec[]){{buffer, 1}, {buffer + 1, 3}}, 2));
  show("into unmapped memory", syscall(SYS_read, fd, UNMAPPED, 4));
  show("write", write(fd, buffer, 1));
  show("an ioctl without write access", claim(fd));
  close(fd);
  fd = open(node_path, O_WRONLY);
  show("read without read access", read(fd, buffer, 1));
  show("write with write access", write(fd, buffer, 1));
  close(fd);
  show("open as a folder", open(node_path, O_RDONLY | O_DIRECTORY));
  show("create", open(node_path, O_RDWR | O_CREAT | O_EXCL, 0600));
}

static void queries(void) {
  puts("queries");
  int fd = open_device();
  struct stat named, opened;
  REQUIRE(stat(node_path, &named) == 0 && fstat(fd, &opened) == 0);
  show("a character device", S_ISCHR(opened.st_mode));
  show("its major number", major(opened.st_rdev));
  show("stat agrees with fstat", named.st_rdev == opened.st_rdev && named.st_ino == opened.st_ino);
  show("a terminal", isatty(fd));
  uint32_t capabilities;
  show("capabilities", ioctl(fd, USBDEVFS_GET_CAPABILITIES, &capabilities));
  // The supervisor lacks the first two, and the last depends on the host controller.
  show("which are", capabilities & ~(USBDEVFS_CAP_MMAP | USBDEVFS_CAP_SUSPEND | USBDEVFS_CAP_BULK_SCATTER_GATHER));
  show("speed", ioctl(fd, USBDEVFS_GET_SPEED));
  struct usbdevfs_connectinfo brief;
  struct usbdevfs_conninfo_ex full;
  REQUIRE(ioctl(fd, USBDEVFS_CONNECTINFO, &brief) == 0 && ioctl(fd, USBDEVFS_CONNINFO_EX(sizeof full), &full) == 0);
  show("the addresses agree", brief.devnum == full.devnum && minor(opened.st_rdev) % 128 == full.devnum - 1);
  show("ports on the way", full.num_ports);
  show("connection, with too little room", ioctl(fd, USBDEVFS_CONNINFO_EX(2), &full));
  show("claim a port", with_number(fd, USBDEVFS_CLAIM_PORT, 1));
  show("an unknown ioctl", ioctl(fd, _IO('U', 200)));
  close(fd);
}

static void synchronous(int fd) {
  puts("synchronous transfers");
  show_bytes("the configuration", control(fd, 0x80, USB_REQ_GET_CONFIGURATION, 0, 0, buffer, 1));
  show("a descriptor, with room to spare", control(fd, 0x80, USB_REQ_GET_DESCRIPTOR, 0x0100, 0, buffer, 4096));
  show("an unknown descriptor", control(fd, 0x80, USB_REQ_GET_DESCRIPTOR, 0x7700, 0, buffer, 8));
  show_bytes("Get Device Status", device_status(fd));
  show("OpenSession", bulk(fd, bulk_out, OPEN_SESSION, 16, PATIENCE_MS));
  show_bytes("its response", receive(fd));
  show("a read of the idle device", bulk(fd, bulk_in, buffer, PACKET, 5));
  show("a read of the interrupt endpoint", bulk(fd, interrupt_in, buffer, 64, 5));
  SEND(fd, GET_STORAGE_IDS("\x01"));
  show("a read into unmapped memory", bulk(fd, bulk_in, UNMAPPED, PACKET, PATIENCE_MS));
  show_bytes("the response", receive(fd));
}

static void asynchronous(int fd) {
  puts("URBs");
  show("reap with none", reap_at_once(fd));
  memcpy(buffer, "\x80\x06\x00\x01\x00\x00\x40\x00", 8);
  show("submit control", submit(fd, urbs, CONTROL, 0, buffer, 8 + 64, 0));
  show_urb("reap", reap(fd));
  show_bytes("the setup packet, then the data", 10);
  submit(fd, urbs, CONTROL, 0, buffer, 8 + 64, SHORT_NOT_OK);
  show_urb("control with SHORT_NOT_OK", reap(fd));
  show("submit a command", submit(fd, urbs, BULK, bulk_out, GET_STORAGE_IDS("\x02"), 12, USBDEVFS_URB_ZERO_PACKET));
  show_urb("reap", reap(fd));
  start_read(fd, 1, PACKET, 0);
  start_read(fd, 2, PACKET, USBDEVFS_URB_NO_INTERRUPT);
  show_urb("the data", reap(fd));
  show_urb("the response", reap(fd));
  show_bytes("which is", 12);
  show("discard after the reap", discard(fd, 2));
  for (int type = INTERRUPT; type <= BULK; type += BULK - INTERRUPT) {
    show("submit to the interrupt endpoint", submit(fd, urbs, type, interrupt_in, buffer, 64, 0));
    show("discard", discard(fd, 0));
    show("discard again", discard(fd, 0));
    show_urb("reap", reap(fd));
  }
  start_read(fd, 0, PACKET, 0);
  discard(fd, 0);
  show("reap into unmapped memory", ioctl(fd, USBDEVFS_REAPURBNDELAY, UNMAPPED));
  show("reap again", reap_at_once(fd));
}

static void continuations(int fd) {
  puts("a short packet in a chain of URBs");
  start_read(fd, 0, PACKET, SHORT_NOT_OK);
  start_read(fd, 1, PACKET, SHORT_NOT_OK | CONTINUATION);
  start_read(fd, 2, PACKET, CONTINUATION);
  SEND(fd, GET_STORAGE_IDS("\x03"));
  for (int i = 0; i < 3; i++) reap(fd);
  for (int i = 0; i < 3; i++) show_urb("reaped", &urbs[i]);
  show("a further continuation", start_read(fd, 3, PACKET, CONTINUATION));
  show("a new transfer", start_read(fd, 3, PACKET, 0));
  show_urb("the response", reap(fd));
}

static void readiness(int fd) {
  puts("poll and epoll");
  int level = epoll_create1(0), edge = epoll_create1(0);
  REQUIRE(epoll_ctl(level, EPOLL_CTL_ADD, fd, &(struct epoll_event){.events = EPOLLIN | EPOLLOUT}) == 0);
  REQUIRE(epoll_ctl(edge, EPOLL_CTL_ADD, fd, &(struct epoll_event){.events = EPOLLOUT | EPOLLET}) == 0);
  for (int i = 0; i < 3; i++) start_read(fd, i, PACKET, 0);
  show_events("poll, with URBs pending", poll_for(fd, POLLIN | POLLOUT, 0));
  show_events("epoll", epoll_for(level, 0));
  discard(fd, 2);
  show_events("poll, with one complete", poll_for(fd, POLLIN | POLLOUT, 0));
  show_events("epoll", epoll_for(level, 0));
  show_events("an edge", epoll_for(edge, 0));
  show_events("no second edge", epoll_for(edge, 0));
  SEND(fd, GET_STORAGE_IDS("\x04"));
  show_events("an edge for the next", epoll_for(edge, PATIENCE_MS));
  for (int i = 0; i < 3; i++) show_urb("reap", reap(fd));
  show_events("poll, with all reaped", poll_for(fd, POLLIN | POLLOUT, 0));
  show_events("epoll", epoll_for(level, 0));
  close(level), close(edge);
}

static void ignore(int signal) { (void)signal; }

static void signals(int fd) {
  puts("signals");
  sigset_t awaited;
  siginfo_t info;
  sigemptyset(&awaited);
  sigaddset(&awaited, SIGUSR1);
  sigprocmask(SIG_BLOCK, &awaited, NULL);
  *urbs = (struct usbdevfs_urb){BULK, bulk_in, .buffer = buffer, .buffer_length = PACKET, .signr = SIGUSR1};
  REQUIRE(ioctl(fd, USBDEVFS_SUBMITURB, urbs) == 0 && discard(fd, 0) == 0 && sigwaitinfo(&awaited, &info) > 0);
  show("a URB's signal names it", info.si_code == SI_ASYNCIO && info.si_addr == urbs && info.si_errno == -ENOENT);
  reap(fd);

  sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL);
  pid_t child = fork();
  if (child == 0) show("a reap that a signal interrupts", ioctl(fd, USBDEVFS_REAPURB, buffer)), _exit(0);
  await_ioctl(child, USBDEVFS_REAPURB);
  device_status(fd);
  kill(child, SIGALRM), waitpid(child, NULL, 0);

  if ((child = fork()) == 0) _exit(bulk(fd, bulk_in, buffer, PACKET, 0));
  await_ioctl(child, USBDEVFS_BULK);
  device_status(fd);
  kill(child, SIGKILL), waitpid(child, NULL, 0);
  SEND(fd, GET_STORAGE_IDS("\x05"));
  int length = receive(fd);
  show("the data, of which a killed reader takes none", length);
  if (length > 12) receive(fd);
}

// The device stops partway through the file.
static void partial_data(int fd) {
  puts("a discard in mid-transfer");
  char command[] = GET_OBJECT("\x07");
  SEND(fd, GET_OBJECT_HANDLES("\x06"));
  REQUIRE(receive(fd) == 20);
  memcpy(command + 12, buffer + 16, 4);
  receive(fd);
  start_read(fd, 0, PACKET, 0);
  start_read(fd, 1, 16 * KIB, 0);
  SEND(fd, command);
  show_urb("the first packet", reap(fd));
  // These take longer than the few packets that follow.
  for (int i = 0; i < 20; i++) device_status(fd);
  memset(buffer, 0, 4);
  show("discard", discard(fd, 1));
  show_urb("reap", reap(fd));
  show_bytes("which start with", 4);
}

static void refusals(void) {
  puts("refusals and limits");
  int fd = open_device();
  unsigned long requests[] = {USBDEVFS_CONTROL,          USBDEVFS_BULK,         USBDEVFS_SUBMITURB,
                              USBDEVFS_CLAIMINTERFACE,   USBDEVFS_SETINTERFACE, USBDEVFS_SETCONFIGURATION,
                              USBDEVFS_RELEASEINTERFACE, USBDEVFS_CLEAR_HALT,   USBDEVFS_RESETEP,
                              USBDEVFS_GETDRIVER,        USBDEVFS_IOCTL,        USBDEVFS_DISCONNECT_CLAIM,
                              USBDEVFS_GET_CAPABILITIES, USBDEVFS_CONNECTINFO,  USBDEVFS_DROP_PRIVILEGES,
                              USBDEVFS_DISCSIGNAL,       USBDEVFS_CLAIM_PORT};
  int faults = 0;
  for (size_t i = 0; i < COUNT(requests); i++) faults += ioctl(fd, requests[i], UNMAPPED) < 0 && errno == EFAULT;
  show("ioctls that accept an unmapped argument", COUNT(requests) - faults);
  show("control above a page", control(fd, 0x80, USB_REQ_GET_DESCRIPTOR, 0x0100, 0, buffer, 4097));
  show("control into unmapped memory", control(fd, 0x80, USB_REQ_GET_DESCRIPTOR, 0x0100, 0, UNMAPPED, 18));
  show("control to an absent interface", control(fd, 0x81, USB_REQ_GET_STATUS, 0, ABSENT_INTERFACE, buffer, 2));
  show("bulk to an absent endpoint", bulk(fd, ABSENT_ENDPOINT, buffer, PACKET, 1));
  show("bulk to an impossible endpoint", bulk(fd, 0x71, buffer, PACKET, 1));
  show("bulk to endpoint 0", bulk(fd, 0, buffer, PACKET, 1));
  show("bulk from unmapped memory", bulk(fd, bulk_out, UNMAPPED, 12, 1));
  show("bulk of 1 MiB", bulk(fd, bulk_in, buffer, MIB, 1));
  show("bulk above 4 MiB", bulk(fd, bulk_in, buffer, 4 * MIB + 1, 1));
  show("bulk just below 2 GiB", bulk(fd, bulk_in, buffer, INT32_MAX - KIB, 1));
  show("bulk of 2 GiB", bulk(fd, bulk_in, buffer, INT32_MAX, 1));
  show("a URB with an unknown flag", start_read(fd, 0, PACKET, 0x1000));
  show("a bulk URB with ISO_ASAP", start_read(fd, 0, PACKET, USBDEVFS_URB_ISO_ASAP));
  show("a URB of negative length", start_read(fd, 0, -1, 0));
  show("a URB of 16 MiB", start_read(fd, 0, 16 * MIB, 0));
  show("an interrupt URB above 4 MiB", submit(fd, urbs, INTERRUPT, interrupt_in, buffer, 4 * MIB + 1, 0));
  show("a URB with no buffer", submit(fd, urbs, BULK, bulk_in, NULL, PACKET, 0));
  show("a URB into the kernel's memory", submit(fd, urbs, BULK, bulk_in, (void *)-4096, PACKET, 0));
  show("a URB from unmapped memory", submit(fd, urbs, BULK, bulk_out, UNMAPPED, 12, 0));
  show("a URB of unknown type", submit(fd, urbs, 9, bulk_in, buffer, PACKET, 0));
  show("an isochronous URB", submit(fd, urbs, USBDEVFS_URB_TYPE_ISO, bulk_in, buffer, PACKET, 0));
  show("an interrupt URB to a bulk endpoint", submit(fd, urbs, INTERRUPT, bulk_in, buffer, PACKET, 0));
  show("a control URB to a bulk endpoint", submit(fd, urbs, CONTROL, bulk_in, buffer, PACKET, 0));
  show("a control URB with no setup packet", submit(fd, urbs, CONTROL, 0, buffer, 7, 0));
  memcpy(buffer, "\x80\x06\x00\x01\x00\x00\x12\x00", 8);
  show("a control URB with too little room", submit(fd, urbs, CONTROL, 0, buffer, 8 + 17, 0));
  close(fd);
}

static void show_memory(int fd) {
  int count = 0;
  while (count < (int)COUNT(urbs) && start_read(fd, count, 512 * KIB, 0) == 0) count++;
  show("one URB too many", -1);
  show("URBs of 512 KiB before it", count);
}

static void claims(void) {
  puts("claims");
  int fd = open_device(), other = open_device();
  show_driver(fd);
  show("claim an absent interface", with_number(fd, USBDEVFS_CLAIMINTERFACE, ABSENT_INTERFACE));
  show("claim interface 64", with_number(fd, USBDEVFS_CLAIMINTERFACE, 64));
  show("release with no claim", with_number(fd, USBDEVFS_RELEASEINTERFACE, 0));
  show("detach with no driver", ask_driver(fd, 0, USBDEVFS_DISCONNECT));
  show("claim", claim(fd));
  show("claim again", claim(fd));
  show_driver(other);
  show("another open claims", claim(other));
  show("another open submits", start_read(other, 0, PACKET, 0));
  show("attach", ask_driver(other, 0, USBDEVFS_CONNECT));
  show("another request to the driver", ask_driver(other, 0, _IO('U', 200)));
  show("take over, except from usbfs", take_over(other, USBDEVFS_DISCONNECT_CLAIM_EXCEPT_DRIVER));
  start_read(fd, 0, PACKET, 0);
  show("take over from usbfs", take_over(other, USBDEVFS_DISCONNECT_CLAIM_IF_DRIVER));
  show_urb("the loser's read", reap(fd));
  show("the loser claims", claim(fd));
  start_read(other, 0, PACKET, 0);
  show("release", with_number(other, USBDEVFS_RELEASEINTERFACE, 0));
  show_urb("the read", reap(other));
  show("drop privileges", with_number(other, USBDEVFS_DROP_PRIVILEGES, 0));
  show("claim without them", claim(other));
  claim(fd);
  show("detach without them", ask_driver(other, 0, USBDEVFS_DISCONNECT));
  show("reset without them", ioctl(other, USBDEVFS_RESET));
  close(fd), close(other);
}

static void sharing(void) {
  puts("dup, fork and close");
  int fd = open_device(), other = open_device(), copy = dup(fd), gate[2];
  claim(fd);
  REQUIRE(read(fd, buffer, 8) == 8);
  show_bytes("a copy reads on", read(copy, buffer, 4));
  start_read(fd, 0, PACKET, 0);
  close(fd);
  show("an ioctl after the close", claim(fd));
  show("another open claims", claim(other));
  REQUIRE(dup2(copy, 100) == 100 && close(copy) == 0 && pipe(gate) == 0);
  show("a copy by dup2 discards", discard(100, 0));
  show_urb("and reaps", reap(100));
  pid_t child = fork();
  if (child == 0) {
    close(gate[1]);
    REQUIRE(read(gate[0], buffer, 1) == 0);
    show("the child opens and claims", claim(open_device()));
    show_bytes("the child uses what it inherited", device_status(100));
    show_memory(100);
    _exit(0);
  }
  close(100);
  show("another open claims while a child has a copy", claim(other));
  close(gate[0]), close(gate[1]);
  waitpid(child, NULL, 0);
  show("and after the child's end", claim(other));
  show_memory(other);
  close(other);
}

static void settings(void) {
  puts("halt, setting, configuration and reset");
  int fd = open_device();
  show("halt", control(fd, 0x02, USB_REQ_SET_FEATURE, USB_ENDPOINT_HALT, bulk_in, NULL, 0));
  show("read", receive(fd));
  start_read(fd, 0, PACKET, 0);
  show_urb("a URB", reap(fd));
  show("reset the endpoint", with_number(fd, USBDEVFS_RESETEP, bulk_in));
  show_bytes("its status", control(fd, 0x82, USB_REQ_GET_STATUS, 0, bulk_in, buffer, 2));
  show("clear the halt", with_number(fd, USBDEVFS_CLEAR_HALT, bulk_in));
  show_bytes("its status", control(fd, 0x82, USB_REQ_GET_STATUS, 0, bulk_in, buffer, 2));
  show("an absent setting", set_interface(fd, 0, 1));
  start_read(fd, 0, PACKET, 0);
  pid_t child = fork();
  if (child == 0) show("a synchronous read across it", bulk(fd, bulk_in, buffer, PACKET, 0)), _exit(0);
  await_ioctl(child, USBDEVFS_BULK);
  device_status(fd);
  int result = set_interface(fd, 0, 0);
  waitpid(child, NULL, 0);
  show("setting 0", result);
  show_urb("a URB across it", reap(fd));
  show("configure with a claim", with_number(fd, USBDEVFS_SETCONFIGURATION, 1));
  start_read(fd, 0, PACKET, 0);
  show("reset", ioctl(fd, USBDEVFS_RESET));
  show_urb("a URB across it", reap(fd));
  show_driver(fd);
  show("an absent configuration", with_number(fd, USBDEVFS_SETCONFIGURATION, 7));
  show("unconfigure", with_number(fd, USBDEVFS_SETCONFIGURATION, -1));
  show("claim", claim(fd));
  show("read", receive(fd));
  show("Get Device Status", device_status(fd));
  show("set the interface", set_interface(fd, 0, 0));
  show("detach", ask_driver(fd, 0, USBDEVFS_DISCONNECT));
  show("configure", with_number(fd, USBDEVFS_SETCONFIGURATION, 1));
  show_bytes("Get Device Status", device_status(fd));
  close(fd);
}

static void unplug(void) {
  int fd = open_device();
  sigset_t awaited;
  siginfo_t info;
  sigemptyset(&awaited);
  sigaddset(&awaited, SIGUSR2);
  sigprocmask(SIG_BLOCK, &awaited, NULL);
  REQUIRE(ioctl(fd, USBDEVFS_DISCSIGNAL, &(struct usbdevfs_disconnectsignal){SIGUSR2, buffer}) == 0);
  REQUIRE(start_read(fd, 0, PACKET, 0) == 0);
  puts("unplug");
  REQUIRE(sigwaitinfo(&awaited, &info) > 0);
  show("the signal names its context", info.si_code == SI_ASYNCIO && info.si_addr == buffer && info.si_errno == EPIPE);
  show_events("poll", poll_for(fd, 0, PATIENCE_MS));
  // Which error it has depends on the host controller, and on when the hub notices.
  show("the waiting read has failed", reap(fd)->status < 0);
  show("reap", ioctl(fd, USBDEVFS_REAPURB, buffer));
  show("reap without waiting", reap_at_once(fd));
  show("submit", start_read(fd, 0, PACKET, 0));
  show("discard", discard(fd, 0));
  show("control", device_status(fd));
  show("release", with_number(fd, USBDEVFS_RELEASEINTERFACE, 0));
  show("read the descriptors", read(fd, buffer, 18));
  struct stat status;
  show("fstat's major number", fstat(fd, &status) < 0 ? -1 : (int)major(status.st_rdev));
  show("close", close(fd));
}

int main(void) {
  setlinebuf(stdout);
  find_device();
  descriptors();
  queries();
  refusals();
  claims();
  sharing();
  int fd = open_device();
  synchronous(fd);
  asynchronous(fd);
  continuations(fd);
  readiness(fd);
  signals(fd);
  partial_data(fd);
  close(fd);
  settings();
  unplug();
  return 0;
}
