ENTRY(_start)

/* The program's one variable is set by main, so there is nothing to copy or clear. */
SECTIONS {
  . = 0x08000000;
  .text : { KEEP(*(.init)) *(.text .text.* .rodata .rodata.*) }
  . = 0x03000000;
  .bss (NOLOAD) : { *(.bss .bss.*) }
  /DISCARD/ : { *(.ARM.exidx*) }
}
