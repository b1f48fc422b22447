/*
 * Two threads add to a balance with no lock. An ordinary run almost never loses an update; stress does.
 *
 *   aarch64-linux-gnu-gcc -O2 -static -pthread examples/lost-update.c -o lost-update
 *   corewalk stress ./lost-update
 */
#include <assert.h>
#include <pthread.h>

static volatile long balance;

static void *deposit(void *unused) {
  for (int coin = 0; coin < 10; coin++) balance++;
  return 0;
}

int main(void) {
  pthread_t first, second;
  pthread_create(&first, 0, deposit, 0);
  pthread_create(&second, 0, deposit, 0);
  pthread_join(first, 0);
  pthread_join(second, 0);
  assert(balance == 20);
}
