// Contexts: their options, the default one, and what becomes of them in a fork.
#include "internal.h"

#include <stdarg.h>

static libusb_context *contexts, *default_context;
static int default_users;

// libusb lets a program that made its own context pass NULL for it.
libusb_context *context_or_default(libusb_context *context) {
  if (context) return context;
  LOCK_SCOPE;
  return default_context ? default_context : contexts;
}

static void before_fork(void) {
  lock();
  FOR_EACH (context, contexts)
    FOR_EACH (handle, context->handles) handle->connection.inherited = true;
}

// Only the forking thread lives on, so whatever the others held is free.
static void after_fork_in_child(void) {
  reset_waiters();
  FOR_EACH (context, contexts) {
    if (!pthread_equal(context->handler, pthread_self())) context->events_locked = context->dispatching = false;
    context->waiters_locked = context->scanning = false;
    events_reopen(context);
  }
  unlock();
}

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(before_fork, unlock, after_fork_in_child); }

static int apply(struct options *options, struct init_option setting) {
  switch (setting.option) {
  case OPTION_LOG_LEVEL:
    if (setting.number < LOG_NONE || setting.number > LOG_DEBUG) return LIBUSB_ERROR_INVALID_PARAM;
    options->log_level = setting.number;
    return LIBUSB_SUCCESS;
  case OPTION_LOG_CALLBACK: options->log_callback = setting.callback; return LIBUSB_SUCCESS;
  case OPTION_NO_DEVICE_DISCOVERY: options->no_discovery = true; return LIBUSB_SUCCESS;
  case OPTION_USE_USBDK: return LIBUSB_ERROR_NOT_SUPPORTED;
  default: return LIBUSB_ERROR_INVALID_PARAM;
  }
}

EXPORT int libusb_set_option(libusb_context *context, int option, ...) {
  struct init_option setting = {.option = option};
  va_list arguments;
  va_start(arguments, option);
  if (option == OPTION_LOG_LEVEL) setting.number = va_arg(arguments, int);
  if (option == OPTION_LOG_CALLBACK) setting.callback = va_arg(arguments, log_callback);
  va_end(arguments);

  if (context) return apply(&context->options, setting);
  LOCK_SCOPE;
  if (default_context) apply(&default_context->options, setting);
  return apply(&default_options, setting);
}

EXPORT void libusb_set_debug(libusb_context *context, int level) {
  libusb_set_option(context, OPTION_LOG_LEVEL, level);
}

EXPORT int libusb_init_context(libusb_context **result, const struct init_option *settings, int count) {
  LOCK_SCOPE;
  if (!result && default_context) {
    default_users++;
    return LIBUSB_SUCCESS;
  }

  libusb_context *context = calloc(1, sizeof *context);
  if (!context) return LIBUSB_ERROR_NO_MEM;
  context->options = default_options;
  int error = LIBUSB_SUCCESS;
  for (int i = 0; i < count && !error; i++) error = apply(&context->options, settings[i]);
  if (!error && !events_open(context)) error = LIBUSB_ERROR_OTHER;
  if (error) {
    free(context);
    return error;
  }

  APPEND(&contexts, context);
  *(result ? result : &default_context) = context;
  if (!result) default_users = 1;
  return LIBUSB_SUCCESS;
}

EXPORT int libusb_init(libusb_context **result) { return libusb_init_context(result, NULL, 0); }

// Returns the context if it is now the caller's to free.
static libusb_context *retire(libusb_context *context) {
  LOCK_SCOPE;
  if (!context) {
    if (!default_context || --default_users > 0) return NULL;
    context = default_context;
  }
  if (context == default_context) default_context = NULL;
  // Garbage-collected bindings close their handles late, and those need the context.
  if (context->handles) return NULL;
  REMOVE(&contexts, context);
  return context;
}

EXPORT void libusb_exit(libusb_context *context) {
  if (!(context = retire(context))) return;
  hotplug_clear(context);
  while (context->devices) {
    libusb_device *device = context->devices;
    context->devices = device->next;
    libusb_unref_device(device);
  }
  events_close(context);
  free(context);
}

EXPORT const struct version *libusb_get_version(void) {
  static const struct version version = {1, 0, 30, 0, "", "MtpSim's stand-in for libusb"};
  return &version;
}

EXPORT int libusb_has_capability(uint32_t capability) {
  return capability == CAN_REPORT_CAPABILITIES || capability == CAN_HOTPLUG || capability == CAN_ACCESS_HID ||
         capability == CAN_DETACH_DRIVER;
}
