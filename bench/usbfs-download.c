/* Downloads the first file through usbfs, with large URBs queued. Prints a line as it begins, and then its size. */
#include <fcntl.h>
#include <linux/usbdevice_fs.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

enum { BULK_IN = 0x81, BULK_OUT = 0x01, URB_COUNT = 4, URB_SIZE = 1 << 20, HEADER_SIZE = 12, RESPONSE = 3 };
enum { OPEN_SESSION = 0x1002, GET_OBJECT_HANDLES = 0x1007, GET_OBJECT = 0x1009 };

static int node;
static uint32_t buffers[URB_COUNT][URB_SIZE / 4];

static int call(unsigned long request, void *argument) {
  int result = ioctl(node, request, argument);
  if (result < 0) perror("usbfs"), exit(1);
  return result;
}

static void send_command(uint32_t code, uint32_t first, uint32_t third) {
  static uint32_t transaction;
  uint32_t words[] = {24, code << 16 | 1, transaction++, first, 0, third};
  call(USBDEVFS_BULK, &(struct usbdevfs_bulktransfer){BULK_OUT, sizeof words, 0, words});
}

static void await_response(void) {
  do call(USBDEVFS_BULK, &(struct usbdevfs_bulktransfer){BULK_IN, 512, 0, buffers[0]});
  while ((buffers[0][1] & 0xffff) != RESPONSE);
}

int main(void) {
  node = open("/dev/bus/usb/001/002", O_RDWR);
  call(USBDEVFS_CLAIMINTERFACE, &(int){0});
  send_command(OPEN_SESSION, 1, 0);
  await_response();
  send_command(GET_OBJECT_HANDLES, UINT32_MAX, UINT32_MAX);
  await_response();

  dprintf(1, "0\n");
  send_command(GET_OBJECT, 1, 0);
  struct usbdevfs_urb urbs[URB_COUNT], *done;
  for (int i = 0; i < URB_COUNT; i++) {
    urbs[i] = (struct usbdevfs_urb){USBDEVFS_URB_TYPE_BULK, BULK_IN, .buffer = buffers[i], .buffer_length = URB_SIZE};
    call(USBDEVFS_SUBMITURB, &urbs[i]);
  }
  long long total = -HEADER_SIZE;
  for (;; call(USBDEVFS_SUBMITURB, done)) {
    call(USBDEVFS_REAPURB, &done);
    total += done->actual_length;
    if (done->actual_length < URB_SIZE) break;
  }
  dprintf(1, "%lld\n", total);
  /* Keeps the device alive while its processor time is read. */
  getchar();
  return 0;
}
