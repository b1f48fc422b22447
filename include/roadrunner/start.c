/* The start of a roadrunner program. The kernel has relocated it, and set its stack and arguments. */
#include "roadrunner.h"

int main(int argc, char **argv, long argument);

/* A freestanding main may take any parameters. This is `exec`'s argument, or 0. */
void _start(int argc, char **argv, long argument) { exit(main(argc, argv, argument)); }

/* Names the kernel, so that another one refuses the program with a hint. */
static const struct {
  unsigned name_size, description_size, type;
  char name[12], description[12];
} note __attribute__((section(".note.corewalk"), aligned(4), used)) = {sizeof "corewalk", sizeof "roadrunner", 1, "corewalk", "roadrunner"};
