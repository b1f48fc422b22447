/* The start of a lukos program. The kernel has set the stack, argc and argv. */
#include "lukos.h"

int main(int argc, char **argv);

void _start(int argc, char **argv) { syscall_process_exit(main(argc, argv)); }

/* Names the kernel, so that another one refuses the program with a hint. */
static const struct {
  unsigned name_size, description_size, type;
  char name[12], description[8];
} note __attribute__((section(".note.corewalk"), aligned(4), used)) = {sizeof "corewalk", sizeof "lukos", 1, "corewalk", "lukos"};
