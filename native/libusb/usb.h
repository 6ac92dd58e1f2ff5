// The few facts of USB 2.0 and 3.2, chapter 9, that a host needs.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { DIRECTION_IN = 0x80, ENDPOINT_NUMBER = 0x0f, ENDPOINT_TYPE = 0x03 };
enum { TO_DEVICE = 0x00, TO_INTERFACE = 0x01, TO_ENDPOINT = 0x02, TO_HUB_PORT = 0x23 };
enum { CLEAR_FEATURE = 1, SET_FEATURE = 3, GET_DESCRIPTOR = 6, SET_CONFIGURATION = 9, SET_INTERFACE = 11 };
enum { ENDPOINT_HALT = 0, PORT_RESET = 4 };

enum {
  DESCRIPTOR_DEVICE = 1,
  DESCRIPTOR_CONFIG = 2,
  DESCRIPTOR_STRING = 3,
  DESCRIPTOR_INTERFACE = 4,
  DESCRIPTOR_ENDPOINT = 5,
  DESCRIPTOR_ASSOCIATION = 11,
  DESCRIPTOR_BOS = 15,
  DESCRIPTOR_CAPABILITY = 16,
  DESCRIPTOR_COMPANION = 48,
};

enum {
  SETUP_SIZE = 8,
  DEVICE_SIZE = 18,
  CONFIG_SIZE = 9,
  INTERFACE_SIZE = 9,
  ENDPOINT_SIZE = 7,
  AUDIO_ENDPOINT_SIZE = 9,
  ASSOCIATION_SIZE = 8,
  BOS_SIZE = 5,
  CAPABILITY_SIZE = 3,
  COMPANION_SIZE = 6,
};

struct setup {
  uint8_t bmRequestType, bRequest;
  uint16_t wValue, wIndex, wLength;
};

// A run of descriptors, each of which starts with its length and its type.
struct descriptors {
  const uint8_t *next, *end;
};

// Returns NULL at the end, and at a descriptor whose length cannot be true.
static inline const uint8_t *next_descriptor(struct descriptors *run) {
  const uint8_t *descriptor = run->next;
  if (descriptor == run->end || descriptor[0] < 2 || descriptor[0] > run->end - descriptor) return NULL;
  run->next += descriptor[0];
  return descriptor;
}

static inline int is_descriptor(const uint8_t *descriptor, int type, int least_size) {
  return descriptor[0] >= least_size && descriptor[1] == type;
}

static inline uint16_t le16(const uint8_t *bytes) { return bytes[0] | bytes[1] << 8; }
static inline uint32_t le32(const uint8_t *bytes) { return le16(bytes) | (uint32_t)le16(bytes + 2) << 16; }
