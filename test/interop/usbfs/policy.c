/* policy ERRNO CALL,CALL… COMMAND…: runs the command under a seccomp filter that fails those calls, as a container's
 * does. */
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define CALL(name)                                                                                                     \
  { #name, SYS_##name }

static const struct {
  const char *name;
  int number;
} calls[] = {CALL(seccomp), CALL(process_vm_readv), CALL(process_vm_writev), CALL(ptrace),
             CALL(kcmp),    CALL(pidfd_getfd),      CALL(unshare),           CALL(setns),
             CALL(mount),   CALL(io_uring_setup)};

int main(int count, char **words) {
  if (count < 4) return 2;
  struct sock_filter program[64] = {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0)}, *next = program + 1;
  for (char *name = strtok(words[2], ","); name; name = strtok(NULL, ",")) {
    size_t i = 0;
    while (strcmp(calls[i].name, name) != 0)
      if (++i == sizeof calls / sizeof *calls) return 2;
    *next++ = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, calls[i].number, 0, 1);
    *next++ = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | atoi(words[1]));
  }
  *next++ = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) < 0) return 1;
  if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){next - program, program}) < 0) return 1;
  execvp(words[3], words + 3);
  return 127;
}
