// The rules of this library:
//
// - It has no thread of its own. Bytes move inside the calls that the program makes, so it survives fork().
// - One lock guards all state. Nothing blocks while it is held, and no transfer or hot-plug callback runs.
// - A function whose comment says "Locked" is called with the lock held. All others take it as they need it.
#pragma once

#define _GNU_SOURCE

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/types.h>

#include "../common/list.h"
#include "../common/usbip.h"
#include "abi.h"
#include "usb.h"

// Nanoseconds on the monotonic clock.
typedef int64_t instant;
#define MILLISECOND INT64_C(1000000)
#define SECOND (1000 * MILLISECOND)
#define NEVER INT64_MAX

// How long a server may take over what needs no device: a list, an import, an unlink.
enum { SERVER_PATIENCE_SECONDS = 10 };
enum { MAX_INTERFACES = 32 };

// A header and its data on their way to the server.
struct message {
  struct message *next;
  struct urb *urb;
  struct usbip_header header;
  uint8_t *data;
  size_t data_length, sent;
  bool queued;
};

// A transfer, and what this library keeps in front of it.
struct urb {
  struct urb *next;
  enum { URB_IDLE, URB_IN_FLIGHT, URB_FINISHED } state;
  struct message submit, unlink;
  bool awaits_reply, awaits_unlink_reply;
  bool is_request;  // The library made it, and no callback follows.
  bool is_for_host; // See URB_FOR_HOST.
  bool is_stopped;
  enum transfer_status stopped_as;
  int32_t status; // As the server gave it.
  size_t memory;  // Its share of usbfs's limit.
  instant deadline;
  int interface;
  uint32_t stream_id;
  struct transfer transfer;
};

// A copy of what the device will send next.
struct preview {
  bool is_offered;
  uint8_t *bytes;
  size_t offset, length;
  uint8_t endpoint;
  int transfer_length;
  uint32_t taken; // Since the import. It wraps.
};

// An imported device.
struct connection {
  int fd;
  uint32_t devid, last_seqnum;
  bool gone;
  bool has_host;  // The server answers requests to the host.
  bool moved;     // Bytes have come or gone since a stopped URB was last given more time.
  bool inherited; // Another process may have the socket too.
  struct urb *in_flight, *finished;
  struct message *outbox;
  struct usbip_header reply;
  size_t received;      // Of the reply and its data.
  struct urb *receiver; // Whose data is arriving.
  struct preview preview;
};

struct libusb_device {
  libusb_device *next;
  libusb_context *context;
  atomic_int references;
  struct usbip_device record;
  struct device_descriptor descriptor;
  atomic_int configuration;
  struct descriptors configs[UINT8_MAX];
};

struct libusb_device_handle {
  libusb_device_handle *next;
  libusb_device *device;
  struct connection connection;
  uint32_t watched; // The socket's events in the context's epoll set.
  struct claim {
    bool is_claimed; // By libusb_claim_interface.
    bool is_held;    // In the kernel's eyes, which a transfer also brings about.
    int setting;
  } claims[MAX_INTERFACES];
  atomic_bool detaches_drivers;
};

struct options {
  atomic_int log_level;
  _Atomic log_callback log_callback;
  atomic_bool no_discovery;
};

struct libusb_context {
  libusb_context *next;
  struct options options;
  libusb_device *devices;
  libusb_device_handle *handles;
  bool scanning;

  int epoll_fd, wake_fd, timer_fd;
  instant alarm;
  bool events_locked, waiters_locked, dispatching;
  pthread_t handler;
  unsigned round, round_at_waiters_lock; // Counts the occasions on which a waiter should look again.

  struct listener *listeners;
  struct notice *notices;
  int last_listener_id;
  instant next_scan;
};

static inline bool matches(int wanted, int value) { return wanted == ANY || wanted == value; }

static inline struct urb *urb_of(struct transfer *transfer) {
  return (struct urb *)((char *)transfer - offsetof(struct urb, transfer));
}

// lock.c
void lock(void);
void unlock(void);
bool await_change(instant deadline); // Locked. False once the deadline has passed.
void announce_change(void);          // Locked.
void reset_waiters(void);            // Locked, in the child of a fork.
instant now(void);
int milliseconds_until(instant deadline);

static inline void unlock_at_scope_end(int *unused) { unlock(); }
#define LOCK_SCOPE __attribute__((cleanup(unlock_at_scope_end), unused)) int scope = (lock(), 0)

// context.c
libusb_context *context_or_default(libusb_context *);

// log.c
extern struct options default_options;
__attribute__((format(printf, 3, 4))) void log_line(libusb_context *, int level, const char *format, ...);

// errors.c
EXPORT const char *libusb_strerror(int code);
int error_of(enum transfer_status);

// server.c
int above_standard_streams(int fd);
int server_list(libusb_context *, struct usbip_device **records);
int server_import(libusb_device *, struct connection *);
void server_release(struct connection *);

// connection.c, all locked
void connection_submit(struct connection *, struct urb *);
void connection_stop(struct connection *, struct urb *, enum transfer_status reason);
void connection_send(struct connection *);
void connection_receive(struct connection *);
void connection_expire(struct connection *);
instant connection_deadline(const struct connection *);

// preview.c, all locked
bool preview_answer(struct connection *, struct transfer *);
void preview_end(struct connection *, struct urb *next);
size_t preview_arriving(const struct connection *);
void preview_accept(struct connection *, const struct urb *);

// events.c
bool events_open(libusb_context *);
void events_close(libusb_context *);
void events_reopen(libusb_context *); // Locked, in the child of a fork.
void events_wake(libusb_context *);
void events_alarm(libusb_context *, instant); // Locked.
void events_attend(libusb_device_handle *);   // Locked. Follows every use of a connection outside the event loop.
void events_forget(libusb_device_handle *);   // Locked.
int events_handle(libusb_context *, instant deadline);

// event-locks.c
void next_round(libusb_context *); // Locked.
bool in_callback(libusb_context *);
EXPORT int libusb_handle_events_completed(libusb_context *, int *completed);

// transfer.c
EXPORT int libusb_submit_transfer(struct transfer *);
void transfer_deliver(struct transfer *);

// synchronous.c
void wake_caller(struct transfer *);
int request(libusb_device_handle *, struct setup, uint8_t *data);
int request_with_events(libusb_device_handle *, struct setup, uint8_t *data);
int request_host(libusb_device_handle *, enum host_request, int interface, char reply[HOST_REPLY_SIZE]);
typedef int (*requester)(libusb_device_handle *, struct setup, uint8_t *data);
int read_descriptor(requester, libusb_device_handle *, int type, int index, int language, uint8_t *data, int length);
int read_descriptor_set(requester, libusb_device_handle *, int type, int index, int head_size, struct descriptors *);

// device.c
EXPORT ssize_t libusb_get_device_list(libusb_context *, libusb_device ***);
EXPORT void libusb_free_device_list(libusb_device **, int unref);
EXPORT libusb_device *libusb_ref_device(libusb_device *);
EXPORT void libusb_unref_device(libusb_device *);
void scan_devices(libusb_context *);
libusb_device **copy_devices(libusb_context *); // Locked.

// usbfs.c
enum binding { BOUND_TO_NOTHING, BOUND_TO_PROGRAM, BOUND_TO_DRIVER };
int usbfs_request(libusb_device_handle *, enum host_request, int interface);
int usbfs_open(libusb_device_handle *);
int usbfs_claim(libusb_device_handle *, int interface);
int usbfs_release(libusb_device_handle *, int interface);
int usbfs_binding(libusb_device_handle *, int interface);
int usbfs_use_interface(libusb_device_handle *, int interface);
int usbfs_use_endpoint(libusb_device_handle *, int endpoint);
int usbfs_admit(const struct transfer *, int *interface);
void usbfs_end_transfers(libusb_device_handle *, int interface, enum transfer_status);
bool usbfs_reserve_memory(struct urb *); // Locked.
void usbfs_free_memory(struct urb *);    // Locked.

// config.c
struct place {
  const uint8_t *interface, *endpoint;
  struct descriptors rest;
};
const struct descriptors *config_by_value(const libusb_device *, int value);
struct place find_in_config(const struct descriptors *config, int interface, int setting, int endpoint);
struct place find_active(const libusb_device *, int interface, int setting, int endpoint);

// hotplug.c
void hotplug_note(libusb_device *, int event); // Locked.
void hotplug_poll(libusb_context *);
void hotplug_deliver(libusb_context *);
void hotplug_clear(libusb_context *);
