/* Downloads the first file and keeps none of it. Prints a line as it begins, and then the number of bytes. */
#include <inttypes.h>
#include <libmtp.h>
#include <stdio.h>
#include <unistd.h>

static uint16_t count(void *params, void *total, uint32_t size, unsigned char *bytes, uint32_t *taken) {
  *(uint64_t *)total += *taken = size;
  return LIBMTP_HANDLER_RETURN_OK;
}

int main(void) {
  /* libmtp chats on standard output. */
  int report = dup(STDOUT_FILENO);
  if (!freopen("/dev/null", "w", stdout) || !freopen("/dev/null", "w", stderr)) return 1;
  LIBMTP_Init();
  LIBMTP_mtpdevice_t *device = LIBMTP_Get_First_Device();
  LIBMTP_file_t *file = device ? LIBMTP_Get_Filelisting_With_Callback(device, NULL, NULL) : NULL;
  if (!file) return 1;

  uint64_t total = 0;
  dprintf(report, "0\n");
  if (LIBMTP_Get_File_To_Handler(device, file->item_id, count, &total, NULL, NULL) != 0) return 1;
  dprintf(report, "%" PRIu64 "\n", total);
  /* Keeps the device alive while its processor time is read. */
  getchar();
  return 0;
}
