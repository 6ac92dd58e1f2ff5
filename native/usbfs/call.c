// A stopped system call: receiving and answering it, and reaching into the thread that made it.
#include "supervisor.h"

#include <inttypes.h>
#include <linux/seccomp.h>
#include <sys/uio.h>

// Headers may be older than the kernel.
enum { ADDFD_AND_ANSWER = 1 << 1, SYNC_WAKE_UP = 1 };
#define NOTIF_SET_FLAGS SECCOMP_IOW(4, uint64_t)

// The kernel's ERESTARTSYS. As it delivers the signal, it restarts the call under SA_RESTART, or else gives EINTR.
enum { RESTART_IF_ASKED = 512 };

enum { PATH_PIECE_SIZE = 256 };

int listener = -1;

bool receive_call(struct call *call) {
  // From Linux 6.6 the two processes can hand one processor back and forth, which is several times faster.
  static bool is_tuned;
  if (!is_tuned) ioctl(listener, NOTIF_SET_FLAGS, SYNC_WAKE_UP);
  is_tuned = true;

  struct seccomp_notif notice = {0};
  if (ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &notice) < 0) return false;
  *call = (struct call){.id = notice.id, .thread = notice.pid, .number = notice.data.nr};
  memcpy(call->args, notice.data.args, sizeof call->args);
  return true;
}

// False if its thread has been killed, whose ID may be another's by now.
bool is_still_waiting(const struct call *call) { return ioctl(listener, SECCOMP_IOCTL_NOTIF_ID_VALID, &call->id) == 0; }

void answer(const struct call *call, int64_t result) {
  if (result == DEFERRED) return;
  struct seccomp_notif_resp response = {.id = call->id};
  if (result == PASS) response.flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE;
  else if (result < 0) response.error = result;
  else response.val = result;
  ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

// With number -1, the lowest that is free.
static bool add_fd(const struct call *call, int fd, int number, bool closes_on_exec) {
  struct seccomp_notif_addfd request = {
      .id = call->id,
      .flags = ADDFD_AND_ANSWER | (number < 0 ? 0 : SECCOMP_ADDFD_FLAG_SETFD),
      .srcfd = fd,
      .newfd = number < 0 ? 0 : number,
      .newfd_flags = closes_on_exec ? O_CLOEXEC : 0,
  };
  return ioctl(listener, SECCOMP_IOCTL_NOTIF_ADDFD, &request) >= 0;
}

int64_t answer_with_fd(const struct call *call, int fd, bool closes_on_exec) {
  if (fd < 0) return -errno;
  int64_t result = add_fd(call, fd, -1, closes_on_exec) ? DEFERRED : -errno;
  close(fd);
  return result;
}

// From the top, far from the numbers that the program's other threads are being given.
static int free_reserved_number(const struct call *call) {
  for (int number = RESERVED_FD_END - 1; number >= FIRST_RESERVED_FD; number--) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/fd/%d", call->thread, number);
    if (lstat(path, &(struct stat){0}) < 0 && errno == ENOENT) return number;
  }
  return -1;
}

// If no reserved number is free, or the program's limit is below them, it gets another, which serves for ioctl() and
// poll().
int64_t answer_with_reserved_fd(const struct call *call, int fd, bool closes_on_exec) {
  int number = fd < 0 ? -1 : free_reserved_number(call);
  if (number < 0 || !add_fd(call, fd, number, closes_on_exec)) return answer_with_fd(call, fd, closes_on_exec);
  close(fd);
  return DEFERRED;
}

// Some container policies forbid process_vm_readv() and its twin, and leave this way open.
static ssize_t copy_through_proc(const struct call *call, void *bytes, remote address, size_t length, bool is_out) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/mem", call->thread);
  int fd = open(path, is_out ? O_WRONLY : O_RDONLY);
  if (fd < 0) return -1;
  ssize_t count = is_out ? pwrite(fd, bytes, length, address) : pread(fd, bytes, length, address);
  close(fd);
  return count;
}

static bool copy_memory(const struct call *call, void *bytes, remote address, size_t length, bool is_out) {
  if (length == 0) return true;
  struct iovec here = {bytes, length}, there = {(void *)(uintptr_t)address, length};
  ssize_t count = (is_out ? process_vm_writev : process_vm_readv)(call->thread, &here, 1, &there, 1, 0);
  if (count < 0 && (errno == EPERM || errno == ENOSYS)) count = copy_through_proc(call, bytes, address, length, is_out);
  return count == (ssize_t)length;
}

bool copy_in(const struct call *call, void *to, remote from, size_t length) {
  return copy_memory(call, to, from, length, false);
}

bool copy_out(const struct call *call, remote to, const void *from, size_t length) {
  return copy_memory(call, (void *)from, to, length, true);
}

// In aligned pieces, so that none reaches into a page beyond the string's.
bool copy_path_in(const struct call *call, char to[PATH_MAX], remote from) {
  for (size_t done = 0, size; done < PATH_MAX; done += size) {
    size = PATH_PIECE_SIZE - (from + done) % PATH_PIECE_SIZE;
    if (size > PATH_MAX - done) size = PATH_MAX - done;
    if (!copy_in(call, to + done, from + done, size)) return false;
    if (memchr(to + done, '\0', size)) return true;
  }
  return false;
}

// The number after `key` in a file of /proc, or 0.
static uint64_t proc_field(const char *path, const char *key, int base) {
  FILE *file = fopen(path, "r");
  uint64_t value = 0;
  for (char line[256]; file && fgets(line, sizeof line, file);)
    if (strncmp(line, key, strlen(key)) == 0) value = strtoull(line + strlen(key), NULL, base);
  if (file) fclose(file);
  return value;
}

int interruption_of(const struct call *call, bool may_restart) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/status", call->thread);
  uint64_t own = proc_field(path, "SigPnd:", 16), shared = proc_field(path, "ShdPnd:", 16);
  uint64_t unblocked = own | shared ? ~proc_field(path, "SigBlk:", 16) : 0;
  if (!((own | shared) & unblocked)) return 0;
  // If another thread took the signal, the program would see the kernel's private number.
  bool is_certain = own & unblocked || proc_field(path, "Threads:", 10) == 1;
  return may_restart && is_certain ? -RESTART_IF_ASKED : -EINTR;
}

bool is_nonblocking(const struct call *call, int fd) {
  char path[64];
  snprintf(path, sizeof path, "/proc/%d/fdinfo/%d", call->thread, fd);
  return proc_field(path, "flags:", 8) & O_NONBLOCK;
}
