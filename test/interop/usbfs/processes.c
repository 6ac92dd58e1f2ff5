// processes CHECK: ends with 0 if what the check requires is so.
#include "semantics.h"

#include <linux/netlink.h>
#include <pthread.h>
#include <sys/socket.h>
#include <sys/time.h>

enum { THREADS = 16, ROUNDS = 40, MANY_URBS = 1500 };

static int shared;

static void *work(void *index) {
  char name[32], text[32];
  uint8_t bytes[USB_DT_DEVICE_SIZE];
  snprintf(name, sizeof name, "thread-%ld", (long)index);
  // Each thread's length is its own, so that an answer to the wrong thread shows.
  int length = 2 + (long)index;
  for (int round = 0; round < ROUNDS; round++) {
    int own = open_device(), file = open(name, O_RDWR | O_CREAT, 0600);
    REQUIRE(control(shared, 0x80, USB_REQ_GET_DESCRIPTOR, 0x0100, 0, bytes, length) == length && bytes[0] == 18);
    REQUIRE(read(own, bytes, length) == length && lseek(own, 0, SEEK_CUR) == length);
    struct usbdevfs_urb urb, *reaped;
    uint8_t packet[64] = {0x80, USB_REQ_GET_DESCRIPTOR, 0, 1, 0, 0, length};
    REQUIRE(submit(own, &urb, USBDEVFS_URB_TYPE_CONTROL, 0, packet, sizeof packet, 0) == 0);
    REQUIRE(ioctl(own, USBDEVFS_REAPURB, &reaped) == 0 && reaped == &urb && urb.actual_length == length);
    REQUIRE(write(file, name, sizeof name) > 0 && pread(file, text, sizeof text, 0) > 0 && strcmp(text, name) == 0);
    REQUIRE(close(own) == 0 && close(file) == 0);
  }
  return NULL;
}

static void threads(void) {
  pthread_t all[THREADS];
  shared = open_device();
  for (long i = 0; i < THREADS; i++) REQUIRE(pthread_create(&all[i], NULL, work, (void *)i) == 0);
  for (int i = 0; i < THREADS; i++) pthread_join(all[i], NULL);
}

static void files(void) {
  char text[16] = "";
  struct stat status;
  open_device();
  // These only look like the simulated paths.
  REQUIRE(mkdir("dev", 0700) == 0 && mkdir("dev/bus", 0700) == 0 && mkdir("dev/bus/usb", 0700) == 0);
  int folder = open("dev/bus", O_PATH), file = openat(folder, "usb/002", O_RDWR | O_CREAT | O_EXCL, 0600);
  REQUIRE(write(file, "plain", 5) == 5 && symlink("dev/bus/usb", "link") == 0);
  REQUIRE(readlink("link", text, sizeof text) == 11 && lstat("link", &status) == 0 && S_ISLNK(status.st_mode));
  REQUIRE(stat("link/../usb/002", &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 5);
  REQUIRE(open("link", O_RDONLY | O_NOFOLLOW) < 0 && errno == ELOOP);
  REQUIRE(chdir("link") == 0 && access("002", W_OK) == 0 && access("001", F_OK) < 0 && errno == ENOENT);
  REQUIRE(stat("/proc/self/cwd/002", &status) == 0 && status.st_size == 5);

  // The supervisor is asked about these descriptors. One of them replaces the node.
  for (int fd = 896; fd < 1024; fd++) {
    REQUIRE(dup2(file, fd) == fd && lseek(fd, 0, SEEK_SET) == 0 && write(fd, "P", 1) == 1);
    REQUIRE(read(fd, text, sizeof text) == 4 && memcmp(text, "lain", 4) == 0);
    REQUIRE(fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && close(dup(fd)) == 0);
    REQUIRE(ioctl(fd, USBDEVFS_GET_SPEED) < 0 && errno == ENOTTY);
  }
  // With all of them taken, the device still opens and none is overwritten.
  int node = open_device();
  REQUIRE(node < 896 && ioctl(node, USBDEVFS_GET_SPEED) == USB_SPEED_HIGH);
}

static void many_urbs(void) {
  static struct usbdevfs_urb urbs[MANY_URBS];
  char bytes[PACKET];
  struct usbdevfs_urb *reaped;
  int fd = open_device();
  for (int i = 0; i < MANY_URBS; i++)
    REQUIRE(submit(fd, &urbs[i], USBDEVFS_URB_TYPE_BULK, bulk_in, bytes, PACKET, 0) == 0);
  REQUIRE(control(fd, 0x80, USB_REQ_GET_DESCRIPTOR, 0x0100, 0, bytes, 18) == 18);
  REQUIRE(ioctl(fd, USBDEVFS_REAPURBNDELAY, &reaped) < 0 && errno == EAGAIN);
}

// Linux frees the URBs at the close. The supervisor cannot see a close after an unplug.
static void replug(void) {
  static char bytes[12 * MIB];
  struct usbdevfs_urb urb;
  // A lower terminal number comes free, so the next open does not reuse the one that has the URB.
  int spare = open_device(), fd = open_device();
  REQUIRE(submit(fd, &urb, USBDEVFS_URB_TYPE_BULK, bulk_in, bytes, sizeof bytes, 0) == 0);
  puts("unplug"), fflush(stdout);
  REQUIRE(poll(&(struct pollfd){fd, 0, 0}, 1, PATIENCE_MS) == 1 && close(fd) == 0 && close(spare) == 0);
  REQUIRE(getchar() == EOF);
  find_device();
  REQUIRE(submit(open_device(), &urb, USBDEVFS_URB_TYPE_BULK, bulk_in, bytes, sizeof bytes, 0) == 0);
}

static void end_at_third(int signal) {
  static int count;
  if (signal == SIGALRM && ++count == 3) _exit(0);
}

static void restart(void) {
  int fd = socket(AF_NETLINK, SOCK_RAW, NETLINK_KOBJECT_UEVENT);
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = end_at_third, .sa_flags = SA_RESTART}, NULL);
  setitimer(ITIMER_REAL, &(struct itimerval){{0, 50000}, {0, 50000}}, NULL);
  recv(fd, &(char){0}, 1, 0);
  fail("that recv() restarts", __LINE__);
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    void (*run)(void);
  } checks[] = {
      {"threads", threads}, {"files", files}, {"many-urbs", many_urbs}, {"replug", replug}, {"restart", restart}};
  find_device();
  for (size_t i = 0; argc == 2 && i < COUNT(checks); i++)
    if (strcmp(argv[1], checks[i].name) == 0) return checks[i].run(), 0;
  return 2;
}
