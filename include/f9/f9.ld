/* An f9 program lies in SRAM after the kernel: UTEXT, and from the next page UDATA and UBSS. */
ENTRY(_start)

PHDRS {
  text PT_LOAD FLAGS(5);
  data PT_LOAD FLAGS(6);
  notes PT_NOTE;
}

SECTIONS {
  . = 0x20004000;
  .text : { *(.text .text.*) *(.rodata .rodata.*) } :text
  .note.corewalk : { *(.note.corewalk) } :text :notes
  .note.gnu.build-id : { *(.note.gnu.build-id) } :text :notes
  . = ALIGN(4096);
  .data : { *(.data .data.*) *(.got .got.*) } :data
  .bss : { *(.bss .bss.*) *(COMMON) } :data
  /DISCARD/ : { *(.eh_frame .note.*) }
}
