ENTRY(_start)

MEMORY {
  rom   : ORIGIN = 0x08000000, LENGTH = 32M
  iwram : ORIGIN = 0x03000000, LENGTH = 32K
}

SECTIONS {
  .text : { KEEP(*(.init)) *(.text .text.* .rodata .rodata.*) . = ALIGN(4); } > rom
  .data : { __data = .; *(.data .data.*) . = ALIGN(4); __data_end = .; } > iwram AT > rom
  .bss (NOLOAD) : { *(.bss .bss.*) . = ALIGN(4); __bss_end = .; } > iwram AT > iwram
  __data_load = LOADADDR(.data);
  /DISCARD/ : { *(.ARM.exidx*) }
}
