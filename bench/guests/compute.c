/* Workloads that make next to no system calls. */
#include "workload.h"

/* glibc's qsort, which compares through a function pointer. */
static int ascending(const void *left, const void *right) {
  int a = *(const int *)left, b = *(const int *)right;
  return (a > b) - (a < b);
}

static uint64_t sort(void) {
  static int items[1 << 17];
  uint64_t sum = 0;
  for (int round = 0; round < 30; round++) {
    for (size_t i = 0; i < COUNT_OF(items); i++) items[i] = next_random();
    qsort(items, COUNT_OF(items), sizeof *items, ascending);
    sum += items[round];
  }
  return sum;
}

__attribute__((noinline)) static long fibonacci(long n) {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

static uint64_t recursion(void) { return fibonacci(42); }

/* A stack machine that adds up the lengths of Collatz sequences. */
enum { PUSH, LOAD, STORE, ADD, MULTIPLY, HALVE, AND, EQUAL, JUMP, JUMP_IF, HALT };
enum { START, VALUE, STEPS, VARIABLES };

static volatile int collatz[] = {
    /*  0 */ LOAD, START, STORE, VALUE,
    /*  4 */ LOAD, VALUE, PUSH, 1, EQUAL, JUMP_IF, 44,
    /* 11 */ LOAD, STEPS, PUSH, 1, ADD, STORE, STEPS,
    /* 18 */ LOAD, VALUE, PUSH, 1, AND, JUMP_IF, 32,
    /* 25 */ LOAD, VALUE, HALVE, STORE, VALUE, JUMP, 4,
    /* 32 */ LOAD, VALUE, PUSH, 3, MULTIPLY, PUSH, 1, ADD, STORE, VALUE, JUMP, 4,
    /* 44 */ HALT,
};

__attribute__((noinline)) static void execute(const volatile int *code, uint64_t *variables) {
  uint64_t stack[8], *top = stack;
  for (int pc = 0;;) {
    switch (code[pc++]) {
      case PUSH: *++top = code[pc++]; break;
      case LOAD: *++top = variables[code[pc++]]; break;
      case STORE: variables[code[pc++]] = *top--; break;
      case ADD: top--, top[0] += top[1]; break;
      case MULTIPLY: top--, top[0] *= top[1]; break;
      case HALVE: *top /= 2; break;
      case AND: top--, top[0] &= top[1]; break;
      case EQUAL: top--, top[0] = top[0] == top[1]; break;
      case JUMP: pc = code[pc]; break;
      case JUMP_IF: pc = *top-- ? code[pc] : pc + 1; break;
      case HALT: return;
    }
  }
}

static uint64_t bytecode(void) {
  uint64_t variables[VARIABLES] = {0};
  for (variables[START] = 1; variables[START] < 100000; variables[START]++) execute(collatz, variables);
  return variables[STEPS];
}

/* FNV-1a. */
static uint64_t hash(void) {
  static unsigned char bytes[1 << 16];
  uint64_t value = 0xcbf29ce484222325;
  for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = next_random();
  for (int round = 0; round < 20000; round++)
    for (size_t i = 0; i < sizeof bytes; i++) value = (value ^ bytes[i]) * 0x100000001b3;
  return value;
}

static uint64_t matrix(void) {
  enum { N = 200 };
  static uint64_t a[N][N], b[N][N], product[N][N];
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) a[i][j] = next_random(), b[i][j] = next_random();
  for (int round = 0; round < 160; round++) {
    for (int i = 0; i < N; i++)
      for (int j = 0; j < N; j++)
        for (int k = 0; k < N; k++) product[i][j] += a[i][k] * b[k][j];
    a[round][round]++;
  }
  return product[5][7];
}

/* Goes round one random cycle of links. Sattolo's shuffle makes it. */
static uint64_t follow_links(size_t bytes, long steps) {
  size_t count = bytes / sizeof(void *);
  void **links = malloc(bytes), **at = links;
  for (size_t i = 0; i < count; i++) links[i] = &links[i];
  for (size_t i = count - 1; i > 0; i--) {
    size_t other = next_random() % i;
    void *link = links[i];
    links[i] = links[other];
    links[other] = link;
  }
  while (steps-- > 0) at = *at;
  return at - links;
}

/* The default TLB reaches 2 MiB. */
static uint64_t chase(void) { return follow_links(1 << 20, 200000000); }
static uint64_t chase_far(void) { return follow_links(16 << 20, 5000000); }

static uint64_t strings(void) {
  static char text[1024], copy[2048];
  uint64_t sum = 0;
  memset(text, 'x', sizeof text - 1);
  for (int round = 0; round < 2000000; round++) {
    size_t length = next_random() % 1000;
    text[length] = 0;
    sum += strlen(text);
    strcpy(copy, text);
    sum += strcmp(text, copy) + !strchr(copy, 'y');
    memmove(copy + 7, copy, length);
    text[length] = 'x';
  }
  return sum;
}

static uint64_t allocate(void) {
  static unsigned char *blocks[4096];
  uint64_t sum = 0;
  for (int round = 0; round < 25000000; round++) {
    unsigned char **block = &blocks[next_random() % COUNT_OF(blocks)];
    if (*block) sum += **block;
    free(*block);
    *block = malloc(next_random() % 300 + 1);
    **block = round;
  }
  return sum;
}

int main(int count, char **arguments) {
  static const struct workload workloads[] = {
      {"sort", sort},     {"recursion", recursion}, {"bytecode", bytecode},
      {"hash", hash},     {"matrix", matrix},       {"chase", chase},
      {"strings", strings}, {"malloc", allocate},   {"chase-far", chase_far},
  };
  return run_named(count > 1 ? arguments[1] : "", workloads, COUNT_OF(workloads));
}
