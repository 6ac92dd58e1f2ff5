// Which system calls are stopped, and who handles each. The seccomp filter is generated from the one table.
#include "supervisor.h"

#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/netlink.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/socket.h>

#if defined(__x86_64__) && !defined(__ILP32__)
#define OWN_ARCHITECTURE AUDIT_ARCH_X86_64
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define OWN_ARCHITECTURE AUDIT_ARCH_AARCH64
#else
#error "the usbfs supervisor is written for x86-64 and arm64"
#endif

// Headers may be older than the kernel.
enum { WAIT_KILLABLE_RECV = 1 << 5 };
#ifndef SYS_openat2
#define SYS_openat2 437
#endif
#ifndef SYS_faccessat2
#define SYS_faccessat2 439
#endif

enum condition {
  ALWAYS,
  ON_RESERVED_FD,
  // fstat() in disguise is frequent, and matters only for a reserved descriptor. The flags are the third or fourth
  // argument.
  UNLESS_FSTAT_BY_THIRD,
  UNLESS_FSTAT_BY_FOURTH,
  // By its code, so that it works on a descriptor of any number.
  USB_IOCTL_OR_RESERVED_FD,
  UEVENT_SOCKET,
  CHILD_SIGNAL,
};

static const struct trap {
  int number;
  enum condition condition;
  int64_t (*handle)(const struct call *);
} traps[] = {
    {SYS_read, ON_RESERVED_FD, on_proxy_call},
    {SYS_write, ON_RESERVED_FD, on_proxy_call},
    {SYS_ioctl, USB_IOCTL_OR_RESERVED_FD, on_proxy_call},
    {SYS_pread64, ON_RESERVED_FD, on_proxy_call},
    {SYS_readv, ON_RESERVED_FD, on_proxy_call},
    {SYS_writev, ON_RESERVED_FD, on_proxy_call},
    {SYS_lseek, ON_RESERVED_FD, on_proxy_call},
    {SYS_dup, ON_RESERVED_FD, on_proxy_call},
    {SYS_fcntl, ON_RESERVED_FD, on_proxy_call},
    {SYS_bind, ON_RESERVED_FD, on_proxy_call},
    {SYS_getsockname, ON_RESERVED_FD, on_proxy_call},
    {SYS_getsockopt, ON_RESERVED_FD, on_proxy_call},
    {SYS_setsockopt, ON_RESERVED_FD, on_proxy_call},
    {SYS_recvfrom, ON_RESERVED_FD, on_proxy_call},
    {SYS_recvmsg, ON_RESERVED_FD, on_proxy_call},
    {SYS_socket, UEVENT_SOCKET, monitor_open},
    {SYS_rt_sigaction, CHILD_SIGNAL, on_child_signal_action},
    {SYS_openat, ALWAYS, on_path_call},
    {SYS_openat2, ALWAYS, on_path_call},
    {SYS_fstat, ON_RESERVED_FD, on_path_call},
    {SYS_newfstatat, UNLESS_FSTAT_BY_FOURTH, on_path_call},
    {SYS_statx, UNLESS_FSTAT_BY_THIRD, on_path_call},
    {SYS_faccessat, ALWAYS, on_path_call},
    {SYS_faccessat2, ALWAYS, on_path_call},
    {SYS_readlinkat, ALWAYS, on_path_call},
    {SYS_statfs, ALWAYS, on_path_call},
    {SYS_fstatfs, ALWAYS, on_path_call},
    {SYS_getxattr, ALWAYS, on_path_call},
    {SYS_lgetxattr, ALWAYS, on_path_call},
#ifdef SYS_open
    {SYS_open, ALWAYS, on_path_call},
    {SYS_stat, ALWAYS, on_path_call},
    {SYS_lstat, ALWAYS, on_path_call},
    {SYS_access, ALWAYS, on_path_call},
    {SYS_readlink, ALWAYS, on_path_call},
#endif
};

int64_t dispatch(const struct call *call) {
  for (const struct trap *trap = traps; trap < traps + COUNT(traps); trap++)
    if (trap->number == call->number) return trap->handle(call);
  return PASS;
}

enum { MAX_TRAP_INSTRUCTIONS = 12 };

struct program {
  struct sock_filter instructions[4 + COUNT(traps) * MAX_TRAP_INSTRUCTIONS + 1];
  unsigned short length;
};

static void emit(struct program *program, uint16_t code, uint32_t operand, uint8_t if_true, uint8_t if_false) {
  program->instructions[program->length++] = (struct sock_filter){code, if_true, if_false, operand};
}

static void load(struct program *program, size_t offset) { emit(program, BPF_LD | BPF_W | BPF_ABS, offset, 0, 0); }

// Its low half, on these little-endian machines.
static void load_argument(struct program *program, int index) {
  load(program, offsetof(struct seccomp_data, args) + index * sizeof(uint64_t));
}

static void finish(struct program *program, uint32_t action) { emit(program, BPF_RET | BPF_K, action, 0, 0); }

static void finish_if(struct program *program, uint16_t test, uint32_t operand, bool outcome, uint32_t action) {
  emit(program, BPF_JMP | test | BPF_K, operand, !outcome, outcome);
  finish(program, action);
}

static void emit_condition(struct program *program, enum condition condition) {
  if (condition == UEVENT_SOCKET) {
    load_argument(program, 0);
    finish_if(program, BPF_JEQ, AF_NETLINK, false, SECCOMP_RET_ALLOW);
    load_argument(program, 2);
    finish_if(program, BPF_JEQ, NETLINK_KOBJECT_UEVENT, false, SECCOMP_RET_ALLOW);
  } else if (condition == CHILD_SIGNAL) {
    load_argument(program, 0);
    finish_if(program, BPF_JEQ, SIGCHLD, false, SECCOMP_RET_ALLOW);
  } else if (condition == USB_IOCTL_OR_RESERVED_FD) {
    load_argument(program, 1);
    emit(program, BPF_ALU | BPF_AND | BPF_K, 0xff00, 0, 0);
    finish_if(program, BPF_JEQ, 'U' << 8, true, SECCOMP_RET_USER_NOTIF);
  } else if (condition == UNLESS_FSTAT_BY_THIRD || condition == UNLESS_FSTAT_BY_FOURTH) {
    load_argument(program, condition == UNLESS_FSTAT_BY_THIRD ? 2 : 3);
    finish_if(program, BPF_JSET, AT_EMPTY_PATH, false, SECCOMP_RET_USER_NOTIF);
  }
  if (condition != ALWAYS && condition != UEVENT_SOCKET && condition != CHILD_SIGNAL) {
    load_argument(program, 0);
    finish_if(program, BPF_JGE, FIRST_RESERVED_FD, false, SECCOMP_RET_ALLOW);
    finish_if(program, BPF_JGE, RESERVED_FD_END, true, SECCOMP_RET_ALLOW);
  }
  finish(program, SECCOMP_RET_USER_NOTIF);
}

int install_filter(void) {
  struct program program = {0};
  load(&program, offsetof(struct seccomp_data, arch));
  finish_if(&program, BPF_JEQ, OWN_ARCHITECTURE, false, SECCOMP_RET_ALLOW);
  load(&program, offsetof(struct seccomp_data, nr));
  for (const struct trap *trap = traps; trap < traps + COUNT(traps); trap++) {
    unsigned short test = program.length;
    emit(&program, BPF_JMP | BPF_JEQ | BPF_K, trap->number, 0, 0);
    emit_condition(&program, trap->condition);
    program.instructions[test].jf = program.length - test - 1;
  }
  finish(&program, SECCOMP_RET_ALLOW);

  // Without WAIT_KILLABLE_RECV (Linux 5.19), a signal would restart a call that has had its effect, such as a
  // submission. SPEC_ALLOW, since this is no sandbox and should not slow the program down as one.
  unsigned flags = SECCOMP_FILTER_FLAG_NEW_LISTENER | WAIT_KILLABLE_RECV | SECCOMP_FILTER_FLAG_SPEC_ALLOW;
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) < 0) return -errno;
  int fd =
      syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &(struct sock_fprog){program.length, program.instructions});
  return fd < 0 ? -errno : fd;
}
