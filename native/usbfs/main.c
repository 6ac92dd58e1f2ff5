// usbfs-supervisor TREE SERVER UEVENTS COMMAND…, or usbfs-supervisor --probe
//
// Three processes take part. The launcher is the one that was started: it passes signals on, and ends as the command
// did. The supervisor is its child, and stays until the command's last descendant has gone. It adopts the orphans among
// them, since Yama lets only an ancestor read a process's memory. The command is the supervisor's child.
#include "supervisor.h"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>

// As a shell has them.
enum { STATUS_FAILED = 1, STATUS_USAGE = 2, STATUS_NOT_EXECUTABLE = 126, STATUS_NOT_FOUND = 127 };

const char *tree_path, *server_path;

instant now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * INT64_C(1000) + time.tv_nsec / 1000000;
}

void *allocate(size_t size) {
  void *memory = calloc(1, size);
  if (!memory) abort();
  return memory;
}

int connect_to_socket(const char *path) {
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
  int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (fd < 0 || connect(fd, (struct sockaddr *)&address, sizeof address) == 0) return fd;
  close(fd);
  return -1;
}

// Every signal is blocked, so neither of these is interrupted.
bool send_all(int fd, const void *bytes, size_t length) {
  for (ssize_t count; length > 0; bytes = (const char *)bytes + count, length -= count)
    if ((count = send(fd, bytes, length, MSG_NOSIGNAL)) < 0) return false;
  return true;
}

bool receive_all(int fd, void *bytes, size_t length) {
  for (ssize_t count; length > 0; bytes = (char *)bytes + count, length -= count)
    if ((count = recv(fd, bytes, length, MSG_WAITALL)) <= 0) return false;
  return true;
}

static _Noreturn void fail(const char *step) {
  fprintf(stderr, "mtpsim: the usbfs supervisor cannot %s: %s\n", step, strerror(errno));
  _exit(STATUS_FAILED);
}

union descriptor_message {
  struct cmsghdr header;
  char space[CMSG_SPACE(sizeof(int))];
};

// Sends the listener, or the error in its place.
static bool confine_self(int supervisor) {
  int fd = install_filter();
  union descriptor_message control = {{CMSG_LEN(sizeof fd), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS}};
  memcpy(CMSG_DATA(&control.header), &fd, sizeof fd);
  struct msghdr message = {.msg_iov = &(struct iovec){&fd, sizeof fd}, .msg_iovlen = 1};
  if (fd >= 0) message.msg_control = &control, message.msg_controllen = sizeof control;
  return sendmsg(supervisor, &message, MSG_NOSIGNAL) > 0 && fd >= 0 && close(fd) == 0;
}

// Forks a child under the filter. The parent gets the listener, and the child's ID or else -1.
static pid_t fork_confined(void) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0) return -1;
  pid_t child = fork();
  if (child == 0 && !confine_self(ends[1])) _exit(STATUS_FAILED);
  close(ends[1]);
  if (child <= 0) return close(ends[0]), child;

  // A policy may also kill a process that asks for a filter.
  int result = -EPERM;
  union descriptor_message control = {0};
  struct msghdr message = {.msg_iov = &(struct iovec){&result, sizeof result}, .msg_iovlen = 1};
  message.msg_control = &control, message.msg_controllen = sizeof control;
  recvmsg(ends[0], &message, MSG_CMSG_CLOEXEC);
  close(ends[0]);
  if (result < 0) return errno = -result, -1;
  memcpy(&listener, CMSG_DATA(&control.header), sizeof listener);
  return child;
}

static _Noreturn void run_command(char **words, const sigset_t *mask) {
  sigprocmask(SIG_SETMASK, mask, NULL);
  execvp(words[0], words);
  int cause = errno;
  for (char *each = words[0]; *each; each++)
    if ((unsigned char)*each < ' ' || (unsigned char)*each > '~') *each = '?';
  fprintf(stderr, "mtpsim: cannot run \"%s\": %s\n", words[0],
          cause == ENOENT   ? "there is no such command"
          : cause == EACCES ? "permission denied"
                            : strerror(cause));
  _exit(cause == ENOENT ? STATUS_NOT_FOUND : STATUS_NOT_EXECUTABLE);
}

// The supervisor may outlive the command, so it must hold no terminal, pipe or folder of the user's.
static void detach(void) {
  setsid();
  int null = open("/dev/null", O_RDWR);
  for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) dup2(null, fd);
  if (null > STDERR_FILENO) close(null);
  if (chdir("/") < 0) abort();
  struct rlimit files;
  if (getrlimit(RLIMIT_NOFILE, &files) == 0) setrlimit(RLIMIT_NOFILE, &(struct rlimit){files.rlim_max, files.rlim_max});
}

static int run_supervisor(char **words, const char *uevents_path, int launcher, const sigset_t *mask) {
  int feed = connect_to_socket(uevents_path);
  // The feed's first message says that the server will send each uevent from now on.
  if (feed < 0 || !forward_bus_uevent(feed)) fail("reach the device");
  if (prctl(PR_SET_CHILD_SUBREAPER, 1) < 0) fail("adopt orphans");
  // Ignoring SIGCHLD would lose the command's status. This discards a pending one, so it must precede the fork.
  void (*inherited)(int) = signal(SIGCHLD, SIG_DFL);
  pid_t command = fork_confined();
  if (command < 0) fail("install its seccomp filter");
  if (command == 0) signal(SIGCHLD, inherited), run_command(words, mask);
  detach();
  send_all(launcher, &command, sizeof command);
  supervise(command, launcher, feed);
  return 0;
}

static _Noreturn void end_as(int status) {
  if (WIFSIGNALED(status)) {
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    sigset_t fatal;
    sigemptyset(&fatal);
    sigaddset(&fatal, WTERMSIG(status));
    signal(WTERMSIG(status), SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &fatal, NULL);
    raise(WTERMSIG(status));
  }
  _exit(WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_FAILED);
}

static _Noreturn void run_launcher(int supervisor, const sigset_t *all) {
  pid_t command;
  if (!receive_all(supervisor, &command, sizeof command)) _exit(STATUS_FAILED);
  struct pollfd watched[] = {{supervisor, POLLIN, 0}, {signalfd(-1, all, SFD_CLOEXEC), POLLIN, 0}};
  while (poll(watched, COUNT(watched), -1) < 0 || !watched[0].revents) {
    struct signalfd_siginfo info;
    // What the terminal sends has reached the command too, which is in the same process group.
    if (watched[1].revents && read(watched[1].fd, &info, sizeof info) > 0 && info.ssi_code <= SI_USER)
      kill(command, info.ssi_signo);
  }
  int status;
  if (receive_all(supervisor, &status, sizeof status)) end_as(status);
  fputs("mtpsim: the usbfs supervisor has ended unexpectedly\n", stderr);
  kill(command, SIGKILL);
  _exit(STATUS_FAILED);
}

// Tries each thing that the supervisor needs of the system, and prints the first that fails with its errno.
static int probe(void) {
  static int marker = 1;
  pid_t child = fork_confined();
  if (child == 0) _exit(syscall(SYS_faccessat, AT_FDCWD, "/", F_OK) != 0);
  struct call call;
  char path[64], target[1];
  int copy;
  snprintf(path, sizeof path, "/proc/%d/cwd", child);
  const char *obstacle = child < 0 || !receive_call(&call)                           ? "seccomp"
                         : !copy_in(&call, &copy, (uintptr_t)&marker, sizeof marker) ? "memory"
                         : readlink(path, target, sizeof target) < 0                 ? "proc"
                         : !proxy_create()                                           ? "terminal"
                                                                                     : NULL;
  if (obstacle) printf("%s %d\n", obstacle, errno);
  if (child > 0) kill(child, SIGKILL), waitpid(child, NULL, 0);
  return 0;
}

int main(int count, char **words) {
  if (count == 2 && strcmp(words[1], "--probe") == 0) return probe();
  if (count < 5) return fputs("usage: usbfs-supervisor TREE SERVER UEVENTS COMMAND...\n", stderr), STATUS_USAGE;
  tree_path = words[1];
  server_path = words[2];

  sigset_t all, original;
  sigfillset(&all);
  sigprocmask(SIG_SETMASK, &all, &original);
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0) fail("make a socket");
  pid_t supervisor = fork();
  if (supervisor < 0) fail("start");
  close(ends[supervisor == 0 ? 0 : 1]);
  if (supervisor == 0) return run_supervisor(words + 4, words[3], ends[1], &original);
  run_launcher(ends[0], &all);
}
