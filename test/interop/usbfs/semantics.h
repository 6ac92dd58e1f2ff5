// What the programs of these tests share: finding the device, and talking to it through raw usbfs.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/usb/ch9.h>
#include <linux/usbdevice_fs.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define REQUIRE(condition) ((condition) ? (void)0 : fail(#condition, __LINE__))

enum { PATIENCE_MS = 60000, PACKET = 512, KIB = 1024, MIB = 1024 * KIB };

static char node_path[64];
static unsigned bulk_in, bulk_out, interrupt_in;

static inline _Noreturn void fail(const char *condition, int line) {
  fprintf(stderr, "line %d: %s is false (%s)\n", line, condition, strerror(errno));
  _exit(1);
}

// A gadget's controller chooses the endpoints' addresses, so they are read from the descriptors.
static inline void find_device(void) {
  glob_t nodes;
  REQUIRE(glob("/dev/bus/usb/*/*", 0, NULL, &nodes) == 0);
  for (size_t i = 0; i < nodes.gl_pathc; i++) {
    uint8_t bytes[256];
    int fd = open(nodes.gl_pathv[i], O_RDONLY), length = read(fd, bytes, sizeof bytes);
    close(fd);
    if (length < USB_DT_DEVICE_SIZE || memcmp(bytes + 8, "\x6b\x1d\x00\x01", 4) != 0) continue;
    snprintf(node_path, sizeof node_path, "%s", nodes.gl_pathv[i]);
    for (uint8_t *each = bytes; each < bytes + length; each += each[0]) {
      if (each[1] != USB_DT_ENDPOINT) continue;
      *(each[3] == USB_ENDPOINT_XFER_INT ? &interrupt_in : each[2] & USB_DIR_IN ? &bulk_in : &bulk_out) = each[2];
    }
  }
  globfree(&nodes);
  REQUIRE(*node_path);
}

static inline int open_device(void) {
  int fd = open(node_path, O_RDWR);
  REQUIRE(fd >= 0);
  return fd;
}

static inline int control(int fd, int type, int request, int value, int index, void *data, int length) {
  return ioctl(fd, USBDEVFS_CONTROL,
               &(struct usbdevfs_ctrltransfer){type, request, value, index, length, PATIENCE_MS, data});
}

static inline int bulk(int fd, unsigned endpoint, const void *data, unsigned length, unsigned timeout) {
  return ioctl(fd, USBDEVFS_BULK, &(struct usbdevfs_bulktransfer){endpoint, length, timeout, (void *)data});
}

static inline int submit(int fd, struct usbdevfs_urb *urb, int type, int endpoint, const void *data, int length,
                         unsigned flags) {
  *urb = (struct usbdevfs_urb){type, endpoint, .flags = flags, .buffer = (void *)data, .buffer_length = length};
  return ioctl(fd, USBDEVFS_SUBMITURB, urb);
}
