// Transfers that return when they are done. The program's own handle events while they wait, as libusb's do.
// The library's requests stand for system calls: they run no callback, and a callback may make them.
#include "internal.h"

#include <errno.h>
#include <poll.h>

// Linux allows a standard request five seconds.
enum { REQUEST_TIMEOUT_MS = 5000 };
// libusb allows a descriptor that it reads itself one second.
enum { DESCRIPTOR_TIMEOUT_MS = 1000 };
// The thread that handles events may take a request's reply off the socket, so a request looks again this often.
enum { REQUEST_POLL_MS = 5 };

typedef int (*runner)(struct urb *);

void wake_caller(struct transfer *transfer) { __atomic_store_n((int *)transfer->user_data, 1, __ATOMIC_RELEASE); }

static int run_with_events(struct urb *urb) {
  struct transfer *transfer = &urb->transfer;
  if (!transfer->handle) return LIBUSB_ERROR_INVALID_PARAM;
  libusb_context *context = transfer->handle->device->context;
  if (in_callback(context)) return LIBUSB_ERROR_BUSY;
  int completed = 0;
  transfer->callback = wake_caller;
  transfer->user_data = &completed;
  int error = libusb_submit_transfer(transfer);
  if (error) return error;
  while (!__atomic_load_n(&completed, __ATOMIC_ACQUIRE)) libusb_handle_events_completed(context, &completed);
  return error_of(transfer->status);
}

static int run_alone(struct urb *urb) {
  libusb_device_handle *handle = urb->transfer.handle;
  struct connection *connection = &handle->connection;
  LOCK_SCOPE;
  if (connection->gone) return LIBUSB_ERROR_NO_DEVICE;
  urb->interface = ANY;
  urb->is_request = true;
  connection_submit(connection, urb);
  while (urb->state == URB_IN_FLIGHT) {
    struct pollfd socket = {.fd = connection->fd, .events = connection->outbox ? POLLIN | POLLOUT : POLLIN};
    unlock();
    poll(&socket, 1, REQUEST_POLL_MS);
    lock();
    connection_send(connection);
    connection_receive(connection);
    connection_expire(connection);
  }
  if (handle->watched) events_attend(handle);
  return error_of(urb->transfer.status);
}

static int control(runner run, libusb_device_handle *handle, struct setup setup, uint8_t *data, unsigned timeout_ms) {
  if (setup.wLength && !data) return LIBUSB_ERROR_INVALID_PARAM;
  uint8_t *buffer = malloc(SETUP_SIZE + setup.wLength);
  if (!buffer) return LIBUSB_ERROR_NO_MEM;
  uint8_t packet[SETUP_SIZE] = {setup.bmRequestType, setup.bRequest,    setup.wValue,  setup.wValue >> 8,
                                setup.wIndex,        setup.wIndex >> 8, setup.wLength, setup.wLength >> 8};
  bool in = setup.bmRequestType & DIRECTION_IN;
  memcpy(buffer, packet, SETUP_SIZE);
  if (!in && data) memcpy(buffer + SETUP_SIZE, data, setup.wLength);

  struct urb urb = {.transfer = {.handle = handle,
                                 .type = TYPE_CONTROL,
                                 .timeout_ms = timeout_ms,
                                 .length = SETUP_SIZE + setup.wLength,
                                 .buffer = buffer}};
  int error = run(&urb);
  if (in && data) memcpy(data, buffer + SETUP_SIZE, urb.transfer.actual_length);
  free(buffer);
  // lsusb tells a descriptor that the device lacks from a failure by errno.
  if (error == LIBUSB_ERROR_PIPE) errno = EPIPE;
  return error ? error : urb.transfer.actual_length;
}

EXPORT int libusb_control_transfer(libusb_device_handle *handle, uint8_t type, uint8_t code, uint16_t value,
                                   uint16_t index, uint8_t *data, uint16_t length, unsigned timeout_ms) {
  return control(run_with_events, handle, (struct setup){type, code, value, index, length}, data, timeout_ms);
}

static int move_data(int type, libusb_device_handle *handle, uint8_t endpoint, uint8_t *data, int length, int *moved,
                     unsigned timeout_ms) {
  struct urb urb = {.transfer = {.handle = handle,
                                 .endpoint = endpoint,
                                 .type = type,
                                 .timeout_ms = timeout_ms,
                                 .length = length,
                                 .buffer = data}};
  int error = run_with_events(&urb);
  if (moved) *moved = urb.transfer.actual_length;
  return error;
}

EXPORT int libusb_bulk_transfer(libusb_device_handle *handle, uint8_t endpoint, uint8_t *data, int length, int *moved,
                                unsigned timeout_ms) {
  return move_data(TYPE_BULK, handle, endpoint, data, length, moved, timeout_ms);
}

EXPORT int libusb_interrupt_transfer(libusb_device_handle *handle, uint8_t endpoint, uint8_t *data, int length,
                                     int *moved, unsigned timeout_ms) {
  return move_data(TYPE_INTERRUPT, handle, endpoint, data, length, moved, timeout_ms);
}

// Returns the length of the data, or an error.
int request(libusb_device_handle *handle, struct setup setup, uint8_t *data) {
  return control(run_alone, handle, setup, data, REQUEST_TIMEOUT_MS);
}

// For what libusb does with an ordinary transfer, which a callback may not make.
int request_with_events(libusb_device_handle *handle, struct setup setup, uint8_t *data) {
  return control(run_with_events, handle, setup, data, DESCRIPTOR_TIMEOUT_MS);
}

// Returns the length of the reply, or the server's status.
int request_host(libusb_device_handle *handle, enum host_request code, int interface, char reply[HOST_REPLY_SIZE]) {
  uint8_t buffer[SETUP_SIZE + HOST_REPLY_SIZE] = {DIRECTION_IN, code, [4] = interface, [7] = HOST_REPLY_SIZE >> 8};
  struct urb urb = {.is_for_host = true,
                    .status = URB_NO_DEVICE,
                    .transfer = {.handle = handle,
                                 .type = TYPE_CONTROL,
                                 .timeout_ms = SERVER_PATIENCE_SECONDS * 1000,
                                 .length = sizeof buffer,
                                 .buffer = buffer}};
  run_alone(&urb);
  memcpy(reply, buffer + SETUP_SIZE, urb.transfer.actual_length);
  return urb.status < 0 ? urb.status : urb.transfer.actual_length;
}

int read_descriptor(requester send, libusb_device_handle *handle, int type, int index, int language, uint8_t *data,
                    int length) {
  int count = send(handle, (struct setup){DIRECTION_IN, GET_DESCRIPTOR, type << 8 | index, language, length}, data);
  return count >= 0 && (count < 2 || data[1] != type) ? LIBUSB_ERROR_IO : count;
}

// Reads a descriptor that has a wTotalLength, with all that it covers. The caller frees `set->next`.
int read_descriptor_set(requester send, libusb_device_handle *handle, int type, int index, int head_size,
                        struct descriptors *set) {
  uint8_t head[UINT8_MAX];
  int count = read_descriptor(send, handle, type, index, 0, head, head_size);
  if (count < 0) return count;
  if (count < head_size || le16(head + 2) < head_size) return LIBUSB_ERROR_IO;

  uint8_t *bytes = malloc(le16(head + 2));
  if (!bytes) return LIBUSB_ERROR_NO_MEM;
  count = read_descriptor(send, handle, type, index, 0, bytes, le16(head + 2));
  if (count < head_size || bytes[0] < head_size || bytes[0] > count) {
    free(bytes);
    return count < 0 ? count : LIBUSB_ERROR_IO;
  }
  *set = (struct descriptors){bytes, bytes + count};
  return LIBUSB_SUCCESS;
}
