// Messages, for a program that asks for them or a user who sets LIBUSB_DEBUG.
#include "internal.h"

#include <stdarg.h>
#include <stdio.h>

// What a new context starts with.
struct options default_options;

static _Atomic log_callback global_callback;

void log_line(libusb_context *context, int level, const char *format, ...) {
  static const char *const names[] = {"", "error", "warning", "info", "debug"};
  const char *forced = getenv("LIBUSB_DEBUG");
  if (level > (forced ? atoi(forced) : context->options.log_level)) return;

  char text[400], line[sizeof text + 40];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  snprintf(line, sizeof line, "libusb (MtpSim): %s: %s\n", names[level], text);

  log_callback global = global_callback, own = context->options.log_callback;
  if (global) global(NULL, level, line);
  if (own) own(context, level, line);
  if (!global && !own) fputs(line, stderr);
}

EXPORT void libusb_set_log_cb(libusb_context *context, log_callback callback, int mode) {
  context = context_or_default(context);
  if (mode & LOG_TO_GLOBAL_CALLBACK) global_callback = callback;
  if (mode & LOG_TO_CONTEXT_CALLBACK && context) context->options.log_callback = callback;
}
