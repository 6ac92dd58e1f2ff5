// Hot-plug callbacks. USB/IP announces nothing, so the server is asked for its list while anyone listens.
#include "internal.h"

#define SCAN_INTERVAL (100 * MILLISECOND)

struct listener {
  struct listener *next;
  int id, events, vendor, product, device_class;
  hotplug_callback callback;
  void *user_data;
};

struct notice {
  struct notice *next;
  libusb_device *device;
  int event;
  int last_listener_id; // Those who came later are not told.
};

static bool wants(const struct listener *listener, const libusb_device *device, int event) {
  const struct device_descriptor *d = &device->descriptor;
  return listener->events & event && matches(listener->vendor, d->idVendor) &&
         matches(listener->product, d->idProduct) && matches(listener->device_class, d->bDeviceClass);
}

static struct listener *find_listener(libusb_context *context, int id) {
  FOR_EACH (listener, context->listeners)
    if (listener->id == id) return listener;
  return NULL;
}

EXPORT int libusb_hotplug_register_callback(libusb_context *context, int events, int flags, int vendor, int product,
                                            int device_class, hotplug_callback callback, void *user_data, int *id) {
  if (!callback || !events || events & ~(HOTPLUG_ARRIVED | HOTPLUG_LEFT) || flags & ~HOTPLUG_ENUMERATE ||
      vendor < ANY || vendor > UINT16_MAX || product < ANY || product > UINT16_MAX || device_class < ANY ||
      device_class > UINT8_MAX)
    return LIBUSB_ERROR_INVALID_PARAM;
  context = context_or_default(context);
  scan_devices(context); // What is there already has not "arrived".

  struct listener wish = {NULL, 0, events, vendor, product, device_class, callback, user_data};
  struct listener *listener = malloc(sizeof *listener);
  lock();
  libusb_device **present = listener ? copy_devices(context) : NULL;
  if (present) {
    wish.id = ++context->last_listener_id;
    *listener = wish;
    APPEND(&context->listeners, listener);
    events_alarm(context, context->next_scan = now() + SCAN_INTERVAL);
    if (id) *id = wish.id;
  }
  unlock();
  if (!present) {
    free(listener);
    return LIBUSB_ERROR_NO_MEM;
  }

  // libusb ignores what these first calls return.
  for (libusb_device **each = present; *each && flags & HOTPLUG_ENUMERATE; each++)
    if (wants(&wish, *each, HOTPLUG_ARRIVED)) callback(context, *each, HOTPLUG_ARRIVED, user_data);
  libusb_free_device_list(present, true);
  return LIBUSB_SUCCESS;
}

EXPORT void libusb_hotplug_deregister_callback(libusb_context *context, int id) {
  if (!(context = context_or_default(context))) return;
  LOCK_SCOPE;
  struct listener *listener = find_listener(context, id);
  if (!listener) return;
  REMOVE(&context->listeners, listener);
  free(listener);
  events_wake(context); // Programs rely on this to end their event thread.
}

EXPORT void *libusb_hotplug_get_user_data(libusb_context *context, int id) {
  context = context_or_default(context);
  LOCK_SCOPE;
  struct listener *listener = find_listener(context, id);
  return listener ? listener->user_data : NULL;
}

void hotplug_note(libusb_device *device, int event) {
  libusb_context *context = device->context;
  struct notice *notice = context->listeners ? malloc(sizeof *notice) : NULL;
  if (!notice) return;
  *notice = (struct notice){NULL, libusb_ref_device(device), event, context->last_listener_id};
  APPEND(&context->notices, notice);
  events_wake(context);
}

static bool is_scan_due(libusb_context *context) {
  LOCK_SCOPE;
  if (!context->listeners) return false;
  bool due = now() >= context->next_scan;
  if (due) context->next_scan = now() + SCAN_INTERVAL;
  events_alarm(context, context->next_scan);
  return due;
}

void hotplug_poll(libusb_context *context) {
  if (is_scan_due(context)) scan_devices(context);
}

static struct notice *take_notice(libusb_context *context) {
  LOCK_SCOPE;
  struct notice *notice = context->notices;
  if (notice) context->notices = notice->next;
  return notice;
}

// Advances a copy, by ID, because a callback may deregister anyone.
static bool next_listener(libusb_context *context, const struct notice *notice, struct listener *current) {
  LOCK_SCOPE;
  FOR_EACH (listener, context->listeners) {
    if (listener->id <= current->id || listener->id > notice->last_listener_id) continue;
    if (!wants(listener, notice->device, notice->event)) continue;
    *current = *listener;
    return true;
  }
  return false;
}

void hotplug_deliver(libusb_context *context) {
  for (struct notice *notice; (notice = take_notice(context));) {
    for (struct listener listener = {0}; next_listener(context, notice, &listener);)
      if (listener.callback(context, notice->device, notice->event, listener.user_data))
        libusb_hotplug_deregister_callback(context, listener.id);
    libusb_unref_device(notice->device);
    free(notice);
  }
}

void hotplug_clear(libusb_context *context) {
  while (context->listeners) libusb_hotplug_deregister_callback(context, context->listeners->id);
  hotplug_deliver(context); // To nobody.
}
