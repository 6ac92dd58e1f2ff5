#include "later-api.h"

SCENARIO(listing) {
  libusb_device **list, **again;
  EQUAL(libusb_get_device_list(context, &list), 1);
  EQUAL(libusb_get_device_list(context, &again), 1);
  libusb_device *device = list[0];
  CHECK(again[0] == device && !list[1]);
  EQUAL(libusb_get_bus_number(device), 3);
  EQUAL(libusb_get_device_address(device), 7);
  EQUAL(libusb_get_device_speed(device), LIBUSB_SPEED_SUPER);
  uint8_t ports[2];
  EQUAL(libusb_get_port_numbers(device, ports, 1), LIBUSB_ERROR_OVERFLOW);
  EQUAL(libusb_get_port_numbers(device, ports, 2), 2);
  CHECK(ports[0] == 4 && ports[1] == 2 && libusb_get_port_number(device) == 2);

  struct libusb_device_descriptor found, expected = {18, 1, 0x320, 0xef, 2, 1, 9, VENDOR, PRODUCT, 0x1234, 1, 2, 0, 2};
  OK(libusb_get_device_descriptor(device, &found));
  OK(memcmp(&found, &expected, sizeof found));
  libusb_free_device_list(list, 1);
  libusb_free_device_list(again, 1);
}

static void print_line(libusb_context *source, enum libusb_log_level level, const char *line) { fputs(line, stdout); }

SCENARIO(no_devices) {
  OK(libusb_set_option(context, LIBUSB_OPTION_LOG_LEVEL, LIBUSB_LOG_LEVEL_WARNING));
  libusb_set_log_cb(context, print_line, LIBUSB_LOG_CB_CONTEXT);
  libusb_device **list;
  EQUAL(libusb_get_device_list(context, &list), 0);
  CHECK(!list[0]);
  libusb_free_device_list(list, 1);
}

SCENARIO(default_context) {
  OK(libusb_init(NULL));
  OK(libusb_init(NULL));
  libusb_exit(NULL);
  libusb_device_handle *handle = libusb_open_device_with_vid_pid(NULL, VENDOR, PRODUCT);
  round_trip(handle, 10);
  libusb_close(handle);
  libusb_exit(NULL);
  OK(strcmp(libusb_error_name(LIBUSB_ERROR_PIPE), "LIBUSB_ERROR_PIPE"));
  OK(strcmp(libusb_error_name(LIBUSB_TRANSFER_STALL), "LIBUSB_TRANSFER_STALL"));
}

SCENARIO(configurations) {
  libusb_device_handle *handle = open_mock();
  libusb_device *device = libusb_get_device(handle);
  struct libusb_config_descriptor *config;
  OK(libusb_get_active_config_descriptor(device, &config));
  CHECK(config->wTotalLength == 87 && config->bNumInterfaces == 2 && config->MaxPower == 50);
  CHECK(config->extra_length == 8 && config->extra[1] == 0x0b);
  const struct libusb_interface_descriptor *first = config->interface[0].altsetting;
  CHECK(first->bNumEndpoints == 3 && first->bInterfaceProtocol == 2 && first->extra_length == 0);
  CHECK(first->endpoint[1].bEndpointAddress == BULK_OUT && first->endpoint[1].wMaxPacketSize == 1024);
  const struct libusb_interface *second = &config->interface[1];
  CHECK(second->num_altsetting == 2 && second->altsetting[0].extra_length == 3);
  EQUAL(second->altsetting[1].endpoint[0].bEndpointAddress, 0x84);

  struct libusb_ss_endpoint_companion_descriptor *companion;
  EQUAL(libusb_get_ss_endpoint_companion_descriptor(context, &first->endpoint[1], &companion), LIBUSB_ERROR_NOT_FOUND);
  OK(libusb_get_ss_endpoint_companion_descriptor(context, &first->endpoint[0], &companion));
  EQUAL(companion->bMaxBurst, 15);
  libusb_free_ss_endpoint_companion_descriptor(companion);
  libusb_free_config_descriptor(config);

  EQUAL(libusb_get_max_packet_size(device, BULK_IN), 1024);
  EQUAL(libusb_get_max_packet_size(device, 0x01), LIBUSB_ERROR_NOT_FOUND);
  EQUAL(libusb_get_max_iso_packet_size(device, INTERRUPT_IN), 28);
  EQUAL(libusb_get_max_alt_packet_size(device, 1, 1, 0x84), 3 * 1024);
  EQUAL(libusb_get_max_alt_packet_size(device, 1, 0, 0x84), LIBUSB_ERROR_NOT_FOUND);

  EQUAL(libusb_get_config_descriptor(device, 2, &config), LIBUSB_ERROR_NOT_FOUND);
  OK(libusb_get_config_descriptor_by_value(device, 2, &config));
  CHECK(config->bNumInterfaces == 1 && config->interface[0].altsetting[0].bNumEndpoints == 1);
  libusb_free_config_descriptor(config);
  libusb_close(handle);
}

SCENARIO(capabilities) {
  libusb_device_handle *handle = open_mock();
  struct libusb_bos_descriptor *bos;
  struct libusb_usb_2_0_extension_descriptor *usb2;
  struct libusb_ss_usb_device_capability_descriptor *super;
  struct libusb_container_id_descriptor *container;
  OK(libusb_get_bos_descriptor(handle, &bos));
  EQUAL(bos->bNumDeviceCaps, 5);
  EQUAL(libusb_get_usb_2_0_extension_descriptor(context, bos->dev_capability[1], &usb2), LIBUSB_ERROR_INVALID_PARAM);
  OK(libusb_get_usb_2_0_extension_descriptor(context, bos->dev_capability[0], &usb2));
  OK(libusb_get_ss_usb_device_capability_descriptor(context, bos->dev_capability[1], &super));
  OK(libusb_get_container_id_descriptor(context, bos->dev_capability[2], &container));
  libusb_free_bos_descriptor(bos);
  EQUAL(usb2->bmAttributes, 6);
  CHECK(super->wSpeedSupported == 14 && super->bU1DevExitLat == 10 && super->bU2DevExitLat == 0x7ff);
  EQUAL(container->ContainerID[15], 15);
  libusb_free_usb_2_0_extension_descriptor(usb2);
  libusb_free_ss_usb_device_capability_descriptor(super);
  libusb_free_container_id_descriptor(container);
  libusb_close(handle);
}

SCENARIO(later_functions) {
  libusb_context *blind;
  libusb_device **list;
  OK(libusb_init_context(&blind, &(struct libusb_init_option){.option = LIBUSB_OPTION_NO_DEVICE_DISCOVERY}, 1));
  EQUAL(libusb_get_device_list(blind, &list), 0);
  libusb_free_device_list(list, 1);
  libusb_exit(blind);

  libusb_device_handle *handle = open_mock();
  libusb_device *device = libusb_get_device(handle);
  EQUAL(libusb_get_session_data(device), 0x0307);
  EQUAL(libusb_get_interface_string(device, 0, 0, 0, NULL, 1), sizeof "Café 📷");
  EQUAL(libusb_get_interface_string(device, 1, 1, 0, NULL, 1), LIBUSB_ERROR_NOT_FOUND);
  EQUAL(libusb_get_config_string(device, 1, NULL, 1), sizeof "Mock");

  struct libusb_interface_association_descriptor_array *associations;
  OK(libusb_get_active_interface_association_descriptors(device, &associations));
  EQUAL(associations->length, 1);
  OK(memcmp(associations->iad, (uint8_t[]){8, 11, 0, 2, 0xff, 1, 2, 0}, 8));
  libusb_free_interface_association_descriptors(associations);

  struct libusb_bos_descriptor *bos;
  struct libusb_platform_descriptor *platform;
  struct libusb_ssplus_usb_device_capability_descriptor *plus;
  OK(libusb_get_bos_descriptor(handle, &bos));
  OK(libusb_get_platform_descriptor(context, bos->dev_capability[3], &platform));
  EQUAL(((uint8_t *)platform)[20], 42);
  OK(libusb_get_ssplus_usb_device_capability_descriptor(context, bos->dev_capability[4], &plus));
  CHECK(plus->numSublinkSpeedAttributes == 1 && plus->minRxLaneCount == 1 && plus->minTxLaneCount == 2);
  struct libusb_ssplus_sublink_attribute link = plus->sublinkSpeedAttributes[0];
  CHECK(link.ssid == 1 && link.exponent == 3 && link.type == 0 && link.direction == 1 && link.protocol == 1 &&
        link.mantissa == 10);
  libusb_free_platform_descriptor(platform);
  libusb_free_ssplus_usb_device_capability_descriptor(plus);
  libusb_free_bos_descriptor(bos);
  libusb_close(handle);
}

SCENARIO(strings) {
  libusb_device_handle *handle = open_mock();
  char text[20];
  EQUAL(libusb_get_string_descriptor_ascii(handle, 2, (unsigned char *)text, sizeof text), 7);
  OK(strcmp(text, "Caf? ??"));
  EQUAL(libusb_get_string_descriptor_ascii(handle, 1, (unsigned char *)text, 3), 2);
  OK(strcmp(text, "Mo"));
  EQUAL(libusb_get_string_descriptor_ascii(handle, 9, (unsigned char *)text, sizeof text), LIBUSB_ERROR_PIPE);
  EQUAL(libusb_get_device_string(libusb_get_device(handle), 1, text, sizeof text), 11);
  OK(strcmp(text, "Café 📷"));
  EQUAL(libusb_get_device_string(libusb_get_device(handle), 1, text, 10), 7);
  OK(strcmp(text, "Café "));
  libusb_close(handle);
}

SCENARIO(requests) {
  libusb_device_handle *handle = open_mock();
  int value;
  EQUAL(libusb_set_configuration(handle, 9), LIBUSB_ERROR_NOT_FOUND);
  OK(libusb_set_configuration(handle, -1));
  CHECK(libusb_get_configuration(handle, &value) == 0 && value == 0);
  EQUAL(libusb_claim_interface(handle, 0), LIBUSB_ERROR_NOT_FOUND);
  OK(libusb_set_configuration(handle, 1));
  EQUAL(libusb_set_interface_alt_setting(handle, 1, 1), LIBUSB_ERROR_NOT_FOUND);
  OK(libusb_claim_interface(handle, 1));
  EQUAL(libusb_set_configuration(handle, 1), LIBUSB_ERROR_BUSY);
  EQUAL(libusb_set_interface_alt_setting(handle, 1, 2), LIBUSB_ERROR_NOT_FOUND);
  OK(libusb_set_interface_alt_setting(handle, 1, 1));
  OK(libusb_reset_device(handle));
  OK(libusb_set_interface_alt_setting(handle, 1, 1));
  OK(libusb_release_interface(handle, 1));
  EQUAL(libusb_release_interface(handle, 1), LIBUSB_ERROR_NOT_FOUND);
  OK(libusb_clear_halt(handle, BULK_IN));
  EQUAL(libusb_control_transfer(handle, 0x21, 0x64, 0x0102, 0x0300, (unsigned char *)"abc", 3, 0), 3);
  OK(libusb_kernel_driver_active(handle, 0));
  EQUAL(libusb_alloc_streams(handle, 2, (unsigned char[]){BULK_IN}, 1), LIBUSB_ERROR_NOT_SUPPORTED);
  libusb_close(handle);
}

SCENARIO(exclusive_import) {
  for (int i = 0; i < 20; i++) {
    libusb_device_handle *handle = open_mock(), *second;
    EQUAL(libusb_open(libusb_get_device(handle), &second), LIBUSB_ERROR_BUSY);
    round_trip(handle, 100000);
    libusb_close(handle);
  }
}

struct tally {
  int arrived, left, address, once, string_result;
};

static int count_event(libusb_context *source, libusb_device *device, libusb_hotplug_event event, void *data) {
  struct tally *tally = data;
  ++*(event == LIBUSB_HOTPLUG_EVENT_DEVICE_ARRIVED ? &tally->arrived : &tally->left);
  tally->address = libusb_get_device_address(device);
  libusb_device_handle *handle;
  if (libusb_open(device, &handle) == 0) {
    tally->string_result = libusb_get_string_descriptor_ascii(handle, 1, (unsigned char[9]){0}, 9);
    libusb_close(handle);
  }
  return tally->once;
}

static int listen_for(int vendor, int flags, struct tally *tally) {
  int id, both = LIBUSB_HOTPLUG_EVENT_DEVICE_ARRIVED | LIBUSB_HOTPLUG_EVENT_DEVICE_LEFT;
  OK(libusb_hotplug_register_callback(context, both, flags, vendor, LIBUSB_HOTPLUG_MATCH_ANY, LIBUSB_HOTPLUG_MATCH_ANY,
                                      count_event, tally, &id));
  return id;
}

SCENARIO(hotplug) {
  CHECK(libusb_has_capability(LIBUSB_CAP_HAS_HOTPLUG));
  struct tally all = {0}, other_vendor = {0}, once = {.once = 1}, deregistered = {0};
  int once_id = listen_for(VENDOR, 0, &once);
  listen_for(LIBUSB_HOTPLUG_MATCH_ANY, LIBUSB_HOTPLUG_ENUMERATE, &all);
  listen_for(VENDOR + 1, LIBUSB_HOTPLUG_ENUMERATE, &other_vendor);
  libusb_hotplug_deregister_callback(context, listen_for(VENDOR, 0, &deregistered));
  CHECK(all.arrived == 1 && all.address == 7 && libusb_hotplug_get_user_data(context, once_id) == &once);
  EQUAL(all.string_result, 4); // The first calls are not part of event handling.

  libusb_device_handle *handle = open_mock(), *stale;
  order(handle, REPLUG, 0);
  while (all.arrived < 2) OK(libusb_handle_events(context));
  CHECK(all.left == 1 && all.address == 8);
  EQUAL(all.string_result, LIBUSB_ERROR_BUSY);
  CHECK(once.left == 1 && once.arrived == 0 && !libusb_hotplug_get_user_data(context, once_id));
  CHECK(other_vendor.address == 0 && deregistered.address == 0);
  EQUAL(libusb_open(libusb_get_device(handle), &stale), LIBUSB_ERROR_NO_DEVICE);
  libusb_close(handle);
  round_trip(handle = open_mock(), 1);
  libusb_close(handle);
}
