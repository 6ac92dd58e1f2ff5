// Configuration descriptors. Whatever is handed out is one allocation, with its own copy of the bytes.
#include "internal.h"

static bool is_interface(const uint8_t *d) { return is_descriptor(d, DESCRIPTOR_INTERFACE, INTERFACE_SIZE); }
static bool is_endpoint(const uint8_t *d) { return is_descriptor(d, DESCRIPTOR_ENDPOINT, ENDPOINT_SIZE); }

const struct descriptors *config_by_value(const libusb_device *device, int value) {
  for (int i = 0; i < device->descriptor.bNumConfigurations; i++)
    if (device->configs[i].next[5] == value) return &device->configs[i];
  return NULL;
}

static const struct descriptors *config_by_index(const libusb_device *device, int index) {
  return index < device->descriptor.bNumConfigurations ? &device->configs[index] : NULL;
}

static const struct descriptors *active_config(const libusb_device *device) {
  return config_by_value(device, device->configuration);
}

// The first place that matches. With ANY endpoint, it looks for the interface alone.
struct place find_in_config(const struct descriptors *config, int interface, int setting, int endpoint) {
  if (!config) return (struct place){0};
  struct place place = {.rest = *config};
  for (const uint8_t *d; (d = next_descriptor(&place.rest));) {
    if (is_interface(d)) place.interface = matches(interface, d[2]) && matches(setting, d[3]) ? d : NULL;
    if (!place.interface) continue;
    if (is_endpoint(d) && d[2] == endpoint) place.endpoint = d;
    if (place.endpoint || endpoint == ANY) return place;
  }
  return (struct place){0};
}

struct place find_active(const libusb_device *device, int interface, int setting, int endpoint) {
  return find_in_config(active_config(device), interface, setting, endpoint);
}

// The tree of interfaces, settings and endpoints

static struct config_descriptor *allocate_tree(const struct descriptors *source, struct interface_descriptor **settings,
                                               struct endpoint_descriptor **endpoints, struct descriptors *copy) {
  size_t length = source->end - source->next, most_settings = length / INTERFACE_SIZE,
         most_endpoints = length / ENDPOINT_SIZE;
  struct config_descriptor *config =
      calloc(1, sizeof *config + most_settings * (sizeof(struct interface) + sizeof **settings) +
                    most_endpoints * sizeof **endpoints + length);
  if (!config) return NULL;
  config->interfaces = (struct interface *)(config + 1);
  *settings = (struct interface_descriptor *)(config->interfaces + most_settings);
  *endpoints = (struct endpoint_descriptor *)(*settings + most_settings);
  copy->next = memcpy(*endpoints + most_endpoints, source->next, length);
  copy->end = copy->next + length;
  return config;
}

// The counts in the tree are of what is really there, so that a program that trusts them stays inside it.
static int parse_config(const struct descriptors *source, struct config_descriptor **result) {
  if (!source) return LIBUSB_ERROR_NOT_FOUND;
  struct interface_descriptor *free_setting, *setting = NULL;
  struct endpoint_descriptor *free_endpoint;
  struct descriptors run;
  struct config_descriptor *config = allocate_tree(source, &free_setting, &free_endpoint, &run);
  if (!config) return LIBUSB_ERROR_NO_MEM;

  const uint8_t *d = next_descriptor(&run);
  *config = (struct config_descriptor){d[0], d[1], le16(d + 2), 0, d[5], d[6], d[7], d[8], config->interfaces, {0}};
  struct extra *extra = &config->extra;
  while ((d = next_descriptor(&run))) {
    if (is_interface(d) && config->bNumInterfaces < UINT8_MAX) {
      if (!setting || setting->bInterfaceNumber != d[2])
        config->interfaces[config->bNumInterfaces++].settings = free_setting;
      config->interfaces[config->bNumInterfaces - 1].setting_count++;
      setting = free_setting++;
      *setting = (struct interface_descriptor){d[0], d[1], d[2], d[3], 0, d[5], d[6], d[7], d[8], NULL, {0}};
      extra = &setting->extra;
    } else if (is_endpoint(d) && setting && setting->bNumEndpoints < UINT8_MAX) {
      if (setting->bNumEndpoints++ == 0) setting->endpoints = free_endpoint;
      bool audio = d[0] >= AUDIO_ENDPOINT_SIZE;
      *free_endpoint = (struct endpoint_descriptor){
          d[0], d[1], d[2], d[3], le16(d + 4), d[6], audio ? d[7] : 0, audio ? d[8] : 0, {0}};
      extra = &free_endpoint++->extra;
    } else {
      if (!extra->bytes) extra->bytes = d;
      extra->length += d[0];
    }
  }
  *result = config;
  return LIBUSB_SUCCESS;
}

EXPORT int libusb_get_config_descriptor(libusb_device *device, uint8_t index, struct config_descriptor **result) {
  return parse_config(config_by_index(device, index), result);
}

EXPORT int libusb_get_config_descriptor_by_value(libusb_device *device, uint8_t value,
                                                 struct config_descriptor **result) {
  return parse_config(config_by_value(device, value), result);
}

EXPORT int libusb_get_active_config_descriptor(libusb_device *device, struct config_descriptor **result) {
  return parse_config(active_config(device), result);
}

EXPORT void libusb_free_config_descriptor(struct config_descriptor *config) { free(config); }

// Interface associations

static int parse_associations(const struct descriptors *config, struct associations **result) {
  if (!config) return LIBUSB_ERROR_NOT_FOUND;
  struct descriptors run = *config;
  struct associations *found = calloc(1, sizeof *found + (run.end - run.next));
  if (!found) return LIBUSB_ERROR_NO_MEM;
  for (const uint8_t *d; (d = next_descriptor(&run));) {
    if (!is_descriptor(d, DESCRIPTOR_ASSOCIATION, ASSOCIATION_SIZE)) continue;
    found->descriptors = (void *)(found + 1);
    memcpy(found->descriptors[found->count++], d, ASSOCIATION_SIZE);
  }
  *result = found;
  return LIBUSB_SUCCESS;
}

EXPORT int libusb_get_interface_association_descriptors(libusb_device *device, uint8_t index,
                                                        struct associations **result) {
  return parse_associations(config_by_index(device, index), result);
}

EXPORT int libusb_get_active_interface_association_descriptors(libusb_device *device, struct associations **result) {
  return parse_associations(active_config(device), result);
}

EXPORT void libusb_free_interface_association_descriptors(struct associations *associations) { free(associations); }

// Endpoints

static const uint8_t *find_companion(struct descriptors run) {
  for (const uint8_t *d; (d = next_descriptor(&run)) && !is_endpoint(d) && !is_interface(d);)
    if (d[1] == DESCRIPTOR_COMPANION) return d;
  return NULL;
}

EXPORT int libusb_get_ss_endpoint_companion_descriptor(libusb_context *context,
                                                       const struct endpoint_descriptor *endpoint,
                                                       struct companion_descriptor **result) {
  struct extra extra = endpoint->extra;
  const uint8_t *d =
      extra.length ? find_companion((struct descriptors){extra.bytes, extra.bytes + extra.length}) : NULL;
  if (!d) return LIBUSB_ERROR_NOT_FOUND;
  if (d[0] < COMPANION_SIZE) return LIBUSB_ERROR_IO;
  if (!(*result = malloc(sizeof **result))) return LIBUSB_ERROR_NO_MEM;
  **result = (struct companion_descriptor){d[0], d[1], d[2], d[3], le16(d + 4)};
  return LIBUSB_SUCCESS;
}

EXPORT void libusb_free_ss_endpoint_companion_descriptor(struct companion_descriptor *companion) { free(companion); }

EXPORT int libusb_get_max_packet_size(libusb_device *device, uint8_t endpoint) {
  struct place place = find_active(device, ANY, ANY, endpoint);
  return place.endpoint ? le16(place.endpoint + 4) : LIBUSB_ERROR_NOT_FOUND;
}

// What an endpoint can move in one service interval: USB 2.0 §9.6.6, USB 3.2 §9.6.7.
EXPORT int libusb_get_max_alt_packet_size(libusb_device *device, int interface, int setting, uint8_t endpoint) {
  struct place place = find_active(device, interface, setting, endpoint);
  if (!place.endpoint) return LIBUSB_ERROR_NOT_FOUND;
  int type = place.endpoint[3] & ENDPOINT_TYPE, size = le16(place.endpoint + 4);
  if (type != TYPE_ISOCHRONOUS && type != TYPE_INTERRUPT) return size & 0x7ff;
  const uint8_t *companion = find_companion(place.rest);
  return companion && companion[0] >= COMPANION_SIZE ? le16(companion + 4) : (size & 0x7ff) * (1 + (size >> 11 & 3));
}

EXPORT int libusb_get_max_iso_packet_size(libusb_device *device, uint8_t endpoint) {
  return libusb_get_max_alt_packet_size(device, ANY, ANY, endpoint);
}
