// The devices that a context knows, and where they are on the bus.
#include "internal.h"

#include <arpa/inet.h>

enum { MAX_PORT_DEPTH = 7 };

EXPORT libusb_device *libusb_ref_device(libusb_device *device) {
  device->references++;
  return device;
}

EXPORT void libusb_unref_device(libusb_device *device) {
  if (!device || --device->references > 0) return;
  for (int i = 0; i < device->descriptor.bNumConfigurations; i++) free((void *)device->configs[i].next);
  free(device);
}

static int read_descriptors(libusb_device_handle *handle) {
  libusb_device *device = handle->device;
  uint8_t d[DEVICE_SIZE];
  int count = read_descriptor(request, handle, DESCRIPTOR_DEVICE, 0, 0, d, sizeof d);
  if (count < DEVICE_SIZE) return count < 0 ? count : LIBUSB_ERROR_IO;
  device->descriptor = (struct device_descriptor){d[0],        d[1],         le16(d + 2),  d[4],  d[5],  d[6],  d[7],
                                                  le16(d + 8), le16(d + 10), le16(d + 12), d[14], d[15], d[16], d[17]};
  int error = LIBUSB_SUCCESS;
  for (int i = 0; i < device->descriptor.bNumConfigurations && !error; i++)
    error = read_descriptor_set(request, handle, DESCRIPTOR_CONFIG, i, CONFIG_SIZE, &device->configs[i]);
  return error;
}

// libusb has a device's descriptors before it is opened, so they are read through a short import.
static libusb_device *enumerate(libusb_context *context, const struct usbip_device *record) {
  libusb_device *device = calloc(1, sizeof *device);
  if (!device) return NULL;
  device->context = context;
  device->record = *record;
  libusb_device_handle visit = {.device = libusb_ref_device(device)};
  int error = server_import(device, &visit.connection);
  if (!error) {
    error = read_descriptors(&visit);
    server_release(&visit.connection);
  }
  if (!error) return device;
  log_line(context, LOG_WARNING, "cannot read the descriptors of device %s: %s", record->busid, libusb_strerror(error));
  libusb_unref_device(device);
  return NULL;
}

static bool describes(const struct usbip_device *record, const libusb_device *device) {
  const struct usbip_device *known = &device->record;
  return strcmp(record->busid, known->busid) == 0 && record->devnum == known->devnum &&
         record->idVendor == known->idVendor && record->idProduct == known->idProduct;
}

static void remove_unlisted(libusb_context *context, const struct usbip_device *records, int count) {
  LOCK_SCOPE;
  for (libusb_device *device = context->devices, *next; device; device = next) {
    next = device->next;
    bool listed = false;
    for (int i = 0; i < count; i++) listed |= describes(&records[i], device);
    if (listed) continue;
    REMOVE(&context->devices, device);
    hotplug_note(device, HOTPLUG_LEFT);
    libusb_unref_device(device);
  }
}

// Only the scanning thread changes the list, so it may read it without the lock.
static void add_if_new(libusb_context *context, const struct usbip_device *record) {
  FOR_EACH (known, context->devices)
    if (describes(record, known)) return;
  libusb_device *device = enumerate(context, record);
  if (!device) return;
  LOCK_SCOPE;
  APPEND(&context->devices, device);
  hotplug_note(device, HOTPLUG_ARRIVED);
}

static void set_scanning(libusb_context *context, bool scanning) {
  LOCK_SCOPE;
  while (scanning && context->scanning) await_change(NEVER);
  context->scanning = scanning;
  announce_change();
}

void scan_devices(libusb_context *context) {
  if (context->options.no_discovery) return;
  set_scanning(context, true);
  struct usbip_device *records;
  int count = server_list(context, &records);
  remove_unlisted(context, records, count);
  for (int i = 0; i < count; i++) add_if_new(context, &records[i]);
  free(records);
  set_scanning(context, false);
}

libusb_device **copy_devices(libusb_context *context) {
  size_t count = 0;
  FOR_EACH (device, context->devices) count++;
  libusb_device **list = calloc(count + 1, sizeof *list), **end = list;
  if (!list) return NULL;
  FOR_EACH (device, context->devices) *end++ = libusb_ref_device(device);
  return list;
}

EXPORT ssize_t libusb_get_device_list(libusb_context *context, libusb_device ***list) {
  if (!(context = context_or_default(context))) return LIBUSB_ERROR_INVALID_PARAM;
  scan_devices(context);
  LOCK_SCOPE;
  if (!(*list = copy_devices(context))) return LIBUSB_ERROR_NO_MEM;
  ssize_t count = 0;
  while ((*list)[count]) count++;
  return count;
}

EXPORT void libusb_free_device_list(libusb_device **list, int unref) {
  for (libusb_device **each = list; unref && each && *each; each++) libusb_unref_device(*each);
  free(list);
}

EXPORT int libusb_get_device_descriptor(libusb_device *device, struct device_descriptor *descriptor) {
  *descriptor = device->descriptor;
  return LIBUSB_SUCCESS;
}

EXPORT uint8_t libusb_get_bus_number(libusb_device *device) { return ntohl(device->record.busnum); }
EXPORT uint8_t libusb_get_device_address(libusb_device *device) { return ntohl(device->record.devnum); }

EXPORT unsigned long libusb_get_session_data(libusb_device *device) {
  return libusb_get_bus_number(device) << 8 | libusb_get_device_address(device);
}

EXPORT int libusb_get_device_speed(libusb_device *device) {
  // Linux numbers wireless USB between high speed and SuperSpeed.
  static const int speeds[] = {SPEED_UNKNOWN, SPEED_LOW,   SPEED_FULL,      SPEED_HIGH,
                               SPEED_HIGH,    SPEED_SUPER, SPEED_SUPER_PLUS};
  uint32_t speed = ntohl(device->record.speed);
  return speed < sizeof speeds / sizeof *speeds ? speeds[speed] : SPEED_UNKNOWN;
}

// The bus ID "1-4.2" means port 2 of the hub on port 4 of bus 1.
EXPORT int libusb_get_port_numbers(libusb_device *device, uint8_t *ports, int capacity) {
  if (capacity <= 0) return LIBUSB_ERROR_INVALID_PARAM;
  int count = 0;
  for (char *rest = strchr(device->record.busid, '-'); rest && (*rest == '-' || *rest == '.');) {
    if (count == capacity) return LIBUSB_ERROR_OVERFLOW;
    ports[count++] = strtoul(rest + 1, &rest, 10);
  }
  return count;
}

EXPORT int libusb_get_port_path(libusb_context *context, libusb_device *device, uint8_t *ports, uint8_t capacity) {
  return libusb_get_port_numbers(device, ports, capacity);
}

EXPORT uint8_t libusb_get_port_number(libusb_device *device) {
  uint8_t ports[MAX_PORT_DEPTH];
  int count = libusb_get_port_numbers(device, ports, sizeof ports);
  return count > 0 ? ports[count - 1] : 0;
}

// USB/IP carries no hubs.
EXPORT libusb_device *libusb_get_parent(libusb_device *device) { return NULL; }
