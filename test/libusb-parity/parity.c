// Prints what libusb answers where Linux refuses something. Every route to the device must print expected.txt.
// The argument names the failure on the host's side that has been arranged, or is "none".
#include <errno.h>
#include <libusb-1.0/libusb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VENDOR = 0x1d6b, PRODUCT = 0x0100, ABSENT_INTERFACE = 9, ABSENT_ENDPOINT = 0x8e };
enum { PATIENCE_MS = 30000, KIB = 1024, MIB = 1024 * KIB };
enum { GET_STATUS = 0, GET_DESCRIPTOR = 6, DEVICE_RESET = 0x66, GET_DEVICE_STATUS = 0x67 };

static libusb_device *device;
static int mtp, bulk_in, bulk_out, interrupt_in;
static unsigned char buffer[16 * MIB];

static void show(const char *subject, int result) {
  if (result < 0) printf("  %s: %s\n", subject, libusb_error_name(result) + strlen("LIBUSB_ERROR_"));
  else printf("  %s: %d\n", subject, result);
}

// libmtp and libgphoto2 print errno after these calls.
static void show_with_errno(const char *subject, int result) {
  int cause = errno;
  show(subject, result);
  printf("  errno: %s\n", cause == EBUSY ? "EBUSY" : cause == EACCES ? "EACCES" : strerror(cause));
}

static void fail(const char *cause) {
  fprintf(stderr, "%s\n", cause);
  exit(1);
}

static void find_device(void) {
  libusb_device **list;
  struct libusb_device_descriptor ids;
  for (ssize_t i = libusb_get_device_list(NULL, &list); i-- > 0;)
    if (!libusb_get_device_descriptor(list[i], &ids) && ids.idVendor == VENDOR && ids.idProduct == PRODUCT)
      device = libusb_ref_device(list[i]);
  libusb_free_device_list(list, 1);
  struct libusb_config_descriptor *config;
  if (!device || libusb_get_active_config_descriptor(device, &config)) fail("no device");
  const struct libusb_interface_descriptor *setting = config->interface[0].altsetting;
  mtp = setting->bInterfaceNumber;
  for (int i = 0; i < setting->bNumEndpoints; i++) {
    int address = setting->endpoint[i].bEndpointAddress;
    if (setting->endpoint[i].bmAttributes == LIBUSB_TRANSFER_TYPE_INTERRUPT) interrupt_in = address;
    else *(address & LIBUSB_ENDPOINT_IN ? &bulk_in : &bulk_out) = address;
  }
  libusb_free_config_descriptor(config);
}

static libusb_device_handle *open_device(void) {
  libusb_device_handle *handle;
  if (libusb_open(device, &handle)) fail("cannot open the device");
  return handle;
}

static libusb_device_handle *open_and_claim(void) {
  libusb_device_handle *handle = open_device();
  if (libusb_claim_interface(handle, mtp)) fail("cannot claim the interface");
  return handle;
}

static int control(libusb_device_handle *handle, int type, int request, int value, int index, int length) {
  return libusb_control_transfer(handle, type, request, value, index, buffer, length, PATIENCE_MS);
}

static int device_status(libusb_device_handle *handle) { return control(handle, 0xa1, GET_DEVICE_STATUS, 0, mtp, 64); }

static void mark_done(struct libusb_transfer *transfer) { *(int *)transfer->user_data = 1; }

struct read {
  struct libusb_transfer *transfer;
  int done;
};

// The idle device sends nothing, so the read waits.
static int start_read(struct read *read, libusb_device_handle *handle, int length) {
  *read = (struct read){.transfer = libusb_alloc_transfer(0)};
  libusb_fill_bulk_transfer(read->transfer, handle, bulk_in, buffer, length, mark_done, &read->done, 0);
  int error = libusb_submit_transfer(read->transfer);
  if (error) libusb_free_transfer(read->transfer);
  return error;
}

static const char *await_read(struct read *read) {
  while (!read->done) libusb_handle_events_completed(NULL, &read->done);
  int status = read->transfer->status;
  libusb_free_transfer(read->transfer);
  return status == LIBUSB_TRANSFER_COMPLETED ? "LIBUSB_TRANSFER_COMPLETED" : libusb_error_name(status);
}

static void try_without_claim(libusb_device_handle *handle) {
  show_with_errno("claim", libusb_claim_interface(handle, mtp));
  show("Device Reset", control(handle, 0x21, DEVICE_RESET, 0, mtp, 0));
  show("Get Device Status", device_status(handle));
  show("an endpoint's status", control(handle, 0x82, GET_STATUS, 0, bulk_in, 2));
  show("endpoint 0's status", control(handle, 0x82, GET_STATUS, 0, 0, 2));
  show("the device's status", control(handle, 0x80, GET_STATUS, 0, 0, 2));
  show("a vendor request to the interface", control(handle, 0xc1, 0x7f, 0, mtp, 2));
  show("clear a halt", libusb_clear_halt(handle, bulk_in));
  show("write", libusb_bulk_transfer(handle, bulk_out, buffer, 12, NULL, PATIENCE_MS));
  show("set the alternate setting", libusb_set_interface_alt_setting(handle, mtp, 0));
  show("set the configuration", libusb_set_configuration(handle, 1));
  show("release", libusb_release_interface(handle, mtp));
  show("a driver is active", libusb_kernel_driver_active(handle, mtp));
  show("attach", libusb_attach_kernel_driver(handle, mtp));
}

static void absent_targets(void) {
  puts("what does not exist");
  libusb_device_handle *handle = open_device();
  show("claim", libusb_claim_interface(handle, ABSENT_INTERFACE));
  show("claim interface 32", libusb_claim_interface(handle, 32));
  show("a driver is active", libusb_kernel_driver_active(handle, ABSENT_INTERFACE));
  show("detach", libusb_detach_kernel_driver(handle, ABSENT_INTERFACE));
  show("attach", libusb_attach_kernel_driver(handle, ABSENT_INTERFACE));
  show("detach with no driver", libusb_detach_kernel_driver(handle, mtp));
  show("attach with no driver", libusb_attach_kernel_driver(handle, mtp));
  show("set the configuration", libusb_set_configuration(handle, 7));
  show("a request to the interface", control(handle, 0x81, GET_STATUS, 0, ABSENT_INTERFACE, 2));
  show("a request to the endpoint", control(handle, 0x82, GET_STATUS, 0, ABSENT_ENDPOINT, 2));
  show("a request to an endpoint in the wrong direction", control(handle, 0x82, GET_STATUS, 0, interrupt_in ^ 0x80, 2));
  show("read", libusb_bulk_transfer(handle, ABSENT_ENDPOINT, buffer, 512, NULL, PATIENCE_MS));
  show("clear a halt", libusb_clear_halt(handle, ABSENT_ENDPOINT));
  show("clear a halt at an impossible address", libusb_clear_halt(handle, 0x71));
  show("an interrupt read of a bulk endpoint", libusb_interrupt_transfer(handle, bulk_in, buffer, 512, NULL, 1));
  show("a bulk read of an interrupt endpoint", libusb_bulk_transfer(handle, interrupt_in, buffer, 64, NULL, 1));
  libusb_set_auto_detach_kernel_driver(handle, 1);
  show("claim with auto-detach", libusb_claim_interface(handle, ABSENT_INTERFACE));
  libusb_close(handle);
}

static void unconfigured(void) {
  puts("an unconfigured device");
  libusb_device_handle *handle = open_device();
  show("unconfigure", libusb_set_configuration(handle, -1));
  show("claim", libusb_claim_interface(handle, mtp));
  show("detach", libusb_detach_kernel_driver(handle, mtp));
  show("Get Device Status", device_status(handle));
  show("clear a halt", libusb_clear_halt(handle, bulk_in));
  show("configure", libusb_set_configuration(handle, 1));
  show("claim", libusb_claim_interface(handle, mtp));
  libusb_close(handle);
}

static void implicit_claim(void) {
  puts("a claim that a request brings about");
  libusb_device_handle *handle = open_device(), *other = open_device();
  show("Get Device Status", device_status(handle));
  show("another handle claims", libusb_claim_interface(other, mtp));
  show("release", libusb_release_interface(handle, mtp));
  show("set the alternate setting", libusb_set_interface_alt_setting(handle, mtp, 0));
  show("set the configuration", libusb_set_configuration(handle, 1));
  libusb_set_auto_detach_kernel_driver(handle, 1);
  show("claim with auto-detach", libusb_claim_interface(handle, mtp));
  libusb_close(handle);
  show("another handle claims after the close", libusb_claim_interface(other, mtp));
  libusb_close(other);
}

static void limits(void) {
  puts("limits");
  libusb_device_handle *handle = open_and_claim();
  show("a control transfer of 4096 bytes", control(handle, 0x80, GET_DESCRIPTOR, 0x0100, 0, 4096));
  show("a control transfer of 4097 bytes", control(handle, 0x80, GET_DESCRIPTOR, 0x0100, 0, 4097));
  struct libusb_transfer *transfer = libusb_alloc_transfer(0);
  libusb_fill_control_setup(buffer, 0x80, GET_DESCRIPTOR, 0x0100, 0, 18);
  libusb_fill_control_transfer(transfer, handle, buffer, NULL, NULL, 0);
  transfer->length--;
  show("a control transfer with too little room", libusb_submit_transfer(transfer));
  libusb_free_transfer(transfer);
  show("a read of 16 MiB", libusb_bulk_transfer(handle, bulk_in, buffer, 16 * MIB, NULL, 1));
  show("a write of 16 MiB", libusb_bulk_transfer(handle, bulk_out, buffer, 16 * MIB, NULL, 1));

  struct read reads[40];
  int count = 0, error = 0;
  while (count < 40 && !(error = start_read(&reads[count], handle, 512 * KIB))) count++;
  show("reads of 512 KiB that can wait", count);
  show("one more", error);
  for (int i = 0; i < count; i++) libusb_cancel_transfer(reads[i].transfer);
  for (int i = 0; i < count; i++) await_read(&reads[i]);
  show("a read once they have ended", libusb_bulk_transfer(handle, bulk_in, buffer, 512 * KIB, NULL, 1));
  libusb_close(handle);
}

static void call_from_callback(struct libusb_transfer *transfer) {
  libusb_device_handle *handle = transfer->dev_handle;
  struct libusb_bos_descriptor *bos;
  show("a string", libusb_get_string_descriptor_ascii(handle, 1, buffer, 64));
  show("the BOS", libusb_get_bos_descriptor(handle, &bos));
  show("a control transfer", device_status(handle));
  show("clear a halt", libusb_clear_halt(handle, bulk_in));
  show("a driver is active", libusb_kernel_driver_active(handle, mtp));
  mark_done(transfer);
}

static void callbacks(void) {
  puts("inside a callback");
  libusb_device_handle *handle = open_and_claim();
  struct read read;
  start_read(&read, handle, 512);
  read.transfer->callback = call_from_callback;
  libusb_cancel_transfer(read.transfer);
  printf("  the read: %s\n", await_read(&read));
  libusb_close(handle);
}

static void interruptions(void) {
  puts("a waiting read");
  libusb_device_handle *handle = open_and_claim(), *other = open_device();
  struct read read;
  start_read(&read, handle, 512);
  show("set the alternate setting", libusb_set_interface_alt_setting(handle, mtp, 0));
  printf("  the read: %s\n", await_read(&read));
  start_read(&read, handle, 512);
  show("release", libusb_release_interface(handle, mtp));
  printf("  the read: %s\n", await_read(&read));

  show("claim", libusb_claim_interface(handle, mtp));
  start_read(&read, handle, 512);
  show("reset", libusb_reset_device(handle));
  printf("  the read: %s\n", await_read(&read));
  show("another handle claims", libusb_claim_interface(other, mtp));

  start_read(&read, handle, 512);
  device_status(handle); // Once this returns, the read has reached the device.
  show("another handle resets", libusb_reset_device(other));
  printf("  the read: %s\n", await_read(&read));
  show("another handle claims", libusb_claim_interface(other, mtp));
  show("Get Device Status", device_status(handle));
  show("release", libusb_release_interface(handle, mtp));
  show("the other handle releases", libusb_release_interface(other, mtp));
  show("Get Device Status", device_status(handle));
  show("another handle resets", libusb_reset_device(other));
  show("Get Device Status", device_status(handle));
  show("another handle claims", libusb_claim_interface(other, mtp));
  libusb_close(handle);
  libusb_close(other);
}

static void permission_denied(void) {
  puts("no permission");
  libusb_device_handle *handle;
  show_with_errno("open", libusb_open(device, &handle));
}

static void interface_busy(void) {
  puts("another program has the interface");
  libusb_device_handle *handle = open_device();
  try_without_claim(handle);
  show("detach", libusb_detach_kernel_driver(handle, mtp));
  libusb_set_auto_detach_kernel_driver(handle, 1);
  show_with_errno("claim with auto-detach", libusb_claim_interface(handle, mtp));
  show("reset", libusb_reset_device(handle));
  show("claim", libusb_claim_interface(handle, mtp));
  libusb_close(handle);
}

static void kernel_driver(void) {
  puts("a kernel driver has the interface");
  libusb_device_handle *handle = open_device();
  try_without_claim(handle);
  show("detach", libusb_detach_kernel_driver(handle, mtp));
  show("detach again", libusb_detach_kernel_driver(handle, mtp));
  show("claim", libusb_claim_interface(handle, mtp));
  show("attach", libusb_attach_kernel_driver(handle, mtp));
  show("reset", libusb_reset_device(handle));
  show("release", libusb_release_interface(handle, mtp));
  show("a driver is active", libusb_kernel_driver_active(handle, mtp));
  show("attach", libusb_attach_kernel_driver(handle, mtp));
  show("a driver is active", libusb_kernel_driver_active(handle, mtp));
  libusb_set_auto_detach_kernel_driver(handle, 1);
  show("claim with auto-detach", libusb_claim_interface(handle, mtp));
  show("release", libusb_release_interface(handle, mtp));
  show("a driver is active", libusb_kernel_driver_active(handle, mtp));
  show("claim with auto-detach", libusb_claim_interface(handle, mtp));
  libusb_close(handle);
  handle = open_device();
  show("a driver is active after a close with no release", libusb_kernel_driver_active(handle, mtp));
  libusb_close(handle);
}

int main(int count, char **arguments) {
  if (count != 2 || libusb_init(NULL)) return 1;
  setlinebuf(stdout);
  find_device();
  const char *failure = arguments[1];
  if (!strcmp(failure, "none")) {
    absent_targets();
    unconfigured();
    implicit_claim();
    limits();
    callbacks();
    interruptions();
  }
  if (!strcmp(failure, "permission-denied")) permission_denied();
  if (!strcmp(failure, "interface-busy")) interface_busy();
  if (!strcmp(failure, "kernel-driver")) kernel_driver();
  libusb_unref_device(device);
  libusb_exit(NULL);
}
