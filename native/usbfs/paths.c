// Decides whether a program's path leads into the tree, and where.
#include "supervisor.h"

#include <sys/mman.h>

// These come from the tree alone, and so does all below them. One that ends in a colon is the start of a name.
static const char *const tree_only[] = {
    "/sys/bus/usb",         "/sys/devices/platform/mtpsim", "/dev/bus/usb",      "/sys/dev/char/189:",
    "/run/udev/data/c189:", "/run/udev/data/+usb:",         "/run/udev/control",
};

// libudev finds the bus by listing this folder. The tree's has an entry for each of the machine's too.
static const char merged_folder[] = "/sys/bus";

// A link cannot be handed over as O_PATH would open it, so a memory file that is named after it stands for it.
#define TOKEN_NAME "usbfs-link:"
static const char token_start[] = "/memfd:" TOKEN_NAME, token_end[] = " (deleted)";

enum { MAX_ADDRESS = 127 };

static bool starts_with(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

static bool is_within(const char *path, const char *folder) {
  return starts_with(path, folder) && (path[strlen(folder)] == '/' || path[strlen(folder)] == '\0');
}

static bool is_tree_only(const char *path) {
  for (size_t i = 0; i < COUNT(tree_only); i++) {
    const char *entry = tree_only[i];
    if (entry[strlen(entry) - 1] == ':' ? starts_with(path, entry) : is_within(path, entry)) return true;
  }
  return false;
}

// A folder on the way to those comes from the tree where the machine lacks it.
static bool is_filled_in(const char *path) {
  bool is_on_the_way = strcmp(path, "/sys/class") == 0;
  for (size_t i = 0; i < COUNT(tree_only) && *path; i++) is_on_the_way |= is_within(tree_only[i], path);
  // A process that outlives the server, and so the tree, gets the machine's folders back.
  return is_on_the_way && (strcmp(path, merged_folder) == 0 || access(path, F_OK) < 0) && access(tree_path, F_OK) == 0;
}

// The path of the folder that a relative path starts at. It is `redirected` if the kernel would start elsewhere.
static bool find_start(const struct call *call, int folder, char start[PATH_MAX], bool *is_redirected) {
  char link[64], target[PATH_MAX];
  if (folder == AT_FDCWD) snprintf(link, sizeof link, "/proc/%d/cwd", call->thread);
  else snprintf(link, sizeof link, "/proc/%d/fd/%d", call->thread, folder);
  ssize_t length = readlink(link, target, sizeof target - 1);
  if (length <= 0 || target[0] != '/') return false;
  target[length] = '\0';

  size_t skipped = 0;
  if (is_within(target, tree_path)) skipped = strlen(tree_path);
  else if (starts_with(target, token_start) && (size_t)length >= strlen(token_start) + strlen(token_end)) {
    skipped = strlen(token_start);
    target[length - strlen(token_end)] = '\0';
  }
  *is_redirected = skipped > 0;
  strcpy(start, strcmp(target, "/") == 0 ? "" : target + skipped);
  return true;
}

// Follows names until one leads into the tree, whose links the kernel must then follow. Returns the rest of the path.
static const char *walk(char reached[PATH_MAX], const char *path) {
  while (*(path += strspn(path, "/"))) {
    size_t length = strcspn(path, "/"), end = strlen(reached);
    const char *name = path;
    path += length;
    if (length == 2 && starts_with(name, "..")) {
      char *slash = strrchr(reached, '/');
      if (slash) *slash = '\0';
    } else if (length != 1 || *name != '.') {
      if (end + 1 + length >= PATH_MAX) return NULL;
      sprintf(reached + end, "/%.*s", (int)length, name);
      if (is_tree_only(reached)) break;
    }
  }
  return path;
}

// False if the kernel would find the right thing by itself.
bool find_place(const struct call *call, int folder, const char *path, struct place *place) {
  bool is_redirected = false;
  place->shown[0] = '\0';
  if (path[0] != '/' && !find_start(call, folder, place->shown, &is_redirected)) return false;
  const char *rest = walk(place->shown, path);
  if (!rest || strlen(place->shown) + strlen(rest) >= PATH_MAX) return false;
  place->is_in_tree = is_tree_only(place->shown) || is_filled_in(place->shown);
  if (!place->is_in_tree && !is_redirected) return false;
  strcat(place->shown, *place->shown ? rest : "/");
  snprintf(place->real, sizeof place->real, "%s%s", place->is_in_tree ? tree_path : "", place->shown);
  return true;
}

int node_address(const struct place *place) {
  if (!starts_with(place->shown, "/dev/bus/usb/")) return 0;
  unsigned long address = strtoul(strrchr(place->shown, '/') + 1, NULL, 10);
  return address <= MAX_ADDRESS ? address : 0;
}

int open_link_token(const struct place *link) {
  char name[sizeof TOKEN_NAME + PATH_MAX];
  snprintf(name, sizeof name, TOKEN_NAME "%s", link->shown);
  return memfd_create(name, MFD_CLOEXEC);
}
