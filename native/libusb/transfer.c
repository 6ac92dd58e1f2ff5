// Asynchronous transfers.
#include "internal.h"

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
  if (transfer->type != TYPE_CONTROL) return LIBUSB_SUCCESS;
  bool fits = transfer->length >= SETUP_SIZE && transfer->length - SETUP_SIZE >= le16(transfer->buffer + 6);
  return fits ? LIBUSB_SUCCESS : LIBUSB_ERROR_INVALID_PARAM;
}

// As on Linux, a transfer claims its endpoint's interface, and fails if there is none or another program has it.
static bool claim_endpoint(struct urb *urb) {
  const struct transfer *transfer = &urb->transfer;
  urb->interface = ANY;
  if (transfer->type == TYPE_CONTROL) return true;
  struct place place = find_active(transfer->handle->device, ANY, ANY, transfer->endpoint);
  return place.endpoint && claim(transfer->handle, urb->interface = place.interface[2]) == LIBUSB_SUCCESS;
}

EXPORT int libusb_submit_transfer(struct transfer *transfer) {
  int error = check_transfer(transfer);
  if (error) return error;
  struct urb *urb = urb_of(transfer);
  libusb_device_handle *handle = transfer->handle;
  LOCK_SCOPE;
  if (urb->state != URB_IDLE) return LIBUSB_ERROR_BUSY;
  if (handle->connection.gone) return LIBUSB_ERROR_NO_DEVICE;
  if (!claim_endpoint(urb)) return LIBUSB_ERROR_IO;
  connection_submit(&handle->connection, urb);
  events_attend(handle);
  return LIBUSB_SUCCESS;
}

EXPORT int libusb_cancel_transfer(struct transfer *transfer) {
  struct urb *urb = urb_of(transfer);
  LOCK_SCOPE;
  if (urb->state != URB_IN_FLIGHT || urb->stopped_as) return LIBUSB_ERROR_NOT_FOUND;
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
