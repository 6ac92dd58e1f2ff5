// The event loop. A context's sockets, timer and wake-up signal are all in one epoll set, so a program with a loop of
// its own polls one descriptor that never changes.
#include "internal.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

enum { EVENT_BATCH = 16 };

static bool watch(libusb_context *context, int operation, int fd, uint32_t events) {
  return epoll_ctl(context->epoll_fd, operation, fd, &(struct epoll_event){.events = events, .data.fd = fd}) == 0;
}

bool events_open(libusb_context *context) {
  context->epoll_fd = above_standard_streams(epoll_create1(EPOLL_CLOEXEC));
  context->wake_fd = above_standard_streams(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
  context->timer_fd = above_standard_streams(timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK));
  context->alarm = NEVER;
  if (watch(context, EPOLL_CTL_ADD, context->wake_fd, EPOLLIN) &&
      watch(context, EPOLL_CTL_ADD, context->timer_fd, EPOLLIN))
    return true;
  events_close(context);
  return false;
}

void events_close(libusb_context *context) {
  close(context->epoll_fd);
  close(context->wake_fd);
  close(context->timer_fd);
}

// Parent and child would share the set, and undo each other's changes. The new set keeps the old one's number,
// which the program may be polling.
void events_reopen(libusb_context *context) {
  int published = context->epoll_fd;
  instant alarm = context->alarm;
  close(context->wake_fd);
  close(context->timer_fd);
  if (!events_open(context)) return;
  dup3(context->epoll_fd, published, O_CLOEXEC);
  close(context->epoll_fd);
  context->epoll_fd = published;
  events_alarm(context, alarm);
  if (context->notices) events_wake(context);
  FOR_EACH (handle, context->handles) {
    handle->watched = 0;
    events_attend(handle);
  }
}

void events_wake(libusb_context *context) { eventfd_write(context->wake_fd, 1); }

// The timer is only ever brought forward. It may ring for a transfer that is long done, but most transfers set nothing.
void events_alarm(libusb_context *context, instant when) {
  if (when >= context->alarm) return;
  context->alarm = when;
  struct itimerspec time = {.it_value = {.tv_sec = when / SECOND, .tv_nsec = when % SECOND}};
  timerfd_settime(context->timer_fd, TFD_TIMER_ABSTIME, &time, NULL);
}

static void watch_handle(libusb_device_handle *handle, uint32_t events) {
  if (events == handle->watched) return;
  int operation = !events ? EPOLL_CTL_DEL : handle->watched ? EPOLL_CTL_MOD : EPOLL_CTL_ADD;
  if (watch(handle->device->context, operation, handle->connection.fd, events)) handle->watched = events;
}

static void follow(libusb_device_handle *handle) {
  const struct connection *connection = &handle->connection;
  watch_handle(handle, connection->gone ? 0 : connection->outbox ? EPOLLIN | EPOLLOUT : EPOLLIN);
  events_alarm(handle->device->context, connection_deadline(connection));
}

void events_attend(libusb_device_handle *handle) {
  follow(handle);
  if (handle->connection.finished) events_wake(handle->device->context);
}

void events_forget(libusb_device_handle *handle) { watch_handle(handle, 0); }

// Returns whether the timer rang.
static bool serve(libusb_context *context, const struct epoll_event *events, int count) {
  LOCK_SCOPE;
  bool rang = false;
  for (const struct epoll_event *event = events; event < events + count; event++) {
    int fd = event->data.fd;
    eventfd_t ticks;
    if (fd == context->wake_fd || fd == context->timer_fd) eventfd_read(fd, &ticks);
    if (fd == context->timer_fd) rang = true;
    // A search, because another thread may have closed the handle since the event.
    FOR_EACH (handle, context->handles) {
      if (handle->connection.fd != fd) continue;
      if (event->events & EPOLLOUT) connection_send(&handle->connection);
      if (event->events & ~EPOLLOUT) connection_receive(&handle->connection);
    }
  }
  if (rang) context->alarm = NEVER;
  FOR_EACH (handle, context->handles) {
    if (rang) connection_expire(&handle->connection);
    follow(handle);
  }
  context->dispatching = true;
  return rang;
}

// One at a time, because a callback may close a handle.
static struct transfer *take_finished(libusb_context *context) {
  LOCK_SCOPE;
  FOR_EACH (handle, context->handles) {
    struct urb *urb = handle->connection.finished;
    if (!urb) continue;
    handle->connection.finished = urb->next;
    urb->state = URB_IDLE;
    usbfs_free_memory(urb);
    // Another program's reset may have taken the interface. The next transfer finds out by claiming it.
    if (urb->status == URB_SHUT_DOWN && urb->interface != ANY) handle->claims[urb->interface].is_held = false;
    return &urb->transfer;
  }
  return NULL;
}

// Waits for something to happen, and runs the callbacks that follow from it. The caller is the event handler.
int events_handle(libusb_context *context, instant deadline) {
  struct epoll_event events[EVENT_BATCH];
  int count = epoll_wait(context->epoll_fd, events, EVENT_BATCH, milliseconds_until(deadline));
  if (count < 0) return errno == EINTR ? LIBUSB_ERROR_INTERRUPTED : LIBUSB_ERROR_IO;

  bool rang = serve(context, events, count);
  for (struct transfer *transfer; (transfer = take_finished(context));) transfer_deliver(transfer);
  if (rang) hotplug_poll(context);
  hotplug_deliver(context);

  LOCK_SCOPE;
  context->dispatching = false;
  next_round(context);
  return LIBUSB_SUCCESS;
}

EXPORT void libusb_interrupt_event_handler(libusb_context *context) { events_wake(context_or_default(context)); }

EXPORT struct poll_source **libusb_get_pollfds(libusb_context *context) {
  struct {
    struct poll_source *list[2], only;
  } *sources = calloc(1, sizeof *sources);
  if (!sources) return NULL;
  sources->only = (struct poll_source){context_or_default(context)->epoll_fd, POLLIN};
  sources->list[0] = &sources->only;
  return sources->list;
}

EXPORT void libusb_free_pollfds(struct poll_source **sources) { free(sources); }

// No descriptor is ever added or removed, and the timer is among them.
EXPORT void libusb_set_pollfd_notifiers(libusb_context *context, void (*added)(int, short, void *),
                                        void (*removed)(int, void *), void *user_data) {}
EXPORT int libusb_pollfds_handle_timeouts(libusb_context *context) { return true; }
EXPORT int libusb_get_next_timeout(libusb_context *context, struct timeval *timeout) { return 0; }
