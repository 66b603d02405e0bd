        .section .init, "ax"
        .arm
        .global _start
_start: b       1f
        .org    0xC0                    @ past the cartridge header
1:      ldr     r0, =main
        bx      r0
