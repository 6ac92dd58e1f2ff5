#include "scenario.h"

static unsigned char buffer[4096];
static int moved;

SCENARIO(sizes) {
  libusb_device_handle *handle = open_mock();
  int sizes[] = {0, 1, 1023, 1024, 1025, 65536, 12 << 20};
  for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) round_trip(handle, sizes[i]);
  EQUAL(libusb_control_transfer(handle, 0xc0, DRIP_REPLY, 0, 0, buffer, 64, 0), 5);
  OK(memcmp(buffer, "drips", 5));
  libusb_close(handle);
}

SCENARIO(timeouts) {
  libusb_device_handle *handle = open_mock();
  struct outcome patient;
  struct libusb_transfer *other = start_read(handle, INTERRUPT_IN, 3600000, &patient);
  EQUAL(libusb_interrupt_transfer(handle, INTERRUPT_IN, buffer, 64, &moved, 10), LIBUSB_ERROR_TIMEOUT);
  EQUAL(moved, 0);
  order(handle, SEND_PART, 2048);
  EQUAL(libusb_bulk_transfer(handle, BULK_IN, buffer, sizeof buffer, &moved, 10), LIBUSB_ERROR_TIMEOUT);
  CHECK(moved == 2048 && buffer[2047] == 'p' && buffer[2048] == 0);
  round_trip(handle, 100);
  OK(libusb_cancel_transfer(other));
  await(&patient);
  libusb_close(handle);
}

SCENARIO(cancel) {
  libusb_device_handle *handle = open_mock();
  for (int part = 0; part <= 1024; part += 1024) {
    struct outcome outcome;
    struct libusb_transfer *transfer = start_read(handle, BULK_IN, 0, &outcome);
    EQUAL(libusb_submit_transfer(transfer), LIBUSB_ERROR_BUSY);
    order(handle, SEND_PART, part);
    OK(libusb_cancel_transfer(transfer));
    EQUAL(libusb_cancel_transfer(transfer), LIBUSB_ERROR_NOT_FOUND);
    await(&outcome);
    EQUAL(outcome.status, LIBUSB_TRANSFER_CANCELLED);
    EQUAL(outcome.length, part);
  }
  struct outcome released;
  start_read(handle, BULK_IN, 0, &released);
  OK(libusb_claim_interface(handle, 0));
  OK(libusb_release_interface(handle, 0));
  await(&released);
  EQUAL(released.status, LIBUSB_TRANSFER_NO_DEVICE);
  round_trip(handle, 100);
  libusb_close(handle);
}

static void mark_done(struct libusb_transfer *transfer) { ((struct outcome *)transfer->user_data)->done = 1; }

static struct libusb_transfer *start(libusb_device_handle *handle, int endpoint, unsigned char *data, int length,
                                     int flags, struct outcome *outcome) {
  struct libusb_transfer *transfer = libusb_alloc_transfer(0);
  libusb_fill_bulk_transfer(transfer, handle, endpoint, data, length, mark_done, outcome, 0);
  transfer->flags = flags;
  outcome->done = 0;
  OK(libusb_submit_transfer(transfer));
  return transfer;
}

static void finish(struct libusb_transfer *transfer, int status, int length) {
  await(transfer->user_data);
  EQUAL(transfer->status, status);
  EQUAL(transfer->actual_length, length);
  libusb_free_transfer(transfer);
}

SCENARIO(cancel_while_sending) {
  libusb_device_handle *handle = open_mock(), *other = open_mock();
  OK(libusb_claim_interface(handle, 0));
  order(handle, WAIT, 0);
  enum { LARGE = 8 << 20 };
  struct outcome outcomes[2];
  struct libusb_transfer *large =
      start(handle, BULK_OUT, calloc(1, LARGE), LARGE, LIBUSB_TRANSFER_FREE_BUFFER, &outcomes[0]);
  struct libusb_transfer *behind = start(handle, BULK_OUT, buffer, 5, 0, &outcomes[1]);
  OK(libusb_cancel_transfer(behind));
  OK(libusb_cancel_transfer(large));
  finish(behind, LIBUSB_TRANSFER_CANCELLED, 0);
  order(other, GO, 0);
  libusb_close(other);
  finish(large, LIBUSB_TRANSFER_CANCELLED, LARGE);
  order(handle, NO_ORDER, 0);
  libusb_close(handle);
}

SCENARIO(flags) {
  libusb_device_handle *handle = open_mock();
  struct outcome outcome;
  finish(start(handle, BULK_OUT, buffer, 1024, LIBUSB_TRANSFER_ADD_ZERO_PACKET, &outcome), LIBUSB_TRANSFER_COMPLETED,
         1024);
  finish(start(handle, BULK_OUT, buffer, 1024, 0, &outcome), LIBUSB_TRANSFER_COMPLETED, 1024);
  finish(start(handle, BULK_IN, buffer, 1024, LIBUSB_TRANSFER_SHORT_NOT_OK, &outcome), LIBUSB_TRANSFER_COMPLETED, 1024);
  finish(start(handle, BULK_IN, buffer, 1025, LIBUSB_TRANSFER_SHORT_NOT_OK, &outcome), LIBUSB_TRANSFER_ERROR, 1024);
  libusb_close(handle);
}

static void recover(struct libusb_transfer *transfer) {
  EQUAL(transfer->status, LIBUSB_TRANSFER_STALL);
  EQUAL(libusb_bulk_transfer(transfer->dev_handle, BULK_OUT, buffer, 1, NULL, 0), LIBUSB_ERROR_BUSY);
  OK(libusb_clear_halt(transfer->dev_handle, BULK_IN));
  mark_done(transfer);
}

SCENARIO(failures) {
  libusb_device_handle *handle = open_mock();
  OK(libusb_bulk_transfer(handle, BULK_OUT, buffer, 100, NULL, 0));
  EQUAL(libusb_bulk_transfer(handle, BULK_IN, buffer, 99, &moved, 0), LIBUSB_ERROR_OVERFLOW);
  EQUAL(libusb_bulk_transfer(handle, 0x05, buffer, 1, &moved, 0), LIBUSB_ERROR_IO);
  EQUAL(libusb_bulk_transfer(handle, BULK_OUT, buffer, -1, &moved, 0), LIBUSB_ERROR_INVALID_PARAM);
  order(handle, HALT, 0);
  EQUAL(libusb_bulk_transfer(handle, BULK_IN, buffer, 99, &moved, 0), LIBUSB_ERROR_PIPE);
  struct outcome outcome;
  start_read(handle, BULK_IN, 0, &outcome)->callback = recover;
  await(&outcome);
  round_trip(handle, 100);

  struct libusb_transfer *iso = libusb_alloc_transfer(8);
  libusb_fill_iso_transfer(iso, handle, 0x84, buffer, 800, 8, mark_done, &outcome, 0);
  libusb_set_iso_packet_lengths(iso, 100);
  EQUAL(libusb_submit_transfer(iso), LIBUSB_ERROR_NOT_SUPPORTED);
  libusb_free_transfer(iso);
  libusb_close(handle);
}

SCENARIO(unplug) {
  libusb_device_handle *handle = open_mock();
  // Nothing handles this context's events, so it will write to a closed socket. That must raise no SIGPIPE.
  libusb_context *unaware;
  OK(libusb_init(&unaware));
  libusb_device_handle *idle = libusb_open_device_with_vid_pid(unaware, VENDOR, PRODUCT);
  struct outcome outcome;
  start_read(handle, BULK_IN, 0, &outcome);
  order(handle, REPLUG, 0);
  await(&outcome);
  EQUAL(outcome.status, LIBUSB_TRANSFER_NO_DEVICE);
  EQUAL(libusb_bulk_transfer(handle, BULK_OUT, buffer, 1, &moved, 0), LIBUSB_ERROR_NO_DEVICE);
  EQUAL(libusb_claim_interface(handle, 1), LIBUSB_ERROR_NO_DEVICE);
  EQUAL(libusb_reset_device(idle), LIBUSB_ERROR_NOT_FOUND);
  libusb_close(handle);
  libusb_close(idle);
  libusb_exit(unaware);
}

SCENARIO(overlong_reply) {
  libusb_device_handle *handle = open_mock();
  EQUAL(libusb_control_transfer(handle, 0xc0, OVERLONG_REPLY, 0, 0, buffer, 8, 0), LIBUSB_ERROR_NO_DEVICE);
  libusb_close(handle);
}

SCENARIO(frozen_server) {
  libusb_device_handle *handle = open_mock();
  order(handle, FREEZE, 0);
  EQUAL(libusb_bulk_transfer(handle, BULK_IN, buffer, 1, &moved, 1), LIBUSB_ERROR_NO_DEVICE);
  libusb_close(handle);
}

SCENARIO(close_in_flight) {
  libusb_device_handle *handle = open_mock();
  struct outcome outcome;
  struct libusb_transfer *transfer = start_read(handle, BULK_IN, 1, &outcome);
  libusb_close(handle);
  OK(libusb_handle_events_timeout(context, &(struct timeval){0}));
  CHECK(!outcome.done && !transfer->dev_handle);
  EQUAL(libusb_cancel_transfer(transfer), LIBUSB_ERROR_NOT_FOUND);
  libusb_free_transfer(transfer);
}
