// The usbfs supervisor gives a command, and all its descendants, the kernel's view of a USB/IP server's devices.
//
// - A seccomp filter stops the system calls that could be about USB, and this process answers them or lets them pass.
// - sysfs, udev's database and /dev/bus/usb are a real tree in a scratch folder, which the server writes.
// - An open device node or uevent socket is a proxy: a descriptor whose readiness this process controls.
// - It has one thread. A call that must wait is kept and answered later. Only the server is ever waited for.
//
// A handler returns its call's result, which is a value or a negative errno, or else PASS or DEFERRED.
#pragma once

#define _GNU_SOURCE

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/types.h>
#include <unistd.h>

#include "../common/list.h"
#include "../common/usbip.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

// The kernel runs the call after all.
#define PASS INT64_MIN
// The call has been answered already, or will be later.
#define DEFERRED (INT64_MIN + 1)

// Proxies get these descriptor numbers, so that the filter can leave read() and write() of all others alone.
// select() takes none above 1023.
enum { FIRST_RESERVED_FD = 896, RESERVED_FD_END = 1024 };

enum { USB_DEVICE_MAJOR = 189, MAX_INTERFACES = 64 };

// A waiting call hears no signal by itself, so its thread is looked at this often.
enum { SIGNAL_CHECK_MILLISECONDS = 20 };

// Milliseconds on the monotonic clock.
typedef int64_t instant;
#define NEVER INT64_MAX

// An address in the calling program.
typedef uint64_t remote;

struct call {
  uint64_t id;
  pid_t thread;
  int number;
  uint64_t args[6];
};

struct proxy {
  struct proxy *next;
  int master; // -1 once it has been hung up.
  dev_t device;
  ino_t inode;
  bool is_writable, has_news;
  struct waiter *waiters;
  struct node *node; // It is one of these two.
  struct monitor *monitor;
};

struct setup {
  uint8_t type, request;
  uint16_t value, index, length;
};

// What a program asked to be sent when something is over.
struct completion_signal {
  pid_t target;
  unsigned number;
  remote context;
};

struct transfer {
  struct transfer *next;
  uint32_t sequence; // 0 until it has been sent to the server.
  uint8_t endpoint;
  int interface; // -1 for the default pipe.
  struct setup setup;
  unsigned flags; // USBDEVFS_URB_*
  bool is_bulk;
  uint8_t *data;
  uint32_t length, actual_length;
  int status;
  int kill_status; // What it ends with, once it is being taken back.
  uint32_t charge; // Its share of usbfs's memory.
  remote buffer;
  remote urb; // Only if it is reaped.
  struct completion_signal signal;
  bool is_synchronous;
  struct call call; // These two only if it is synchronous.
  instant deadline;
};

// One open of a device node.
struct node {
  struct proxy *proxy;
  int file; // The tree's file, which holds the descriptors.
  int link; // The import. -1 for the root hub, and after an unplug.
  bool is_gone, may_read, may_write;
  unsigned address, port, speed;
  uint8_t *descriptors;
  size_t descriptors_length;
  int64_t position;
  uint64_t claimed; // As last heard from the server, which decides.
  bool has_dropped_privileges;
  uint32_t allowed_interfaces;
  struct completion_signal disconnect_signal;
  uint32_t last_sequence, disabled_endpoints;
  struct transfer *pending, *completed;
};

// main.c
extern const char *tree_path, *server_path;
instant now(void);
void *allocate(size_t size); // Zeroed. Running out of memory ends the supervisor.
int connect_to_socket(const char *path);
bool send_all(int fd, const void *bytes, size_t length);
bool receive_all(int fd, void *bytes, size_t length);

// loop.c
void supervise(pid_t command, int launcher, int uevent_feed);

// filter.c
int install_filter(void); // Returns the listener, or a negative errno.
int64_t dispatch(const struct call *);

// call.c
extern int listener;
bool receive_call(struct call *);
bool is_still_waiting(const struct call *);
void answer(const struct call *, int64_t result);
int64_t answer_with_fd(const struct call *, int fd, bool closes_on_exec); // Takes the fd over, as does the next.
int64_t answer_with_reserved_fd(const struct call *, int fd, bool closes_on_exec);
bool copy_in(const struct call *, void *to, remote from, size_t length);
bool copy_out(const struct call *, remote to, const void *from, size_t length);
bool copy_path_in(const struct call *, char to[PATH_MAX], remote from);
int interruption_of(const struct call *, bool may_restart); // 0 unless its thread has a signal to take.
bool is_nonblocking(const struct call *, int fd);

// paths.c
struct place {
  char shown[PATH_MAX]; // As the program knows it.
  char real[2 * PATH_MAX];
  bool is_in_tree;
};
bool find_place(const struct call *, int folder, const char *path, struct place *);
int node_address(const struct place *); // 0 unless it could be a device node.
int open_link_token(const struct place *);

// files.c
int64_t on_path_call(const struct call *);

// signals.c
int64_t on_child_signal_action(const struct call *);

// proxy.c
extern struct proxy *proxies;
struct proxy *proxy_create(void);
int64_t proxy_hand_over(struct proxy *, const struct call *, int flags);
struct proxy *proxy_at(const struct call *, int fd);
void proxy_set_writable(struct proxy *, bool);
void proxy_set_readable(struct proxy *, bool);
void proxy_hang_up(struct proxy *);
void proxy_destroy(struct proxy *);
int64_t proxy_wait(struct proxy *, const struct call *);
instant resume_waiters(void); // Returns when to call it again.
int64_t on_proxy_call(const struct call *);

// node.c
int64_t node_open(const struct call *, const struct place *, int flags);
int64_t node_serve(struct node *, const struct call *);
void node_disconnect(struct node *);
void node_free(struct node *);

// interfaces.c
const uint8_t *find_interface(const struct node *, unsigned number, unsigned setting);
const uint8_t *find_endpoint(const struct node *, unsigned address, int *interface);
bool has_configuration(const struct node *, int value);
int claim_interface(struct node *, unsigned interface);
int use_interface(struct node *, unsigned interface);
int use_endpoint(struct node *, unsigned address); // Returns its interface.
int use_recipient(struct node *, const struct setup *);
void end_claims(struct node *, unsigned interface);

// ioctls.c
int64_t node_ioctl(struct node *, const struct call *);

// submission.c
int64_t submit_urb(struct node *, const struct call *);
int64_t control_transfer(struct node *, const struct call *);
int64_t bulk_transfer(struct node *, const struct call *);
int64_t standard_request(struct node *, const struct call *, struct setup);

// transfers.c
struct transfer *transfer_create(const struct transfer *plan); // NULL past usbfs's memory limits.
void transfer_refund(struct transfer *);
void transfer_free(struct transfer *);
int64_t transfer_start(struct node *, struct transfer *);
void transfer_finish(struct node *, struct transfer *, int status);
void kill_transfers_on(struct node *, int interface, int urb_status);
int64_t discard_urb(struct node *, const struct call *);
int64_t reap_urb(struct node *, const struct call *, bool waits);
instant expire_transfers(struct node *); // Returns the next deadline.
void send_completion_signal(const struct completion_signal *, int status);

// link.c
int link_import(struct node *, const char *bus_id);
void link_submit(struct node *, struct transfer *);
void link_receive(struct node *);
void link_unlink(struct node *, const struct transfer *);
int link_ask_host(struct node *, int request, unsigned interface, char reply[HOST_REPLY_SIZE]);
int link_reset_port(struct node *);
void link_close(struct node *);

// monitor.c
extern int machine_uevents;
int64_t monitor_open(const struct call *);
int64_t monitor_serve(struct monitor *, const struct call *);
void monitor_free(struct monitor *);
bool forward_bus_uevent(int feed);
void forward_machine_uevent(void);
