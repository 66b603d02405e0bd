ENTRY(main)

/* The PS-X EXE header lies just below the code, so that `objcopy -O binary` gives an executable. */
SECTIONS {
  . = 0x80010000 - 0x800;
  .header : {
    LONG(0x582D5350) LONG(0x45584520) LONG(0) LONG(0) /* "PS-X EXE" */
    LONG(ABSOLUTE(main)) LONG(0) LONG(ADDR(.text)) LONG(ABSOLUTE(__end) - ADDR(.text))
    . += 0x10;
    LONG(0x801FFF00) /* the stack */
    . = ALIGN(0x800);
  }
  .text : { *(.text .text.*) }
  .data : { *(.rodata .rodata.* .data .data.* .got .bss .bss.*) . = ALIGN(0x800); __end = .; }
  /DISCARD/ : { *(.MIPS.abiflags .reginfo .eh_frame*) }
}
