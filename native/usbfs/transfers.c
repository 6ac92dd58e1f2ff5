// A transfer's life from its start: queued, sent, completed, and reaped or answered.
#include "supervisor.h"

#include <linux/usb/ch9.h>
#include <linux/usbdevice_fs.h>

// Linux's default for usbfs_memory_mb, and about what it counts for a URB besides its buffer.
enum { USBFS_MEMORY = 16 << 20, URB_OVERHEAD = 320 };

// Only a bulk URB's buffer may be in pieces. Any other is one kmalloc(), which with pages of 4 KiB gives this much.
enum { MAX_CONTIGUOUS_SIZE = 4 << 20 };

// The server refuses more than 1,024 transfers of one import, so those beyond this wait here.
enum { MAX_SENT_PER_ENDPOINT = 96 };

static uint64_t memory_in_use;

struct transfer *transfer_create(const struct transfer *plan) {
  if (memory_in_use + plan->length + URB_OVERHEAD > USBFS_MEMORY) return NULL;
  if (!plan->is_bulk && plan->length > MAX_CONTIGUOUS_SIZE) return NULL;
  struct transfer *transfer = allocate(sizeof *transfer);
  *transfer = *plan;
  memory_in_use += transfer->charge = plan->length + URB_OVERHEAD;
  if (!(transfer->data = malloc(plan->length + 1))) abort();
  return transfer;
}

void transfer_refund(struct transfer *transfer) {
  memory_in_use -= transfer->charge;
  transfer->charge = 0;
}

void transfer_free(struct transfer *transfer) {
  transfer_refund(transfer);
  free(transfer->data);
  free(transfer);
}

static int endpoint_index(uint8_t address) {
  return (address & USB_ENDPOINT_NUMBER_MASK) + (address & USB_DIR_IN ? 16 : 0);
}

static uint32_t endpoint_bit(uint8_t address) { return UINT32_C(1) << endpoint_index(address); }

static bool is_continuation(const struct transfer *transfer) {
  return transfer->is_bulk && transfer->flags & USBDEVFS_URB_BULK_CONTINUATION;
}

// A host controller stops an endpoint's queue at a URB that fails, so that usbfs can take back its continuations. The
// server does not, so nothing is sent behind a URB that a short packet would fail.
static void send_what_may_go(struct node *node) {
  uint32_t held = 0;
  int queued[32] = {0};
  FOR_EACH (transfer, node->pending) {
    uint32_t endpoint = endpoint_bit(transfer->endpoint);
    if (!transfer->sequence && !(held & endpoint)) link_submit(node, transfer);
    if (transfer->is_bulk && transfer->flags & USBDEVFS_URB_SHORT_NOT_OK) held |= endpoint;
    if (++queued[endpoint_index(transfer->endpoint)] == MAX_SENT_PER_ENDPOINT) held |= endpoint;
  }
}

// Takes the transfer over. Returns 0 if it has started.
int64_t transfer_start(struct node *node, struct transfer *transfer) {
  uint32_t endpoint = endpoint_bit(transfer->endpoint);
  if (transfer->is_bulk && !is_continuation(transfer)) node->disabled_endpoints &= ~endpoint;
  // The device may have left while its interface was being claimed.
  int error = node->is_gone ? -ENODEV : transfer->is_bulk && node->disabled_endpoints & endpoint ? -EREMOTEIO : 0;
  if (error) return transfer_free(transfer), error;
  APPEND(&node->pending, transfer);
  send_what_may_go(node);
  return 0;
}

void send_completion_signal(const struct completion_signal *signal, int status) {
  if (signal->number == 0) return;
  siginfo_t info = {.si_signo = signal->number, .si_errno = status, .si_code = SI_ASYNCIO};
  info.si_addr = (void *)(uintptr_t)signal->context;
  syscall(SYS_rt_sigqueueinfo, signal->target, signal->number, &info);
}

static bool deliver_data(const struct transfer *transfer, const struct call *call) {
  return !(transfer->endpoint & USB_DIR_IN) ||
         copy_out(call, transfer->buffer, transfer->data, transfer->actual_length);
}

static void complete(struct node *node, struct transfer *transfer, int status) {
  REMOVE(&node->pending, transfer);
  transfer->status = status;
  if (transfer->is_synchronous) {
    const struct call *call = &transfer->call;
    if (is_still_waiting(call))
      answer(call, status ? status : deliver_data(transfer, call) ? (int64_t)transfer->actual_length : -EFAULT);
    transfer_free(transfer);
    return;
  }
  APPEND(&node->completed, transfer);
  proxy_set_writable(node->proxy, true);
  send_completion_signal(&transfer->signal, status);
}

// The endpoint takes no further continuation, unless a new transfer is queued already.
static void cancel_continuations(struct node *node, uint8_t endpoint) {
  for (struct transfer *transfer = node->pending, *next; transfer; transfer = next) {
    next = transfer->next;
    if (transfer->endpoint != endpoint) continue;
    if (!is_continuation(transfer)) return;
    if (!transfer->sequence) complete(node, transfer, -ECONNRESET);
  }
  node->disabled_endpoints |= endpoint_bit(endpoint);
}

void transfer_finish(struct node *node, struct transfer *transfer, int status) {
  // The server reports a transfer that was taken back as unlinked. The program hears why it was.
  bool was_taken_back = status == -ECONNRESET;
  if (was_taken_back) status = transfer->kill_status ? transfer->kill_status : -ENOENT;
  bool has_failed = transfer->is_bulk && status < 0 && !was_taken_back && !node->is_gone;
  uint8_t endpoint = transfer->endpoint;
  complete(node, transfer, status);
  if (has_failed) cancel_continuations(node, endpoint);
  if (!node->is_gone) send_what_may_go(node);
}

// It is over when this returns, with whatever data it had moved. It may also have completed in the meantime.
static void kill_transfer(struct node *node, struct transfer *transfer, int status) {
  uint32_t sequence = transfer->sequence;
  transfer->kill_status = status;
  if (sequence) link_unlink(node, transfer);
  FOR_EACH (each, node->pending)
    if (sequence ? each->sequence == sequence : each == transfer) return transfer_finish(node, each, -ECONNRESET);
}

// The last goes first, so that none moves up and takes data. usbfs does not track synchronous transfers, which
// therefore end only as their endpoint is disabled.
void kill_transfers_on(struct node *node, int interface, int urb_status) {
  for (;;) {
    struct transfer *last = NULL;
    FOR_EACH (transfer, node->pending)
      if (transfer->interface == interface) last = transfer;
    if (!last) return;
    kill_transfer(node, last, last->is_synchronous ? -ESHUTDOWN : urb_status);
  }
}

int64_t discard_urb(struct node *node, const struct call *call) {
  FOR_EACH (transfer, node->pending)
    if (!transfer->is_synchronous && transfer->urb == call->args[2]) return kill_transfer(node, transfer, -ENOENT), 0;
  return -EINVAL;
}

int64_t reap_urb(struct node *node, const struct call *call, bool waits) {
  struct transfer *transfer = node->completed;
  if (!transfer) return node->is_gone ? -ENODEV : waits ? proxy_wait(node->proxy, call) : -EAGAIN;
  if (!(node->completed = transfer->next)) proxy_set_writable(node->proxy, false);
#define SET_FIELD(name, value)                                                                                         \
  copy_out(call, transfer->urb + offsetof(struct usbdevfs_urb, name), &(int){value}, sizeof(int))
  bool is_delivered = deliver_data(transfer, call) && SET_FIELD(status, transfer->status) &&
                      SET_FIELD(actual_length, transfer->actual_length) && SET_FIELD(error_count, 0) &&
                      copy_out(call, call->args[2], &transfer->urb, sizeof transfer->urb);
  transfer_free(transfer);
  return is_delivered ? 0 : -EFAULT;
}

// A synchronous transfer ends at its deadline, or when its thread is killed, lest it take the next reader's data.
instant expire_transfers(struct node *node) {
  instant next = NEVER;
  for (struct transfer *transfer = node->pending; transfer;) {
    if (transfer->is_synchronous && (transfer->deadline <= now() || !is_still_waiting(&transfer->call))) {
      kill_transfer(node, transfer, -ETIMEDOUT);
      transfer = node->pending; // Others may have completed meanwhile.
      continue;
    }
    if (transfer->is_synchronous && next == NEVER) next = now() + SIGNAL_CHECK_MILLISECONDS;
    if (transfer->deadline < next) next = transfer->deadline;
    transfer = transfer->next;
  }
  return next;
}
