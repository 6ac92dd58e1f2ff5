#include "scenario.h"

#include <dlfcn.h>

libusb_context *context;

void check_equal(long long actual, long long expected, const char *text, const char *file, int line) {
  if (actual == expected) return;
  fprintf(stderr, "%s:%d: %s is %lld, not %lld\n", file, line, text, actual, expected);
  _exit(1);
}

libusb_device_handle *open_mock(void) {
  libusb_device_handle *handle = libusb_open_device_with_vid_pid(context, VENDOR, PRODUCT);
  CHECK(handle);
  return handle;
}

void order(libusb_device_handle *handle, int request, int value) {
  OK(libusb_control_transfer(handle, LIBUSB_REQUEST_TYPE_VENDOR, request, value, 0, NULL, 0, 0));
}

void round_trip(libusb_device_handle *handle, int length) {
  unsigned char *sent = malloc(length), *received = malloc(length);
  for (int i = 0; i < length; i++) sent[i] = i % 251;
  int moved = -1;
  OK(libusb_bulk_transfer(handle, BULK_OUT, sent, length, &moved, 0));
  EQUAL(moved, length);
  OK(libusb_bulk_transfer(handle, BULK_IN, received, length, &moved, 0));
  EQUAL(moved, length);
  OK(memcmp(sent, received, length));
  free(sent);
  free(received);
}

static void record(struct libusb_transfer *transfer) {
  *(struct outcome *)transfer->user_data = (struct outcome){1, transfer->status, transfer->actual_length};
}

// The transfer frees itself and its buffer.
struct libusb_transfer *start_read(libusb_device_handle *handle, int endpoint, unsigned timeout,
                                   struct outcome *outcome) {
  struct libusb_transfer *transfer = libusb_alloc_transfer(0);
  *outcome = (struct outcome){0};
  libusb_fill_bulk_transfer(transfer, handle, endpoint, malloc(4096), 4096, record, outcome, timeout);
  transfer->flags = LIBUSB_TRANSFER_FREE_BUFFER | LIBUSB_TRANSFER_FREE_TRANSFER;
  OK(libusb_submit_transfer(transfer));
  return transfer;
}

void await(struct outcome *outcome) {
  while (!outcome->done) OK(libusb_handle_events_completed(context, &outcome->done));
}

int main(int count, char **arguments) {
  char name[100];
  snprintf(name, sizeof name, "scenario_%s", arguments[1]);
  void (*scenario)(void) = dlsym(RTLD_DEFAULT, name);
  CHECK(scenario);
  CHECK(strstr(libusb_get_version()->describe, "MtpSim"));
  OK(libusb_init(&context));
  scenario();
  libusb_exit(context);
  puts("passed");
}
