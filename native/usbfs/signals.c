// A signal interrupts a stopped call that the supervisor has not yet received, even a stat(), which no program expects.
// Only SA_RESTART prevents that. Shells catch SIGCHLD without it and would misread files while a job ends, so that one
// handler is given the flag. Other signals keep their meaning, since programs use them to interrupt a read().
#include "supervisor.h"

// The start of the kernel's struct sigaction, on both architectures.
struct signal_action {
  uint64_t handler, flags;
};

int64_t on_child_signal_action(const struct call *call) {
  struct signal_action action;
  bool is_caught = call->args[1] && copy_in(call, &action, call->args[1], sizeof action) &&
                   action.handler != (uintptr_t)SIG_DFL && action.handler != (uintptr_t)SIG_IGN;
  if (is_caught && !(action.flags & SA_RESTART))
    copy_out(call, call->args[1], &(struct signal_action){action.handler, action.flags | SA_RESTART}, sizeof action);
  return PASS;
}
