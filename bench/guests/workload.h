/* A program of several workloads. Its first argument names one, and it prints that one's checksum. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

struct workload {
  const char *name;
  uint64_t (*run)(void);
};

/* Marsaglia's xorshift. */
static inline uint64_t next_random(void) {
  static uint64_t state = 88172645463325252;
  state ^= state << 13;
  state ^= state >> 7;
  state ^= state << 17;
  return state;
}

static int run_named(const char *name, const struct workload *workloads, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (strcmp(name, workloads[i].name) != 0) continue;
    printf("%lx\n", workloads[i].run());
    return 0;
  }
  fputs("no such workload\n", stderr);
  return 1;
}
