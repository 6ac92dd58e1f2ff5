// The supervisor's event loop.
#include "supervisor.h"

#include <poll.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

// The listener is polled first and served last. So a descriptor that a program closed is always dealt with before
// that program's next call is.
enum { LISTENER, CHILDREN, LAUNCHER, BUS_UEVENTS, MACHINE_UEVENTS, FIXED_SOURCES };

// Returns false once no descendant is left.
static bool reap_children(int signals, pid_t *command, int launcher) {
  struct signalfd_siginfo info;
  while (read(signals, &info, sizeof info) > 0) continue;
  int status;
  for (pid_t child; (child = waitpid(-1, &status, WNOHANG | __WALL)) != 0;) {
    if (child < 0) return false;
    if (child != *command) continue;
    send_all(launcher, &status, sizeof status);
    *command = 0;
  }
  return true;
}

// After the fixed sources, each proxy has two entries: its terminal and its link.
static size_t watch_proxies(struct pollfd **watched) {
  size_t count = FIXED_SOURCES;
  FOR_EACH (proxy, proxies) count += 2;
  if (!(*watched = realloc(*watched, count * sizeof **watched))) abort();
  struct pollfd *entry = *watched + FIXED_SOURCES;
  FOR_EACH (proxy, proxies) {
    *entry++ = (struct pollfd){proxy->master, 0, 0};
    *entry++ = (struct pollfd){proxy->node ? proxy->node->link : -1, POLLIN, 0};
  }
  return count;
}

static void serve_proxies(const struct pollfd *entry) {
  for (struct proxy *proxy = proxies, *next; proxy; proxy = next, entry += 2) {
    next = proxy->next;
    if (entry[0].revents) proxy_destroy(proxy);
    else if (entry[1].revents) link_receive(proxy->node);
  }
}

// Returns how long the loop may sleep, as poll() takes it.
static int run_timers(void) {
  instant next = NEVER;
  FOR_EACH (proxy, proxies) {
    instant deadline = proxy->node ? expire_transfers(proxy->node) : NEVER;
    if (deadline < next) next = deadline;
  }
  instant check = resume_waiters();
  if (check < next) next = check;
  if (next == NEVER) return -1;
  instant left = next - now();
  return left < 0 ? 0 : left > INT_MAX ? INT_MAX : left;
}

void supervise(pid_t command, int launcher, int uevent_feed) {
  sigset_t children;
  sigemptyset(&children);
  sigaddset(&children, SIGCHLD);
  struct pollfd *watched = allocate(FIXED_SOURCES * sizeof *watched);
  int sources[] = {listener, signalfd(-1, &children, SFD_NONBLOCK), launcher, uevent_feed, -1};
  for (int i = 0; i < FIXED_SOURCES; i++) watched[i] = (struct pollfd){sources[i], POLLIN, 0};

  for (;;) {
    int timeout = run_timers();
    size_t count = watch_proxies(&watched);
    watched[MACHINE_UEVENTS].fd = machine_uevents;
    if (poll(watched, count, timeout) < 0) continue;
    serve_proxies(watched + FIXED_SOURCES);
    if (watched[CHILDREN].revents && !reap_children(watched[CHILDREN].fd, &command, launcher)) break;
    if (watched[LAUNCHER].revents) {
      // If the launcher has gone first, it was killed in the command's place.
      if (command) kill(command, SIGKILL);
      watched[LAUNCHER].fd = -1;
    }
    if (watched[BUS_UEVENTS].revents && !forward_bus_uevent(uevent_feed)) watched[BUS_UEVENTS].fd = -1;
    if (watched[MACHINE_UEVENTS].revents) forward_machine_uevent();

    struct call call;
    if (watched[LISTENER].revents & POLLHUP) watched[LISTENER].fd = -1;
    else if (watched[LISTENER].revents && receive_call(&call)) answer(&call, dispatch(&call));
  }
  free(watched);
}
