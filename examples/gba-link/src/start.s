        .section .init, "ax"
        .arm
        .global _start
_start: b       1f
        .org    0xB2
        .byte   0x96, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x51 @ the header's fixed value and its complement check
        .org    0xC0

1:      ldr     r0, =__data             @ copy .data, then clear .bss
        ldr     r1, =__data_load
        ldr     r2, =__data_end
        ldr     r3, =__bss_end
2:      cmp     r0, r2
        ldrlo   r4, [r1], #4
        movhs   r4, #0
        cmp     r0, r3
        strlo   r4, [r0], #4
        blo     2b

        ldr     r0, =main
        bx      r0
