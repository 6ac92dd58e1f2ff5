// Which thread handles events, and how the others wait for it. libusb's two public locks are flags under our one lock.
#include "internal.h"

#include <limits.h>

enum { DEFAULT_WAIT_SECONDS = 60 };

static bool is_valid(const struct timeval *time) {
  return time && time->tv_sec >= 0 && time->tv_usec >= 0 && time->tv_usec < 1000000;
}

static instant after(const struct timeval *time) {
  return time->tv_sec >= INT_MAX ? NEVER : now() + time->tv_sec * SECOND + time->tv_usec * 1000;
}

static bool is_set(const int *flag) { return flag && __atomic_load_n(flag, __ATOMIC_ACQUIRE); }

static bool is_handler(const libusb_context *context) {
  return context->events_locked && pthread_equal(context->handler, pthread_self());
}

static void become_handler(libusb_context *context) {
  context->events_locked = true;
  context->handler = pthread_self();
}

void next_round(libusb_context *context) {
  context->round++;
  announce_change();
}

// Returns false if the deadline came first.
static bool await_round_after(libusb_context *context, unsigned round, instant deadline) {
  while (context->round == round)
    if (!await_change(deadline)) return false;
  return true;
}

bool in_callback(libusb_context *context) {
  LOCK_SCOPE;
  return context->dispatching && is_handler(context);
}

// The events lock

EXPORT int libusb_try_lock_events(libusb_context *context) {
  context = context_or_default(context);
  LOCK_SCOPE;
  if (context->events_locked) return 1;
  become_handler(context);
  return 0;
}

EXPORT void libusb_lock_events(libusb_context *context) {
  context = context_or_default(context);
  LOCK_SCOPE;
  while (context->events_locked) await_change(NEVER);
  become_handler(context);
}

EXPORT void libusb_unlock_events(libusb_context *context) {
  context = context_or_default(context);
  LOCK_SCOPE;
  context->events_locked = false;
  next_round(context);
}

EXPORT int libusb_event_handler_active(libusb_context *context) {
  context = context_or_default(context);
  LOCK_SCOPE;
  return context->events_locked;
}

// Opening and closing a device never need the handler to step aside.
EXPORT int libusb_event_handling_ok(libusb_context *context) { return true; }

// The waiters' lock. Its holder waits for any round since it took the lock, so no wake-up is lost.

static void lock_waiters(libusb_context *context) {
  while (context->waiters_locked) await_change(NEVER);
  context->waiters_locked = true;
  context->round_at_waiters_lock = context->round;
}

static void unlock_waiters(libusb_context *context) {
  context->waiters_locked = false;
  announce_change();
}

EXPORT void libusb_lock_event_waiters(libusb_context *context) {
  context = context_or_default(context);
  LOCK_SCOPE;
  lock_waiters(context);
}

EXPORT void libusb_unlock_event_waiters(libusb_context *context) {
  context = context_or_default(context);
  LOCK_SCOPE;
  unlock_waiters(context);
}

EXPORT int libusb_wait_for_event(libusb_context *context, struct timeval *timeout) {
  if (timeout && !is_valid(timeout)) return LIBUSB_ERROR_INVALID_PARAM;
  context = context_or_default(context);
  LOCK_SCOPE;
  unlock_waiters(context);
  bool woken = await_round_after(context, context->round_at_waiters_lock, timeout ? after(timeout) : NEVER);
  lock_waiters(context);
  return !woken;
}

// Handling events

EXPORT int libusb_handle_events_locked(libusb_context *context, struct timeval *timeout) {
  if (!is_valid(timeout)) return LIBUSB_ERROR_INVALID_PARAM;
  context = context_or_default(context);
  return in_callback(context) ? LIBUSB_ERROR_BUSY : events_handle(context, after(timeout));
}

// Takes the events lock, or else waits for a round of the thread that has it.
static bool lead_or_wait(libusb_context *context, const int *completed, instant deadline) {
  LOCK_SCOPE;
  // While callbacks run, one of them may be writing the flag. The end of their round wakes us.
  if (!context->dispatching && is_set(completed)) return false;
  if (context->events_locked) {
    await_round_after(context, context->round, deadline);
    return false;
  }
  become_handler(context);
  return true;
}

static bool holds_events_lock(libusb_context *context) {
  LOCK_SCOPE;
  return is_handler(context);
}

EXPORT int libusb_handle_events_timeout_completed(libusb_context *context, struct timeval *timeout, int *completed) {
  if (!is_valid(timeout)) return LIBUSB_ERROR_INVALID_PARAM;
  context = context_or_default(context);
  if (holds_events_lock(context)) return is_set(completed) ? 0 : libusb_handle_events_locked(context, timeout);
  instant deadline = after(timeout);
  if (!lead_or_wait(context, completed, deadline)) return LIBUSB_SUCCESS;
  int result = events_handle(context, deadline);
  libusb_unlock_events(context);
  return result;
}

EXPORT int libusb_handle_events_timeout(libusb_context *context, struct timeval *timeout) {
  return libusb_handle_events_timeout_completed(context, timeout, NULL);
}

EXPORT int libusb_handle_events_completed(libusb_context *context, int *completed) {
  return libusb_handle_events_timeout_completed(context, &(struct timeval){.tv_sec = DEFAULT_WAIT_SECONDS}, completed);
}

EXPORT int libusb_handle_events(libusb_context *context) { return libusb_handle_events_completed(context, NULL); }
