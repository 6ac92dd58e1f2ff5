/* Makes single USB transfers through the system's libusb, one a line, and answers each with `ok` and the bytes that
 * came, or `error` and libusb's name for it. Everything is hexadecimal.
 *   out ENDPOINT BYTES | in ENDPOINT LENGTH | clear ENDPOINT | control SETUP [BYTES] | reset | timeout MILLISECONDS */
#include <libusb-1.0/libusb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VENDOR = 0x1d6b, PRODUCT = 0x0100, SETUP_SIZE = 8 };

static unsigned char bytes[1 << 20];
static unsigned timeout = 30000;

static int from_hex(const char *text, unsigned char *into) {
  int count = 0;
  for (; text && text[0] && text[1]; text += 2) into[count++] = strtol((char[]){text[0], text[1], '\0'}, NULL, 16);
  return count;
}

/* Returns the count of bytes that came, or an error. */
static int perform(libusb_device_handle *device, const char *verb, const char *first, const char *second) {
  if (!strcmp(verb, "reset")) return libusb_reset_device(device);
  if (!strcmp(verb, "timeout")) return timeout = strtol(first, NULL, 16), 0;
  if (!strcmp(verb, "control")) {
    unsigned char setup[SETUP_SIZE];
    from_hex(first, setup);
    from_hex(second, bytes);
    int count = libusb_control_transfer(device, setup[0], setup[1], setup[2] | setup[3] << 8, setup[4] | setup[5] << 8,
                                        bytes, setup[6] | setup[7] << 8, timeout);
    return count < 0 || setup[0] & LIBUSB_ENDPOINT_IN ? count : 0;
  }
  int endpoint = strtol(first, NULL, 16), moved;
  if (!strcmp(verb, "clear")) return libusb_clear_halt(device, endpoint);
  int is_in = !strcmp(verb, "in");
  int length = is_in ? strtol(second, NULL, 16) : from_hex(second, bytes);
  /* The kernel makes it an interrupt transfer where the endpoint is one. */
  int status = libusb_bulk_transfer(device, endpoint, bytes, length, &moved, timeout);
  return status < 0 ? status : is_in ? moved : 0;
}

int main(void) {
  libusb_device_handle *device = libusb_init(NULL) ? NULL : libusb_open_device_with_vid_pid(NULL, VENDOR, PRODUCT);
  if (!device || libusb_claim_interface(device, 0)) return fprintf(stderr, "cannot open the device\n"), 1;
  char *line = NULL;
  for (size_t size; getline(&line, &size, stdin) > 0; fflush(stdout)) {
    const char *verb = strtok(line, " \n"), *first = strtok(NULL, " \n"), *second = strtok(NULL, " \n");
    int count = perform(device, verb, first, second);
    printf("%s %s", count < 0 ? "error" : "ok", count < 0 ? libusb_error_name(count) : "");
    for (int index = 0; index < count; index++) printf("%02x", bytes[index]);
    printf("\n");
  }
  return 0;
}
