/* Workloads for the kernel, and for more than one CPU. */
#include <pthread.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "workload.h"

enum { PAGE = 4096, TASKS = 4 };

/* Maps pages, writes to each, and unmaps them. */
static uint64_t touch(size_t pages) {
  volatile char *bytes = mmap(NULL, pages * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (bytes == MAP_FAILED) abort();
  /* Under QEMU the host must fault for each page too. */
  madvise((void *)bytes, pages * PAGE, MADV_NOHUGEPAGE);
  uint64_t sum = 0;
  for (size_t page = 0; page < pages; page++) {
    bytes[page * PAGE] = 1;
    sum += bytes[page * PAGE];
  }
  munmap((void *)bytes, pages * PAGE);
  return sum;
}

static uint64_t first_touch(void) { return touch(1 << 19); }

static uint64_t busy_processes(void) {
  for (int task = 0; task < TASKS; task++) {
    if (fork() != 0) continue;
    uint64_t sum = task;
    for (long round = 0; round < 800000000; round++) sum += next_random();
    _exit(sum % 128);
  }
  uint64_t sum = 0;
  for (int status; wait(&status) > 0;) sum += WEXITSTATUS(status);
  return sum;
}

static void *churn(void *sum) {
  for (int round = 0; round < 5000; round++) *(uint64_t *)sum += touch(16);
  return NULL;
}

static uint64_t churning_threads(void) {
  pthread_t threads[TASKS];
  uint64_t sums[TASKS] = {0}, sum = 0;
  for (int task = 0; task < TASKS; task++) pthread_create(&threads[task], NULL, churn, &sums[task]);
  for (int task = 0; task < TASKS; task++) {
    pthread_join(threads[task], NULL);
    sum += sums[task];
  }
  return sum;
}

static uint64_t nothing(void) { return 0; }

int main(int count, char **arguments) {
  static const struct workload workloads[] = {
      {"first-touch", first_touch},
      {"busy-processes", busy_processes},
      {"churning-threads", churning_threads},
      {"nothing", nothing},
  };
  return run_named(count > 1 ? arguments[1] : "", workloads, COUNT_OF(workloads));
}
