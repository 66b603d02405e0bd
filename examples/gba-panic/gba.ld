ENTRY(_start)

/* The program has no mutable statics, so all of it stays in the cartridge. */
SECTIONS {
  . = 0x08000000;
  .text : { KEEP(*(.init)) *(.text .text.*) }
  .rodata : { *(.rodata .rodata.*) }
  /DISCARD/ : { *(.ARM.exidx*) }
}
