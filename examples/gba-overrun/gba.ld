ENTRY(_start)

MEMORY {
  rom   : ORIGIN = 0x08000000, LENGTH = 32M
  iwram : ORIGIN = 0x03000000, LENGTH = 32K
}

SECTIONS {
  .text : { KEEP(*(.init)) *(.text .text.* .rodata .rodata.*) } > rom
  .bss (NOLOAD) : { __bss_start = .; *(.bss .bss.*) . = ALIGN(4); __bss_end = .; } > iwram
  /DISCARD/ : { *(.comment) }
}
