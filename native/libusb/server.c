// Reaching the server that MTPSIM_USBIP names: listing, importing and letting go. These calls block.
#include "internal.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { MAX_DEVICES = 1024, INTERFACE_RECORD_SIZE = 4, SEND_BUFFER_SIZE = 1 << 20 };
enum { IMPORT_BUSY = 2 };

static const char *server_name(void) {
  const char *name = getenv("MTPSIM_USBIP");
  return name ? name : "";
}

static void close_keeping_errno(int fd) {
  int cause = errno;
  close(fd);
  errno = cause;
}

// daemon() overwrites descriptors 0 to 2, which we are given if the program started without them.
int above_standard_streams(int fd) {
  if (fd < 0 || fd > STDERR_FILENO) return fd;
  int moved = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  close_keeping_errno(fd);
  return moved;
}

static int open_socket(int family) { return above_standard_streams(socket(family, SOCK_STREAM | SOCK_CLOEXEC, 0)); }

static int connect_to(const struct sockaddr *address, socklen_t size) {
  int fd = open_socket(address->sa_family);
  if (fd < 0) return -1;
  struct timeval patience = {.tv_sec = SERVER_PATIENCE_SECONDS};
  setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  if (address->sa_family == AF_UNIX) setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER_SIZE}, sizeof(int));
  else setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));

  int result;
  do result = connect(fd, address, size);
  while (result < 0 && errno == EINTR);
  if (result == 0) return fd;
  close_keeping_errno(fd);
  return -1;
}

static int connect_to_path(const char *path) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  errno = ENAMETOOLONG;
  if (strlen(path) >= sizeof address.sun_path) return -1;
  strcpy(address.sun_path, path);
  return connect_to((struct sockaddr *)&address, sizeof address);
}

// HOST:PORT, with an IPv6 address in brackets.
static int connect_to_host(const char *name) {
  const char *colon = strrchr(name, ':');
  errno = EINVAL;
  if (!colon || colon == name) return -1;
  int bracket = name[0] == '[' && colon[-1] == ']';
  char host[256];
  snprintf(host, sizeof host, "%.*s", (int)(colon - name) - 2 * bracket, name + bracket);

  struct addrinfo *addresses, hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
  if (getaddrinfo(host, colon + 1, &hints, &addresses) != 0) {
    errno = EHOSTUNREACH;
    return -1;
  }
  int fd = -1;
  for (struct addrinfo *each = addresses; each && fd < 0; each = each->ai_next)
    fd = connect_to(each->ai_addr, each->ai_addrlen);
  freeaddrinfo(addresses);
  return fd;
}

static int connect_to_server(libusb_context *context) {
  const char *name = server_name();
  int fd = name[0] == '/' ? connect_to_path(name) : connect_to_host(name);
  if (fd < 0)
    log_line(context, LOG_WARNING, "cannot reach MTPSIM_USBIP=\"%s\" (a socket's path or HOST:PORT): %m", name);
  return fd;
}

static bool exchange_all(int fd, void *bytes, size_t length, bool sending) {
  for (size_t done = 0; done < length;) {
    char *rest = (char *)bytes + done;
    ssize_t count = sending ? send(fd, rest, length - done, MSG_NOSIGNAL) : recv(fd, rest, length - done, 0);
    if (count > 0) done += count;
    else if (count == 0 || errno != EINTR) return false;
  }
  return true;
}

static bool receive_all(int fd, void *bytes, size_t length) { return exchange_all(fd, bytes, length, false); }

// Returns the status of the reply, or -1 if there is none.
static int64_t operate(int fd, int code, const char *busid) {
  struct {
    struct usbip_operation head;
    char busid[32];
  } question = {.head = {.version = htons(USBIP_VERSION), .code = htons(OP_REQUEST | code)}};
  if (busid) memcpy(question.busid, busid, sizeof question.busid);
  struct usbip_operation answer;
  if (!exchange_all(fd, &question, busid ? sizeof question : sizeof question.head, true)) return -1;
  if (!receive_all(fd, &answer, sizeof answer) || ntohs(answer.code) != code) return -1;
  return ntohl(answer.status);
}

static bool receive_records(int fd, struct usbip_device *records, uint32_t count) {
  for (struct usbip_device *record = records; record < records + count; record++) {
    uint8_t interfaces[UINT8_MAX * INTERFACE_RECORD_SIZE];
    if (!receive_all(fd, record, sizeof *record)) return false;
    if (!receive_all(fd, interfaces, record->bNumInterfaces * INTERFACE_RECORD_SIZE)) return false;
    record->busid[sizeof record->busid - 1] = '\0';
  }
  return true;
}

// Returns how many records there are. The caller frees them.
int server_list(libusb_context *context, struct usbip_device **records) {
  *records = NULL;
  int fd = connect_to_server(context);
  if (fd < 0) return 0;
  uint32_t count = 0;
  bool listed = operate(fd, OP_DEVLIST, NULL) == 0 && receive_all(fd, &count, sizeof count) &&
                (count = ntohl(count)) <= MAX_DEVICES && (*records = calloc(count + 1, sizeof **records)) &&
                receive_records(fd, *records, count);
  close(fd);
  if (!listed) log_line(context, LOG_WARNING, "%s sent no USB/IP device list", server_name());
  return listed ? count : 0;
}

int server_import(libusb_device *device, struct connection *connection) {
  int fd = connect_to_server(device->context);
  if (fd < 0) return LIBUSB_ERROR_NO_DEVICE;
  struct usbip_device record;
  int64_t status = operate(fd, OP_IMPORT, device->record.busid);
  // A new address on the same port is another device: this one was unplugged.
  if (status != 0 || !receive_all(fd, &record, sizeof record) || record.devnum != device->record.devnum) {
    close(fd);
    return status == IMPORT_BUSY ? LIBUSB_ERROR_BUSY : LIBUSB_ERROR_NO_DEVICE;
  }
  device->configuration = record.bConfigurationValue;
  *connection = (struct connection){.fd = fd, .devid = ntohl(record.busnum) << 16 | ntohl(record.devnum)};
  connection->has_host = connection->preview.is_offered = server_name()[0] == '/';
  return LIBUSB_SUCCESS;
}

// Waits for the server to close its side, so that the next import cannot overtake the end of this one.
// A shutdown would also cut off a process that inherited the socket.
void server_release(struct connection *connection) {
  if (!connection->gone && !connection->inherited && shutdown(connection->fd, SHUT_WR) == 0) {
    char unwanted[4096];
    while (receive_all(connection->fd, unwanted, sizeof unwanted)) continue;
  }
  close(connection->fd);
  free(connection->preview.bytes);
}
