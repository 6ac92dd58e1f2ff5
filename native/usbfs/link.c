// A node's USB/IP import. The server reads all that it is sent, writes each reply whole, and answers an unlink or a
// request to the host at once. So these calls may block.
#include "supervisor.h"

#include <arpa/inet.h>
#include <linux/usb/ch9.h>
#include <linux/usbdevice_fs.h>
#include <sys/socket.h>

enum { SEND_BUFFER_SIZE = 1 << 20, HUB_PORT_RESET = 4, SHORT_IS_ERROR = 0x01 };

int link_import(struct node *node, const char *bus_id) {
  struct {
    struct usbip_operation head;
    char bus_id[32];
  } request = {.head = {.version = htons(USBIP_VERSION), .code = htons(OP_REQUEST | OP_IMPORT)}};
  struct usbip_operation reply;
  struct usbip_device record;
  snprintf(request.bus_id, sizeof request.bus_id, "%.31s", bus_id);
  if ((node->link = connect_to_socket(server_path)) < 0) return -ENODEV;
  setsockopt(node->link, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER_SIZE}, sizeof(int));
  bool is_imported = send_all(node->link, &request, sizeof request) && receive_all(node->link, &reply, sizeof reply) &&
                     reply.status == 0 && receive_all(node->link, &record, sizeof record);
  // A new address on the same port is another device.
  if (!is_imported || ntohl(record.devnum) != node->address) return -ENODEV;
  node->speed = ntohl(record.speed);
  return 0;
}

// Waits for the server to close its side, so that the next open finds this one's claims ended.
void link_close(struct node *node) {
  if (node->link < 0) return;
  shutdown(node->link, SHUT_WR);
  for (char unwanted[4096]; recv(node->link, unwanted, sizeof unwanted, 0) > 0;) continue;
  close(node->link);
  node->link = -1;
}

static struct usbip_header new_command(struct node *node, int command, uint8_t endpoint) {
  if (++node->last_sequence == 0) node->last_sequence = 1;
  return (struct usbip_header){.command = htonl(command),
                               .seqnum = htonl(node->last_sequence),
                               .devid = htonl(1 << 16 | node->address),
                               .direction = htonl(endpoint >> 7),
                               .endpoint = htonl(endpoint & USB_ENDPOINT_NUMBER_MASK)};
}

// A send that fails shows as the end of the link, when that is next read.
static void send_submission(struct node *node, struct transfer *transfer, uint32_t flags) {
  struct usbip_header header = new_command(node, CMD_SUBMIT, transfer->endpoint);
  transfer->sequence = node->last_sequence;
  header.submit.flags = htonl(flags);
  header.submit.length = htonl(transfer->length);
  memcpy(header.submit.setup, &transfer->setup, sizeof header.submit.setup);
  if (send_all(node->link, &header, sizeof header) && !(transfer->endpoint & USB_DIR_IN))
    send_all(node->link, transfer->data, transfer->length);
}

void link_submit(struct node *node, struct transfer *transfer) {
  send_submission(node, transfer,
                  (transfer->flags & USBDEVFS_URB_SHORT_NOT_OK ? SHORT_IS_ERROR : 0) |
                      (transfer->flags & USBDEVFS_URB_ZERO_PACKET ? URB_ZERO_PACKET : 0));
}

// USB/IP has x86's error numbers, which arm64 shares.
static bool receive_outcome(struct node *node, const struct usbip_header *header, struct transfer *transfer) {
  uint32_t length = ntohl(header->reply.actual_length);
  if (length > transfer->length) return false;
  if (transfer->endpoint & USB_DIR_IN && !receive_all(node->link, transfer->data, length)) return false;
  transfer->actual_length = length;
  transfer->status = (int32_t)ntohl(header->reply.status);
  return true;
}

// Reads one reply, and returns whether it is the one to `awaited`, which is in no list.
static bool receive_reply(struct node *node, struct transfer *awaited) {
  struct usbip_header header;
  if (receive_all(node->link, &header, sizeof header)) {
    bool is_awaited = awaited && awaited->sequence == ntohl(header.seqnum);
    if (ntohl(header.command) == RET_UNLINK) return is_awaited;
    struct transfer *transfer = is_awaited ? awaited : node->pending;
    while (transfer && transfer->sequence != ntohl(header.seqnum)) transfer = transfer->next;
    if (transfer && receive_outcome(node, &header, transfer)) {
      if (!is_awaited) transfer_finish(node, transfer, transfer->status);
      return is_awaited;
    }
  }
  node_disconnect(node);
  return false;
}

void link_receive(struct node *node) { receive_reply(node, NULL); }

// Other transfers may complete meanwhile. Returns the length of the reply, or a negative errno.
static int await_reply(struct node *node, struct transfer *awaited) {
  while (!node->is_gone)
    if (receive_reply(node, awaited)) return awaited->status ? awaited->status : (int)awaited->actual_length;
  return -ENODEV;
}

// The server first completes a transfer that has moved data.
void link_unlink(struct node *node, const struct transfer *transfer) {
  struct usbip_header header = new_command(node, CMD_UNLINK, 0);
  header.unlink.seqnum = htonl(transfer->sequence);
  send_all(node->link, &header, sizeof header);
  await_reply(node, &(struct transfer){.sequence = node->last_sequence});
}

// `text`, if given, gets the reply as a string.
int link_ask_host(struct node *node, int request, unsigned interface, char text[HOST_REPLY_SIZE]) {
  uint8_t reply[HOST_REPLY_SIZE] = {0};
  struct transfer transfer = {.endpoint = USB_DIR_IN, .data = reply, .length = sizeof reply};
  transfer.setup = (struct setup){USB_DIR_IN, request, 0, interface, sizeof reply};
  send_submission(node, &transfer, URB_FOR_HOST);
  int result = await_reply(node, &transfer);
  if (text && result >= 0) snprintf(text, HOST_REPLY_SIZE, "%.*s", result, (char *)reply);
  return result;
}

// USB/IP asks for it as one would ask a hub.
int link_reset_port(struct node *node) {
  struct transfer transfer = {.setup = {USB_TYPE_CLASS | USB_RECIP_OTHER, USB_REQ_SET_FEATURE, HUB_PORT_RESET, 0, 0}};
  send_submission(node, &transfer, 0);
  return await_reply(node, &transfer);
}
