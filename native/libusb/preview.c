// libmtp reads 16 KiB at a time, and a round trip for each would be most of a download's cost. So MtpSim may follow the
// reply to a full bulk read with a preview: a copy of what the next reads of that length would get. Those are answered
// here. The device does not move on until the next URB tells it how much was taken, and that URB ends the preview. So
// a program that stops halfway, to cancel for one, finds the device exactly where it would have been.
#include "internal.h"

#include <arpa/inet.h>

// Completes the transfer, if the preview holds its data.
bool preview_answer(struct connection *connection, struct transfer *transfer) {
  struct preview *preview = &connection->preview;
  bool is_alike = transfer->type == TYPE_BULK && transfer->endpoint == preview->endpoint &&
                  transfer->length == preview->transfer_length && transfer->length > 0;
  if (!is_alike || preview->offset + transfer->length > preview->length) return false;
  connection_receive(connection); // The device may have been unplugged since.
  if (connection->gone) return false;
  memcpy(transfer->buffer, preview->bytes + preview->offset, transfer->length);
  preview->offset += transfer->length;
  preview->taken += transfer->length;
  transfer->actual_length = transfer->length;
  transfer->status = LIBUSB_TRANSFER_COMPLETED;
  return true;
}

// For each URB that goes to the server. The count is a total, so one that is cancelled unsent loses nothing.
void preview_end(struct connection *connection, struct urb *next) {
  struct preview *preview = &connection->preview;
  preview->length = 0;
  next->submit.header.submit.previewed_bytes_taken = htonl(preview->taken);
  if (!preview->is_offered || next->transfer.type != TYPE_BULK || !next->submit.header.direction) return;
  if (preview->bytes || (preview->bytes = malloc(LARGEST_PREVIEW)))
    next->submit.header.submit.flags |= htonl(URB_TAKES_PREVIEW);
}

// The length of the preview in the reply that is arriving.
size_t preview_arriving(const struct connection *connection) {
  bool was_offered = ntohl(connection->receiver->submit.header.submit.flags) & URB_TAKES_PREVIEW;
  bool is_result = ntohl(connection->reply.command) == RET_SUBMIT;
  return was_offered && is_result ? ntohl(connection->reply.reply.preview_length) : 0;
}

// A preview that has crossed a later message is out of date.
void preview_accept(struct connection *connection, const struct urb *urb) {
  struct preview *preview = &connection->preview;
  if (ntohl(urb->submit.header.seqnum) != connection->last_seqnum) return;
  preview->offset = 0;
  preview->length = preview_arriving(connection);
  preview->endpoint = urb->transfer.endpoint;
  preview->transfer_length = urb->transfer.length;
}
