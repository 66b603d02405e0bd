        .section .init, "ax"
        .arm
        .global _start
_start: b       1f
        .org    0xC0                    @ past the cartridge header
1:      ldr     r0, =__bss_start
        ldr     r1, =__bss_end
        mov     r2, #0
2:      cmp     r0, r1
        strlo   r2, [r0], #4
        blo     2b
        ldr     r0, =main
        bx      r0
