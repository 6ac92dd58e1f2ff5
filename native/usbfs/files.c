// The system calls that take a path, and those that describe an open file.
#include "supervisor.h"

#include <linux/magic.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>

// The start of struct open_how, which old headers lack.
struct open_request {
  uint64_t flags, mode, resolve;
};

// What a call is about: a place, or for an open node the tree's file behind it.
struct subject {
  struct place place;
  int folder, flags; // With place.real, as the *at() calls take them.
  int minor;         // -1 unless it could be a device node.
};

// A path that cannot be read is left to the kernel, which has the right error for it.
static bool find_subject(const struct call *call, int folder, remote address, int flags, struct subject *subject) {
  char path[PATH_MAX] = "";
  if ((address || !(flags & AT_EMPTY_PATH)) && !copy_path_in(call, path, address)) return false;
  if (!*path && !(flags & AT_EMPTY_PATH)) return false;
  struct proxy *proxy = *path ? NULL : proxy_at(call, folder);
  if (proxy && proxy->node) {
    subject->folder = proxy->node->file, subject->flags = AT_EMPTY_PATH, subject->minor = proxy->node->address - 1;
    *subject->place.real = *subject->place.shown = '\0';
    return true;
  }
  if (!find_place(call, folder, path, &subject->place)) return false;
  subject->folder = AT_FDCWD;
  subject->flags = *path ? flags & AT_SYMLINK_NOFOLLOW : AT_SYMLINK_NOFOLLOW;
  subject->minor = node_address(&subject->place) - 1;
  return true;
}

static bool is_node(const struct subject *subject, mode_t mode) { return subject->minor >= 0 && S_ISREG(mode); }
static mode_t as_node_mode(mode_t mode) { return (mode & ~S_IFMT) | S_IFCHR; }

static int64_t open_path(const struct call *call, int folder, remote path, int flags) {
  struct subject subject;
  if (!find_subject(call, folder, path, 0, &subject)) return PASS;
  const struct place *place = &subject.place;
  bool closes_on_exec = flags & O_CLOEXEC;
  struct stat status;
  if (fstatat(AT_FDCWD, place->real, &status, flags & O_NOFOLLOW ? AT_SYMLINK_NOFOLLOW : 0) < 0)
    return errno == ENOENT && flags & O_CREAT ? -EACCES : -errno;
  if (flags & O_CREAT && flags & O_EXCL && !(flags & O_PATH)) return -EEXIST;
  if (flags & O_DIRECTORY && !S_ISDIR(status.st_mode)) return -ENOTDIR;
  // The kernel hands over no O_PATH descriptor, so the program gets a plain one.
  if (flags & O_PATH) {
    if (S_ISLNK(status.st_mode)) return answer_with_reserved_fd(call, open_link_token(place), closes_on_exec);
    flags = O_RDONLY;
  } else if (is_node(&subject, status.st_mode)) {
    return node_open(call, place, flags);
  }
  // A program cannot change the bus through sysfs, as an ordinary user could not.
  if ((flags & O_ACCMODE) != O_RDONLY) return S_ISDIR(status.st_mode) ? -EISDIR : -EACCES;
  return answer_with_fd(call, open(place->real, (flags & O_NOFOLLOW) | O_NONBLOCK | O_NOCTTY), closes_on_exec);
}

static int64_t open_by_request(const struct call *call) {
  struct open_request request;
  if (call->args[3] < sizeof request || !copy_in(call, &request, call->args[2], sizeof request)) return PASS;
  return open_path(call, call->args[0], call->args[1], request.flags);
}

static int64_t stat_path(const struct call *call, int folder, remote path, remote result, int flags) {
  struct subject subject;
  struct stat status;
  if (!find_subject(call, folder, path, flags, &subject)) return PASS;
  if (fstatat(subject.folder, subject.place.real, &status, subject.flags) < 0) return -errno;
  if (is_node(&subject, status.st_mode)) {
    status.st_mode = as_node_mode(status.st_mode);
    status.st_rdev = makedev(USB_DEVICE_MAJOR, subject.minor);
    status.st_size = status.st_blocks = 0;
  }
  return copy_out(call, result, &status, sizeof status) ? 0 : -EFAULT;
}

static int64_t statx_path(const struct call *call) {
  struct subject subject;
  struct statx status;
  if (!find_subject(call, call->args[0], call->args[1], call->args[2], &subject)) return PASS;
  if (syscall(SYS_statx, subject.folder, subject.place.real, subject.flags, call->args[3], &status) < 0) return -errno;
  if (is_node(&subject, status.stx_mode)) {
    status.stx_mode = as_node_mode(status.stx_mode);
    status.stx_rdev_major = USB_DEVICE_MAJOR, status.stx_rdev_minor = subject.minor;
    status.stx_size = status.stx_blocks = 0;
  }
  return copy_out(call, call->args[4], &status, sizeof status) ? 0 : -EFAULT;
}

static int64_t access_path(const struct call *call, int folder, remote path, int mode, int flags) {
  struct subject subject;
  struct stat status;
  if (!find_subject(call, folder, path, flags, &subject)) return PASS;
  if (fstatat(subject.folder, subject.place.real, &status, subject.flags) < 0) return -errno;
  // The tree is this user's, but a node's permission for others says whether the user may open it.
  if (is_node(&subject, status.st_mode)) return mode & ~status.st_mode & S_IRWXO ? -EACCES : 0;
  if (mode & W_OK && subject.place.is_in_tree) return -EACCES;
  return S_ISLNK(status.st_mode) || access(subject.place.real, mode) == 0 ? 0 : -errno;
}

static int64_t read_link(const struct call *call, int folder, remote path, remote result, int size) {
  struct subject subject;
  char target[PATH_MAX];
  if (size <= 0 || !find_subject(call, folder, path, folder == AT_FDCWD || !path ? 0 : AT_EMPTY_PATH, &subject))
    return PASS;
  ssize_t length = readlink(subject.place.real, target, size < PATH_MAX ? size : PATH_MAX);
  return length < 0 ? -errno : copy_out(call, result, target, length) ? length : -EFAULT;
}

// libusb and libudev believe only a sysfs that says it is one.
static int64_t describe_file_system(const struct call *call, int folder, remote path, remote result, int flags) {
  struct subject subject;
  struct statfs status;
  if (!find_subject(call, folder, path, flags, &subject) || !*subject.place.real) return PASS;
  if (statfs(subject.place.real, &status) < 0) return -errno;
  if (subject.place.is_in_tree)
    status.f_type = strncmp(subject.place.shown, "/sys", 4) == 0 ? SYSFS_MAGIC : TMPFS_MAGIC;
  return copy_out(call, result, &status, sizeof status) ? 0 : -EFAULT;
}

// `ls -l` asks for access control lists, and complains of a file that seems not to exist.
static int64_t get_attribute(const struct call *call) {
  struct subject subject;
  if (!find_subject(call, AT_FDCWD, call->args[0], 0, &subject)) return PASS;
  return lstat(subject.place.real, &(struct stat){0}) < 0 ? -errno : -ENODATA;
}

int64_t on_path_call(const struct call *call) {
  const uint64_t *args = call->args;
  switch (call->number) {
  case SYS_openat: return open_path(call, args[0], args[1], args[2]);
  case SYS_openat2: return open_by_request(call);
  case SYS_fstat: return stat_path(call, args[0], 0, args[1], AT_EMPTY_PATH);
  case SYS_newfstatat: return stat_path(call, args[0], args[1], args[2], args[3]);
  case SYS_statx: return statx_path(call);
  case SYS_faccessat: return access_path(call, args[0], args[1], args[2], 0);
  case SYS_faccessat2: return access_path(call, args[0], args[1], args[2], args[3]);
  case SYS_readlinkat: return read_link(call, args[0], args[1], args[2], args[3]);
  case SYS_statfs: return describe_file_system(call, AT_FDCWD, args[0], args[1], 0);
  case SYS_fstatfs: return describe_file_system(call, args[0], 0, args[1], AT_EMPTY_PATH);
  case SYS_getxattr:
  case SYS_lgetxattr: return get_attribute(call);
#ifdef SYS_open
  case SYS_open: return open_path(call, AT_FDCWD, args[0], args[1]);
  case SYS_stat: return stat_path(call, AT_FDCWD, args[0], args[1], 0);
  case SYS_lstat: return stat_path(call, AT_FDCWD, args[0], args[1], AT_SYMLINK_NOFOLLOW);
  case SYS_access: return access_path(call, AT_FDCWD, args[0], args[1], 0);
  case SYS_readlink: return read_link(call, AT_FDCWD, args[0], args[1], args[2]);
#endif
  default: return PASS;
  }
}
