#include "scenario.h"

#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <sys/wait.h>

static libusb_device_handle *shared;
static atomic_bool stopping;

static pthread_t spawn(void *(*body)(void *)) {
  pthread_t thread;
  OK(pthread_create(&thread, NULL, body, NULL));
  return thread;
}

static void *handle_events(void *unused) {
  while (!stopping) OK(libusb_handle_events(context));
  return NULL;
}

static void *move_bulk_data(void *unused) {
  for (int i = 0; i < 100; i++) round_trip(shared, i * 997);
  return NULL;
}

static void *use_control_pipe(void *unused) {
  unsigned char text[64];
  for (int i = 0; i < 25; i++) {
    EQUAL(libusb_get_descriptor(shared, LIBUSB_DT_DEVICE, 0, text, sizeof text), 18);
    EQUAL(libusb_get_string_descriptor_ascii(shared, 1, text, sizeof text), 4);
    EQUAL(libusb_interrupt_transfer(shared, INTERRUPT_IN, text, sizeof text, NULL, 1), LIBUSB_ERROR_TIMEOUT);
    libusb_close(open_mock());
  }
  return NULL;
}

SCENARIO(threads) {
  shared = open_mock();
  pthread_t handler = spawn(handle_events);
  pthread_t workers[] = {spawn(move_bulk_data), spawn(use_control_pipe), spawn(use_control_pipe),
                         spawn(use_control_pipe)};
  pthread_join(workers[0], NULL);
  stopping = true; // The others must now take turns at handling events.
  libusb_interrupt_event_handler(context);
  for (int i = 1; i < 4; i++) pthread_join(workers[i], NULL);
  libusb_close(shared);
  pthread_join(handler, NULL);
}

static void *wait_for_handler(void *unused) {
  EQUAL(libusb_try_lock_events(context), 1);
  libusb_lock_event_waiters(context);
  EQUAL(libusb_wait_for_event(context, &(struct timeval){.tv_usec = 1000}), 1);
  stopping = true;
  while (libusb_event_handler_active(context)) OK(libusb_wait_for_event(context, NULL));
  libusb_unlock_event_waiters(context);
  return NULL;
}

SCENARIO(event_locks) {
  libusb_device_handle *handle = open_mock();
  struct outcome outcome;
  start_read(handle, BULK_IN, 1, &outcome);
  OK(libusb_try_lock_events(context));
  pthread_t waiter = spawn(wait_for_handler);
  while (!stopping) sched_yield();
  while (!outcome.done) OK(libusb_handle_events_locked(context, &(struct timeval){.tv_sec = 3600}));
  libusb_unlock_events(context);
  pthread_join(waiter, NULL);
  libusb_close(handle);
}

static void poll_until_done(const struct libusb_pollfd **sources, struct outcome *outcome) {
  CHECK(libusb_pollfds_handle_timeouts(context) && !sources[1]);
  while (!outcome->done) {
    EQUAL(poll(&(struct pollfd){sources[0]->fd, sources[0]->events, 0}, 1, -1), 1);
    OK(libusb_handle_events_timeout(context, &(struct timeval){0}));
  }
}

SCENARIO(own_loop) {
  const struct libusb_pollfd **sources = libusb_get_pollfds(context);
  libusb_device_handle *handle = open_mock();
  struct outcome outcome;
  start_read(handle, BULK_IN, 10, &outcome);
  poll_until_done(sources, &outcome);
  EQUAL(outcome.status, LIBUSB_TRANSFER_TIMED_OUT);
  OK(libusb_bulk_transfer(handle, BULK_OUT, (unsigned char *)"abc", 3, NULL, 0));
  start_read(handle, BULK_IN, 0, &outcome);
  poll_until_done(sources, &outcome);
  EQUAL(outcome.length, 3);
  libusb_free_pollfds(sources);
  libusb_close(handle);
}

static void expect_success(pid_t child) {
  int status;
  EQUAL(waitpid(child, &status, 0), child);
  OK(status);
}

SCENARIO(fork) {
  const struct libusb_pollfd **sources = libusb_get_pollfds(context);
  libusb_device_handle *handle = open_mock();
  round_trip(handle, 10);
  int gate[2];
  OK(pipe(gate));
  pid_t child = fork();
  if (child == 0) {
    EQUAL(read(gate[0], &(char){0}, 1), 1);
    round_trip(handle, 100000);
    struct outcome outcome;
    start_read(handle, BULK_IN, 10, &outcome);
    poll_until_done(sources, &outcome);
    EQUAL(outcome.status, LIBUSB_TRANSFER_TIMED_OUT);
    _exit(0);
  }
  libusb_close(handle);
  EQUAL(write(gate[1], "", 1), 1);
  expect_success(child);
  libusb_free_pollfds(sources);
}

SCENARIO(close_on_exec) {
  libusb_exit(context);
  bool before[64];
  for (int fd = 0; fd < 64; fd++) before[fd] = fcntl(fd, F_GETFD) >= 0;
  OK(libusb_init(&context));
  libusb_device_handle *handle = open_mock();
  OK(libusb_claim_interface(handle, 0));
  for (int fd = 0; fd < 64; fd++) CHECK(before[fd] || fcntl(fd, F_GETFD) != 0);
  libusb_close(handle);
  libusb_exit(context);
  for (int fd = 0; fd < 64; fd++) EQUAL(fcntl(fd, F_GETFD) >= 0, before[fd]);
  OK(libusb_init(&context));
}

// Claims the first device's interface 0, and keeps it until it is killed.
SCENARIO(hold_claim) {
  libusb_device **list;
  libusb_device_handle *handle;
  EQUAL(libusb_get_device_list(context, &list), 1);
  OK(libusb_open(list[0], &handle));
  OK(libusb_claim_interface(handle, 0));
  puts("claimed");
  fflush(stdout);
  pause();
}
