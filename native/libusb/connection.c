// URBs on an imported device's socket. Nothing here blocks, and data moves straight between the socket and the
// program's buffer. An URB is finished once no message about it is left to send or to receive.
#include "internal.h"

#include <arpa/inet.h>
#include <errno.h>
#include <sys/socket.h>

#define HEADER_SIZE sizeof(struct usbip_header)

static void finish_if_settled(struct connection *connection, struct urb *urb) {
  if (urb->awaits_reply || urb->awaits_unlink_reply || urb->submit.queued || urb->unlink.queued) return;
  struct transfer *transfer = &urb->transfer;
  // A transfer that beat its time-out has succeeded. A cancelled one always says so, or its owner would resubmit it.
  bool cancelled =
      urb->is_stopped && urb->stopped_as == LIBUSB_TRANSFER_CANCELLED && transfer->status != LIBUSB_TRANSFER_NO_DEVICE;
  if (cancelled || (urb->is_stopped && transfer->status == LIBUSB_TRANSFER_CANCELLED))
    transfer->status = urb->stopped_as;
  urb->state = URB_FINISHED;
  REMOVE(&connection->in_flight, urb);
  if (!urb->is_request) APPEND(&connection->finished, urb);
}

// The server has closed the connection, or has broken the protocol.
static void drop(struct connection *connection) {
  shutdown(connection->fd, SHUT_RDWR);
  connection->gone = true;
  connection->outbox = NULL;
  connection->receiver = NULL;
  while (connection->in_flight) {
    struct urb *urb = connection->in_flight;
    if (urb->awaits_reply) urb->transfer.status = LIBUSB_TRANSFER_NO_DEVICE;
    urb->awaits_reply = urb->awaits_unlink_reply = urb->submit.queued = urb->unlink.queued = false;
    finish_if_settled(connection, urb);
  }
}

// Sending

static ssize_t send_rest(int fd, struct message *message) {
  size_t of_header = message->sent < HEADER_SIZE ? message->sent : HEADER_SIZE, of_data = message->sent - of_header;
  struct iovec parts[2] = {{(char *)&message->header + of_header, HEADER_SIZE - of_header}};
  if (message->data_length) parts[1] = (struct iovec){message->data + of_data, message->data_length - of_data};
  return sendmsg(fd, &(struct msghdr){.msg_iov = parts, .msg_iovlen = 2}, MSG_DONTWAIT | MSG_NOSIGNAL);
}

void connection_send(struct connection *connection) {
  for (struct message *message; (message = connection->outbox);) {
    ssize_t count = send_rest(connection->fd, message);
    if (count < 0 && errno != EAGAIN) {
      connection_receive(connection); // Replies that came before the end still count.
      drop(connection);
    }
    connection->moved |= count > 0;
    if (count < 0 || (message->sent += count) < HEADER_SIZE + message->data_length) return;
    connection->outbox = message->next;
    message->queued = false;
    finish_if_settled(connection, message->urb);
  }
}

static void post(struct connection *connection, struct message *message, int command) {
  message->header.command = htonl(command);
  message->header.seqnum = htonl(++connection->last_seqnum);
  message->header.devid = htonl(connection->devid);
  message->queued = true;
  APPEND(&connection->outbox, message);
  if (connection->outbox == message) connection_send(connection);
}

void connection_submit(struct connection *connection, struct urb *urb) {
  struct transfer *transfer = &urb->transfer;
  if (preview_answer(connection, transfer)) {
    urb->status = 0;
    urb->state = URB_FINISHED;
    APPEND(&connection->finished, urb);
    return;
  }
  bool control = transfer->type == TYPE_CONTROL;
  bool in = (control ? transfer->buffer[0] : transfer->endpoint) & DIRECTION_IN;
  uint32_t length = control ? le16(transfer->buffer + 6) : transfer->length;
  urb->submit = (struct message){
      .urb = urb,
      .header.direction = htonl(in),
      .header.endpoint = htonl(transfer->endpoint & ENDPOINT_NUMBER),
      .header.submit.flags = htonl(in                                       ? URB_DIR_IN
                                   : transfer->flags & FLAG_ADD_ZERO_PACKET ? URB_ZERO_PACKET
                                                                            : 0),
      .header.submit.length = htonl(length),
      .header.submit.packet_count = UINT32_MAX, // Not isochronous.
      .header.submit.interval = htonl(transfer->type == TYPE_INTERRUPT),
      .data = control ? transfer->buffer + SETUP_SIZE : transfer->buffer,
      .data_length = in ? 0 : length,
  };
  if (control) memcpy(urb->submit.header.submit.setup, transfer->buffer, SETUP_SIZE);
  if (urb->is_for_host) urb->submit.header.submit.flags |= htonl(URB_FOR_HOST);
  preview_end(connection, urb);

  transfer->actual_length = 0;
  urb->state = URB_IN_FLIGHT;
  urb->awaits_reply = true;
  urb->is_stopped = false;
  urb->status = URB_NO_DEVICE;
  urb->deadline = transfer->timeout_ms ? now() + transfer->timeout_ms * MILLISECOND : NEVER;
  APPEND(&connection->in_flight, urb);
  post(connection, &urb->submit, CMD_SUBMIT);
}

// A stopped URB waits for the server alone, and does so for as long as the server shows life.
static void give_server_time(struct connection *connection) {
  connection->moved = false;
  FOR_EACH (urb, connection->in_flight)
    if (urb->is_stopped) urb->deadline = now() + SERVER_PATIENCE_SECONDS * SECOND;
}

void connection_stop(struct connection *connection, struct urb *urb, enum transfer_status reason) {
  urb->is_stopped = true;
  urb->stopped_as = reason;
  if (urb->submit.sent == 0) {
    REMOVE(&connection->outbox, &urb->submit);
    urb->submit.queued = urb->awaits_reply = false;
    urb->transfer.status = reason;
    finish_if_settled(connection, urb);
    return;
  }
  urb->awaits_unlink_reply = true;
  urb->unlink = (struct message){.urb = urb, .header.unlink.seqnum = urb->submit.header.seqnum};
  post(connection, &urb->unlink, CMD_UNLINK);
  give_server_time(connection);
}

// Receiving

static enum transfer_status status_of(const struct urb *urb, int32_t urb_status) {
  bool is_short = (uint32_t)urb->transfer.actual_length < ntohl(urb->submit.header.submit.length);
  switch (urb_status) {
  case 0:
    return is_short && urb->transfer.flags & FLAG_SHORT_NOT_OK ? LIBUSB_TRANSFER_ERROR : LIBUSB_TRANSFER_COMPLETED;
  case URB_STALLED: return LIBUSB_TRANSFER_STALL;
  case URB_BABBLE: return LIBUSB_TRANSFER_OVERFLOW;
  case URB_KILLED:
  case URB_UNLINKED: return LIBUSB_TRANSFER_CANCELLED;
  case URB_NO_DEVICE:
  case URB_SHUT_DOWN: return LIBUSB_TRANSFER_NO_DEVICE;
  default: return LIBUSB_TRANSFER_ERROR;
  }
}

// Whom the header that has arrived answers. NULL if nobody asked, or if the data would not fit.
static struct urb *addressee(const struct connection *connection) {
  const struct usbip_header *reply = &connection->reply;
  FOR_EACH (urb, connection->in_flight) {
    if (ntohl(reply->command) == RET_SUBMIT && urb->awaits_reply && reply->seqnum == urb->submit.header.seqnum)
      return urb->submit.sent && ntohl(reply->reply.actual_length) <= ntohl(urb->submit.header.submit.length) ? urb
                                                                                                              : NULL;
    if (ntohl(reply->command) == RET_UNLINK && urb->awaits_unlink_reply && reply->seqnum == urb->unlink.header.seqnum)
      return urb;
  }
  return NULL;
}

// A reply is a header, then the transfer's data, then a preview. Returns where its next bytes go, and how many.
static struct iovec next_part(struct connection *connection) {
  const struct urb *urb = connection->receiver;
  size_t done = connection->received;
  if (!urb) return (struct iovec){(uint8_t *)&connection->reply + done, HEADER_SIZE - done};
  if (!urb->submit.header.direction || ntohl(connection->reply.command) != RET_SUBMIT) return (struct iovec){0};
  size_t data = ntohl(connection->reply.reply.actual_length), preview = preview_arriving(connection);
  done -= HEADER_SIZE;
  if (done < data) return (struct iovec){urb->submit.data + done, data - done};
  done -= data;
  return done < preview ? (struct iovec){connection->preview.bytes + done, preview - done} : (struct iovec){0};
}

static void accept_reply(struct connection *connection) {
  struct urb *urb = connection->receiver;
  int32_t status = ntohl(connection->reply.reply.status);
  if (ntohl(connection->reply.command) == RET_SUBMIT) {
    urb->awaits_reply = false;
    urb->transfer.actual_length = ntohl(connection->reply.reply.actual_length);
    urb->status = status;
    urb->transfer.status = status_of(urb, status);
    preview_accept(connection, urb);
  } else {
    urb->awaits_unlink_reply = false;
    // Status 0 means that the unlink came too late, and the URB has a reply of its own.
    if (status != 0 && urb->awaits_reply) {
      urb->awaits_reply = false;
      urb->transfer.status = LIBUSB_TRANSFER_CANCELLED;
    }
  }
  connection->receiver = NULL;
  connection->received = 0;
  finish_if_settled(connection, urb);
}

void connection_receive(struct connection *connection) {
  while (!connection->gone) {
    struct iovec part = next_part(connection);
    ssize_t count = recv(connection->fd, part.iov_base, part.iov_len, MSG_DONTWAIT);
    if (count < 0 && errno == EAGAIN) return;
    if (count <= 0) break;
    connection->moved = true;
    connection->received += count;
    if ((size_t)count < part.iov_len) continue;
    if (!connection->receiver && !(connection->receiver = addressee(connection))) break;
    if (preview_arriving(connection) > LARGEST_PREVIEW) break;
    if (next_part(connection).iov_len > 0) continue;
    accept_reply(connection);
    if (!connection->in_flight) return;
  }
  drop(connection);
}

// Time-outs

static struct urb *most_urgent(const struct connection *connection) {
  struct urb *first = connection->in_flight;
  FOR_EACH (urb, connection->in_flight)
    if (urb->deadline < first->deadline) first = urb;
  return first;
}

instant connection_deadline(const struct connection *connection) {
  return connection->in_flight ? most_urgent(connection)->deadline : NEVER;
}

void connection_expire(struct connection *connection) {
  if (connection_deadline(connection) > now()) return;
  // It may be the program that is late.
  connection_send(connection);
  connection_receive(connection);
  while (connection_deadline(connection) <= now()) {
    struct urb *urb = most_urgent(connection);
    if (!urb->is_stopped) connection_stop(connection, urb, LIBUSB_TRANSFER_TIMED_OUT);
    else if (connection->moved) give_server_time(connection);
    else drop(connection);
  }
}
