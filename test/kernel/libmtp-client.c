/* Drives the first MTP device with libmtp, in one session. It reads one command a line, and answers each with a line
 * that starts with `ok` or `error`. Names are those of files at the top of the first storage. */
#include <libmtp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static LIBMTP_mtpdevice_t *device;
static uint64_t cancel_at;
static char answer[65536];

static int watch(uint64_t const sent, uint64_t const total, void const *const data) {
  return cancel_at > 0 && sent >= cancel_at;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static LIBMTP_file_t *children(uint32_t parent) {
  return LIBMTP_Get_Files_And_Folders(device, device->storage->id, parent);
}

/* The process is short-lived, so listings are not freed. */
static LIBMTP_file_t *find(const char *name) {
  LIBMTP_file_t *file = children(LIBMTP_FILES_AND_FOLDERS_ROOT);
  while (file && strcmp(file->filename, name) != 0) file = file->next;
  return file;
}

static bool list(uint32_t parent) {
  FILE *text = fmemopen(answer, sizeof answer, "w");
  for (LIBMTP_file_t *file = children(parent); file; file = file->next)
    fprintf(text, " %s:%llu", file->filename, (unsigned long long)file->filesize);
  fclose(text);
  return LIBMTP_Get_Errorstack(device) == NULL;
}

static bool upload(const char *path, const char *name) {
  struct stat status;
  if (stat(path, &status) != 0) return false;
  LIBMTP_file_t *file = LIBMTP_new_file_t();
  file->filename = strdup(name);
  file->filesize = status.st_size;
  file->filetype = LIBMTP_FILETYPE_UNKNOWN;
  file->storage_id = device->storage->id;
  file->parent_id = LIBMTP_FILES_AND_FOLDERS_ROOT;
  return LIBMTP_Send_File_From_File(device, path, file, watch, NULL) == 0;
}

/* `started` moves past the look-up of the name. */
static bool perform(const char *verb, const char *first, const char *second, double *started) {
  if (!strcmp(verb, "put") || !strcmp(verb, "cancel-put")) return upload(first, second);
  if (!strcmp(verb, "ls") && !*first) return list(LIBMTP_FILES_AND_FOLDERS_ROOT);
  LIBMTP_file_t *file = find(first);
  *started = now();
  if (!file) return false;
  if (!strcmp(verb, "ls")) return list(file->item_id);
  if (!strcmp(verb, "mv")) return LIBMTP_Set_File_Name(device, file, second) == 0;
  if (!strcmp(verb, "rm")) return LIBMTP_Delete_Object(device, file->item_id) == 0;
  if (strcmp(verb, "get") && strcmp(verb, "cancel-get")) return false;
  return LIBMTP_Get_File_To_File(device, file->item_id, second, watch, NULL) == 0;
}

/* With `--timed BUS` it takes the device on that bus, and each `ok` is followed by the seconds that the command took. */
int main(int argc, char **argv) {
  bool is_timed = argc > 2 && !strcmp(argv[1], "--timed");
  /* libmtp prints remarks of its own on standard output. */
  FILE *answers = fdopen(dup(STDOUT_FILENO), "w");
  dup2(STDERR_FILENO, STDOUT_FILENO);

  LIBMTP_raw_device_t *found;
  int count = 0;
  LIBMTP_Init();
  LIBMTP_Detect_Raw_Devices(&found, &count);
  for (int index = 0; index < count && !device; index++)
    if (!is_timed || found[index].bus_location == atoi(argv[2])) device = LIBMTP_Open_Raw_Device_Uncached(found + index);
  if (!device || !device->storage) return fprintf(stderr, "cannot open a device with a storage\n"), 1;

  for (char line[1024]; fgets(line, sizeof line, stdin); fflush(answers)) {
    char verb[16] = "", first[256] = "", second[256] = "";
    unsigned long long limit = 0;
    sscanf(line, "%15s %255s %255s %llu", verb, first, second, &limit);
    cancel_at = limit;
    answer[0] = '\0';
    LIBMTP_Clear_Errorstack(device);
    double started = now();
    if (perform(verb, first, second, &started)) {
      if (is_timed) fprintf(answers, "ok %f%s\n", now() - started, answer);
      else fprintf(answers, "ok%s\n", answer);
      continue;
    }
    fprintf(answers, "error");
    for (LIBMTP_error_t *error = LIBMTP_Get_Errorstack(device); error; error = error->next)
      fprintf(answers, " %.*s", (int)strcspn(error->error_text, "\n"), error->error_text);
    fprintf(answers, "\n");
  }
  LIBMTP_Release_Device(device);
  return 0;
}
