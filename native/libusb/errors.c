// Error codes and their texts.
#include "internal.h"

#include <strings.h>

#define NAMED(code) code, #code

static const struct error {
  int code;
  const char *name, *text;
} errors[] = {
    {LIBUSB_SUCCESS, "LIBUSB_SUCCESS / LIBUSB_TRANSFER_COMPLETED", "Success"},
    {NAMED(LIBUSB_ERROR_IO), "Input or output failed"},
    {NAMED(LIBUSB_ERROR_INVALID_PARAM), "Invalid parameter"},
    {NAMED(LIBUSB_ERROR_ACCESS), "Permission denied"},
    {NAMED(LIBUSB_ERROR_NO_DEVICE), "No such device"},
    {NAMED(LIBUSB_ERROR_NOT_FOUND), "Not found"},
    {NAMED(LIBUSB_ERROR_BUSY), "Resource busy"},
    {NAMED(LIBUSB_ERROR_TIMEOUT), "Operation timed out"},
    {NAMED(LIBUSB_ERROR_OVERFLOW), "The device sent more than was asked for"},
    {NAMED(LIBUSB_ERROR_PIPE), "The endpoint stalled"},
    {NAMED(LIBUSB_ERROR_INTERRUPTED), "Interrupted by a signal"},
    {NAMED(LIBUSB_ERROR_NO_MEM), "Out of memory"},
    {NAMED(LIBUSB_ERROR_NOT_SUPPORTED), "Operation not supported"},
    {NAMED(LIBUSB_ERROR_OTHER), NULL},
    {NAMED(LIBUSB_TRANSFER_ERROR), NULL},
    {NAMED(LIBUSB_TRANSFER_TIMED_OUT), NULL},
    {NAMED(LIBUSB_TRANSFER_CANCELLED), NULL},
    {NAMED(LIBUSB_TRANSFER_STALL), NULL},
    {NAMED(LIBUSB_TRANSFER_NO_DEVICE), NULL},
    {NAMED(LIBUSB_TRANSFER_OVERFLOW), NULL},
};

static struct error look_up(int code) {
  for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
    if (errors[i].code == code) return errors[i];
  return (struct error){code, "**UNKNOWN**", NULL};
}

EXPORT const char *libusb_error_name(int code) { return look_up(code).name; }

EXPORT const char *libusb_strerror(int code) {
  const char *text = look_up(code).text;
  return text ? text : "Other error";
}

EXPORT int libusb_setlocale(const char *locale) {
  if (!locale || strlen(locale) < 2 || !strchr("-_.", locale[2])) return LIBUSB_ERROR_INVALID_PARAM;
  return strncasecmp(locale, "en", 2) == 0 ? LIBUSB_SUCCESS : LIBUSB_ERROR_NOT_FOUND;
}

int error_of(enum transfer_status status) {
  switch (status) {
  case LIBUSB_TRANSFER_COMPLETED: return LIBUSB_SUCCESS;
  case LIBUSB_TRANSFER_TIMED_OUT: return LIBUSB_ERROR_TIMEOUT;
  case LIBUSB_TRANSFER_STALL: return LIBUSB_ERROR_PIPE;
  case LIBUSB_TRANSFER_NO_DEVICE: return LIBUSB_ERROR_NO_DEVICE;
  case LIBUSB_TRANSFER_OVERFLOW: return LIBUSB_ERROR_OVERFLOW;
  default: return LIBUSB_ERROR_IO;
  }
}
