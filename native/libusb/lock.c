// The one lock, its condition and the clock.
#include "internal.h"

#include <limits.h>
#include <time.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed;
static _Thread_local int cancel_state;

// A thread that was cancelled inside a system call would take the lock with it.
void lock(void) {
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
  pthread_mutex_lock(&mutex);
}

void unlock(void) {
  pthread_mutex_unlock(&mutex);
  pthread_setcancelstate(cancel_state, NULL);
}

__attribute__((constructor)) void reset_waiters(void) {
  pthread_condattr_t attributes;
  pthread_condattr_init(&attributes);
  pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
  pthread_cond_init(&changed, &attributes);
  pthread_condattr_destroy(&attributes);
}

bool await_change(instant deadline) {
  if (deadline == NEVER) return pthread_cond_wait(&changed, &mutex) == 0;
  struct timespec until = {.tv_sec = deadline / SECOND, .tv_nsec = deadline % SECOND};
  return pthread_cond_timedwait(&changed, &mutex, &until) == 0;
}

void announce_change(void) { pthread_cond_broadcast(&changed); }

instant now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * SECOND + time.tv_nsec;
}

// Rounds up, so that a wait never ends early.
int milliseconds_until(instant deadline) {
  instant left = deadline - now();
  if (left <= 0) return 0;
  return left / MILLISECOND >= INT_MAX ? INT_MAX : (left + MILLISECOND - 1) / MILLISECOND;
}
