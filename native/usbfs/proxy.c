// A proxy is what a program holds in place of a device node or a uevent socket: the slave end of a pseudo-terminal.
//
// No other kind of file lets a second process do all that is needed. Flow control turns POLLOUT on and off, which is
// how usbfs reports a completed URB. Input gives POLLIN. Closing the master gives POLLHUP and POLLERR, as an unplug
// does. And the master hears of the slave's last close, however the descriptor was duplicated, inherited or lost.
#include "supervisor.h"

#include <termios.h>

// A proxy that has been hung up no longer reports its close, so only the latest are remembered.
enum { MAX_HUNG_UP = 256 };

struct waiter {
  struct waiter *next;
  struct call call;
};

struct proxy *proxies;

static int open_slave(const struct proxy *proxy, int flags) {
  return ioctl(proxy->master, TIOCGPTPEER, flags | O_NOCTTY | O_CLOEXEC);
}

// The kernel gives a terminal's number out again only after its last close.
static void forget_hung_up(const struct proxy *newest) {
  int count = 0;
  FOR_EACH (proxy, proxies) count += proxy->master < 0;
  for (struct proxy *proxy = proxies, *next; proxy; proxy = next) {
    next = proxy->next;
    if (proxy->master >= 0 || (count <= MAX_HUNG_UP && proxy->inode != newest->inode)) continue;
    proxy_destroy(proxy);
    count--;
  }
}

// It starts neither readable nor writable. NULL on failure, with errno set.
struct proxy *proxy_create(void) {
  struct proxy made = {.master = open("/dev/ptmx", O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
  int slave = made.master >= 0 && unlockpt(made.master) == 0 ? open_slave(&made, O_RDWR) : -1;
  struct termios settings = {0};
  struct stat status;
  bool is_made = slave >= 0 && fstat(slave, &status) == 0 && tcgetattr(slave, &settings) == 0;
  cfmakeraw(&settings);
  settings.c_cc[VMIN] = 0; // A read that the filter misses ends at once.
  is_made = is_made && tcsetattr(slave, TCSANOW, &settings) == 0 && tcflow(slave, TCOOFF) == 0;
  int cause = errno;
  if (slave >= 0) close(slave);
  if (!is_made && made.master >= 0) close(made.master);
  if (!is_made) return errno = cause, NULL;

  made.device = status.st_dev, made.inode = status.st_ino;
  forget_hung_up(&made);
  struct proxy *proxy = allocate(sizeof *proxy);
  *proxy = made;
  APPEND(&proxies, proxy);
  return proxy;
}

// If this fails, the master reports that no slave is open, and the loop destroys the proxy.
int64_t proxy_hand_over(struct proxy *proxy, const struct call *call, int flags) {
  return answer_with_reserved_fd(call, open_slave(proxy, flags & (O_ACCMODE | O_NONBLOCK)), flags & O_CLOEXEC);
}

struct proxy *proxy_at(const struct call *call, int fd) {
  char path[64];
  struct stat status;
  snprintf(path, sizeof path, "/proc/%d/fd/%d", call->thread, fd);
  if (!proxies || stat(path, &status) < 0) return NULL;
  FOR_EACH (proxy, proxies) {
    // A terminal that has been hung up has no name any more, unlike a later one of the same number.
    bool is_same_state = (proxy->master < 0) == (status.st_nlink == 0);
    if (proxy->device == status.st_dev && proxy->inode == status.st_ino && is_same_state) return proxy;
  }
  return NULL;
}

// Each call that turns it on is a new edge for epoll.
void proxy_set_writable(struct proxy *proxy, bool is_writable) {
  proxy->has_news |= is_writable;
  int slave = proxy->master < 0 ? -1 : open_slave(proxy, O_RDWR);
  if (slave < 0) return;
  if (proxy->is_writable) tcflow(slave, TCOOFF);
  if (is_writable) tcflow(slave, TCOON);
  proxy->is_writable = is_writable;
  close(slave);
}

void proxy_set_readable(struct proxy *proxy, bool is_readable) {
  proxy->has_news |= is_readable;
  // The write fails only when the terminal is full, and so is readable already.
  if (is_readable && write(proxy->master, "", 1) < 0) return;
  int slave = is_readable ? -1 : open_slave(proxy, O_RDWR);
  if (slave < 0) return;
  tcflush(slave, TCIFLUSH);
  close(slave);
}

void proxy_hang_up(struct proxy *proxy) {
  if (proxy->master >= 0) close(proxy->master);
  proxy->master = -1;
  proxy->has_news = true;
}

void proxy_destroy(struct proxy *proxy) {
  if (proxy->node) node_free(proxy->node);
  if (proxy->monitor) monitor_free(proxy->monitor);
  for (struct waiter *waiter; (waiter = proxy->waiters); free(waiter)) {
    proxy->waiters = waiter->next;
    answer(&waiter->call, -EBADF);
  }
  proxy_hang_up(proxy);
  REMOVE(&proxies, proxy);
  free(proxy);
}

// The call is served again when the proxy has news.
int64_t proxy_wait(struct proxy *proxy, const struct call *call) {
  struct waiter *waiter = allocate(sizeof *waiter);
  waiter->call = *call;
  APPEND(&proxy->waiters, waiter);
  return DEFERRED;
}

static int64_t serve_proxy(struct proxy *proxy, const struct call *call) {
  return proxy->node ? node_serve(proxy->node, call) : monitor_serve(proxy->monitor, call);
}

instant resume_waiters(void) {
  static instant next_check;
  bool is_check_due = now() >= next_check, is_anyone_waiting = false;
  if (is_check_due) next_check = now() + SIGNAL_CHECK_MILLISECONDS;
  FOR_EACH (proxy, proxies) {
    struct waiter *waiters = proxy->has_news || is_check_due ? proxy->waiters : NULL;
    if (waiters) proxy->waiters = NULL;
    bool checks_signals = !proxy->has_news;
    proxy->has_news = false;
    for (struct waiter *waiter; (waiter = waiters); free(waiter)) {
      waiters = waiter->next;
      if (!is_still_waiting(&waiter->call)) continue;
      // SA_RESTART applies to a socket's receive, and not to usbfs's reap.
      int error = checks_signals ? interruption_of(&waiter->call, proxy->monitor != NULL) : 0;
      answer(&waiter->call, error ? error : serve_proxy(proxy, &waiter->call));
    }
    is_anyone_waiting |= proxy->waiters != NULL;
  }
  return is_anyone_waiting ? next_check : NEVER;
}

// The copy gets a reserved number too.
static int64_t duplicate(struct proxy *proxy, const struct call *call, bool closes_on_exec) {
  if (proxy->master < 0) return PASS;
  int access = !proxy->node || (proxy->node->may_read && proxy->node->may_write) ? O_RDWR
               : proxy->node->may_write                                          ? O_WRONLY
                                                                                 : O_RDONLY;
  int flags = (is_nonblocking(call, call->args[0]) ? O_NONBLOCK : 0) | (closes_on_exec ? O_CLOEXEC : 0);
  return proxy_hand_over(proxy, call, access | flags);
}

int64_t on_proxy_call(const struct call *call) {
  struct proxy *proxy = proxy_at(call, call->args[0]);
  unsigned request = call->args[1];
  if (!proxy) return PASS;
  if (call->number == SYS_dup) return duplicate(proxy, call, false);
  if (call->number == SYS_fcntl) {
    bool duplicates =
        (request == F_DUPFD || request == F_DUPFD_CLOEXEC) && (unsigned)call->args[2] <= FIRST_RESERVED_FD;
    return duplicates ? duplicate(proxy, call, request == F_DUPFD_CLOEXEC) : PASS;
  }
  // These apply to any kind of file.
  if (call->number == SYS_ioctl && (request == FIONBIO || request == FIOCLEX || request == FIONCLEX)) return PASS;
  return serve_proxy(proxy, call);
}
