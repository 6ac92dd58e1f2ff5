/* Prints the milliseconds that COUNT calls take: of stat(), which the usbfs supervisor looks at, and of read(). */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

int main(int count, char **words) {
  int calls = count > 1 ? atoi(words[1]) : 0, zeros = open("/dev/zero", O_RDONLY);
  double start = now();
  for (int i = 0; i < calls; i++)
    if (stat("/etc/passwd", &(struct stat){0}) < 0) return 1;
  double middle = now();
  for (int i = 0; i < calls; i++)
    if (read(zeros, &(char){0}, 1) != 1) return 1;
  printf("{\"stat\": %f, \"read\": %f}\n", middle - start, now() - middle);
  return 0;
}
