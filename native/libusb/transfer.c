// Asynchronous transfers.
#include "internal.h"

// libusb's limit on Linux.
enum { MAX_CONTROL_DATA = 4096 };

EXPORT struct transfer *libusb_alloc_transfer(int iso_packets) {
  if (iso_packets < 0 || iso_packets > INT32_MAX / ISO_PACKET_DESCRIPTOR_SIZE) return NULL;
  struct urb *urb = calloc(1, sizeof *urb + (size_t)iso_packets * ISO_PACKET_DESCRIPTOR_SIZE);
  return urb ? &urb->transfer : NULL;
}

EXPORT void libusb_free_transfer(struct transfer *transfer) {
  if (!transfer) return;
  if (transfer->flags & FLAG_FREE_BUFFER) free(transfer->buffer);
  free(urb_of(transfer));
}

static int check_transfer(const struct transfer *transfer) {
  if (!transfer->handle || transfer->type > TYPE_BULK_STREAM) return LIBUSB_ERROR_INVALID_PARAM;
  if (transfer->type == TYPE_ISOCHRONOUS || transfer->type == TYPE_BULK_STREAM) return LIBUSB_ERROR_NOT_SUPPORTED;
  if (transfer->length < 0 || (transfer->length > 0 && !transfer->buffer)) return LIBUSB_ERROR_INVALID_PARAM;
  bool is_too_long = transfer->type == TYPE_CONTROL && transfer->length > SETUP_SIZE + MAX_CONTROL_DATA;
  return is_too_long ? LIBUSB_ERROR_INVALID_PARAM : LIBUSB_SUCCESS;
}

EXPORT int libusb_submit_transfer(struct transfer *transfer) {
  int error = check_transfer(transfer);
  if (error) return error;
  struct urb *urb = urb_of(transfer);
  libusb_device_handle *handle = transfer->handle;
  int interface, status = usbfs_admit(transfer, &interface);
  LOCK_SCOPE;
  if (urb->state != URB_IDLE) return LIBUSB_ERROR_BUSY;
  if (handle->connection.gone) return LIBUSB_ERROR_NO_DEVICE;
  if (status < 0) return LIBUSB_ERROR_IO;
  if (!usbfs_reserve_memory(urb)) return transfer->type == TYPE_CONTROL ? LIBUSB_ERROR_IO : LIBUSB_ERROR_NO_MEM;
  urb->interface = interface;
  connection_submit(&handle->connection, urb);
  events_attend(handle);
  return LIBUSB_SUCCESS;
}

EXPORT int libusb_cancel_transfer(struct transfer *transfer) {
  struct urb *urb = urb_of(transfer);
  LOCK_SCOPE;
  if (urb->state != URB_IN_FLIGHT || urb->is_stopped) return LIBUSB_ERROR_NOT_FOUND;
  connection_stop(&transfer->handle->connection, urb, LIBUSB_TRANSFER_CANCELLED);
  events_attend(transfer->handle);
  return LIBUSB_SUCCESS;
}

void transfer_deliver(struct transfer *transfer) {
  bool ours = transfer->flags & FLAG_FREE_TRANSFER; // Otherwise the callback may free it.
  if (transfer->callback) transfer->callback(transfer);
  if (ours) libusb_free_transfer(transfer);
}

EXPORT void libusb_transfer_set_stream_id(struct transfer *transfer, uint32_t id) { urb_of(transfer)->stream_id = id; }
EXPORT uint32_t libusb_transfer_get_stream_id(struct transfer *transfer) { return urb_of(transfer)->stream_id; }
