/*
 * Moves generated content through libmtp, all in one session, without storing it. Each line of input is
 *
 *   get|put NAME SIZE KEY CANCEL_AT
 *
 * and is answered with the verb, the name and the outcome. The eight bytes at each multiple of eight are that offset
 * XOR the key, little-endian. A CANCEL_AT of 0 lets the transfer finish.
 */
#include <endian.h>
#include <inttypes.h>
#include <libmtp.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

struct transfer {
  char name[64];
  uint64_t size, key, cancel_at, moved;
  bool differs;
};

static void generate(struct transfer *transfer, unsigned char *bytes, size_t length) {
  while (length > 0) {
    size_t skipped = transfer->moved % 8, count = 8 - skipped < length ? 8 - skipped : length;
    uint64_t word = htole64((transfer->moved - skipped) ^ transfer->key);
    if (count == 8) memcpy(bytes, &word, 8);
    else memcpy(bytes, (unsigned char *)&word + skipped, count);
    bytes += count;
    length -= count;
    transfer->moved += count;
  }
}

static uint16_t supply(void *params, void *transfer, uint32_t length, unsigned char *bytes, uint32_t *supplied) {
  (void)params;
  generate(transfer, bytes, length);
  *supplied = length;
  return LIBMTP_HANDLER_RETURN_OK;
}

static uint16_t compare(void *params, void *context, uint32_t length, unsigned char *bytes, uint32_t *taken) {
  (void)params;
  struct transfer *transfer = context;
  unsigned char expected[length + 1];
  generate(transfer, expected, length);
  transfer->differs |= memcmp(bytes, expected, length) != 0;
  *taken = length;
  return LIBMTP_HANDLER_RETURN_OK;
}

static int should_cancel(uint64_t moved, uint64_t total, const void *context) {
  (void)total;
  const struct transfer *transfer = context;
  return transfer->cancel_at > 0 && moved >= transfer->cancel_at;
}

static const char *outcome(LIBMTP_mtpdevice_t *device, int status, const struct transfer *transfer) {
  LIBMTP_error_t *error = LIBMTP_Get_Errorstack(device);
  if (error) return error->errornumber == LIBMTP_ERROR_CANCELLED ? "cancelled" : error->error_text;
  if (status != 0) return "failed";
  if (transfer->moved != transfer->size) return "has the wrong length";
  return transfer->differs ? "differs" : "ok";
}

static const char *get(LIBMTP_mtpdevice_t *device, struct transfer *transfer) {
  uint32_t handle = 0;
  uint64_t size = 0;
  LIBMTP_file_t *file = LIBMTP_Get_Files_And_Folders(device, device->storage->id, LIBMTP_FILES_AND_FOLDERS_ROOT);
  for (LIBMTP_file_t *next; file; file = next) {
    if (strcmp(file->filename, transfer->name) == 0) {
      handle = file->item_id;
      size = file->filesize;
    }
    next = file->next;
    LIBMTP_destroy_file_t(file);
  }
  if (handle == 0) return "is not listed";
  if (size != transfer->size) return "is listed with the wrong size";
  int status = LIBMTP_Get_File_To_Handler(device, handle, compare, transfer, should_cancel, transfer);
  return outcome(device, status, transfer);
}

static const char *put(LIBMTP_mtpdevice_t *device, struct transfer *transfer) {
  LIBMTP_file_t file = {
      .filename = transfer->name,
      .filesize = transfer->size,
      .filetype = LIBMTP_FILETYPE_UNKNOWN,
      .storage_id = device->storage->id,
  };
  int status = LIBMTP_Send_File_From_Handler(device, supply, transfer, &file, should_cancel, transfer);
  return outcome(device, status, transfer);
}

int main(void) {
  LIBMTP_raw_device_t *found;
  int count;
  LIBMTP_Init();
  if (LIBMTP_Detect_Raw_Devices(&found, &count) != LIBMTP_ERROR_NONE) return 1;
  LIBMTP_mtpdevice_t *device = LIBMTP_Open_Raw_Device_Uncached(found);
  if (!device || !device->storage) return 1;

  char verb[4];
  for (struct transfer next = {0};
       scanf("%3s %63s %" SCNu64 " %" SCNu64 " %" SCNu64, verb, next.name, &next.size, &next.key, &next.cancel_at) == 5;
       next = (struct transfer){0}) {
    LIBMTP_Clear_Errorstack(device);
    printf("%s %s %s\n", verb, next.name, (strcmp(verb, "get") == 0 ? get : put)(device, &next));
  }
  LIBMTP_Release_Device(device);
  return 0;
}
