// These programs are compiled against the real libusb's header, so they prove the stand-in's ABI.
#pragma once

#define _GNU_SOURCE

#include <libusb-1.0/libusb.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { VENDOR = 0x1209, PRODUCT = 0x0001, BULK_IN = 0x81, BULK_OUT = 0x02, INTERRUPT_IN = 0x83 };

// Vendor requests that script the mock.
enum {
  SEND_PART = 'P', // wValue bytes that do not end the transfer.
  HALT = 'H',
  FREEZE = 'F',
  WAIT = 'W', // Reads no more from this handle until another says GO.
  GO = 'G',
  REPLUG = 'R',
  OVERLONG_REPLY = 'L',
  DRIP_REPLY = 'D',
  NO_ORDER = 'N',
};

#define EQUAL(actual, expected) check_equal(actual, expected, #actual, __FILE__, __LINE__)
#define CHECK(condition) EQUAL(!!(condition), 1)
#define OK(call) EQUAL(call, 0)

// Defines a function that main() runs by its name. The context is ready.
#define SCENARIO(name) void scenario_##name(void)

extern libusb_context *context;

struct outcome {
  int done, status, length;
};

void check_equal(long long actual, long long expected, const char *text, const char *file, int line);
libusb_device_handle *open_mock(void);
void order(libusb_device_handle *, int request, int value);
void round_trip(libusb_device_handle *, int length);
struct libusb_transfer *start_read(libusb_device_handle *, int endpoint, unsigned timeout, struct outcome *);
void await(struct outcome *);
