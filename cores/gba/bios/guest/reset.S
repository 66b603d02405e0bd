#define STACK_TOP     0x03007f00
#define BIOS_RAM_SIZE 0x200
#define OTHER_REGISTERS 0x80

/* The start-up picture and jingle are left out. */
hard_reset:
    msr     cpsr_c, #MODE_SYSTEM | NO_IRQ | NO_FIQ
    ldr     sp, =STACK_TOP
    mov     r0, #0xff
    bl      register_ram_reset
    mov     r2, #0
    b       restart

soft_reset:
    mov     r3, #IO
    ldrb    r2, [r3, #RESET_TO_RAM]
restart:
    mov     r0, #0
    msr     cpsr_c, #MODE_SVC | NO_IRQ | NO_FIQ
    ldr     sp, =STACK_TOP + 0xe0
    mov     lr, r0
    msr     spsr_fc, r0
    msr     cpsr_c, #MODE_IRQ | NO_IRQ | NO_FIQ
    ldr     sp, =STACK_TOP + 0xa0
    mov     lr, r0
    msr     spsr_fc, r0
    msr     cpsr_c, #MODE_SYSTEM | NO_IRQ | NO_FIQ
    ldr     sp, =STACK_TOP
    add     r3, sp, #BIOS_RAM_SIZE / 2
    mov     r1, #BIOS_RAM_SIZE
1:  str     r0, [r3, #-4]!
    subs    r1, r1, #4
    bne     1b
    cmp     r2, #0
    moveq   lr, #0x08000000
    movne   lr, #0x02000000
    ldmia   r3, {r0-r12}
    msr     cpsr_fc, #MODE_SYSTEM
    bx      lr
    .word   0
    .word   0xe129f000                  @ On the BIOS's bus after a reset.
    .ltorg

/* The host resets the registers, but for the timers, which stop last. Bits 0 to 4 of r0 each clear one of `memories`. */
register_ram_reset:
    stmfd   sp!, {r4-r7, lr}
    mov     r6, r0
    host    0x01
    bl      delay
    mov     r0, #0
    mov     r1, #IO
    tst     r6, #OTHER_REGISTERS
    .irp    timer, 0, 1, 2, 3
    strne   r0, [r1, #TM0CNT + 4 * \timer]
    .endr
    adr     r7, memories
1:  ldmia   r7!, {r1, r2}
    movs    r6, r6, lsr #1
    adrcs   r0, zero
    blcs    clear
    cmp     r1, #0x07000000
    blo     1b
    ldmfd   sp!, {r4-r7, pc}

clear:
    stmfd   sp!, {r4-r10, lr}
    pad     27
    b       fast_fill

zero:
    .word   0
memories:
    .word   0x02000000, 0x40000
    .word   0x03000000, 0x8000 - BIOS_RAM_SIZE
    .word   0x05000000, 0x400
    .word   0x06000000, 0x18000
    .word   0x07000000, 0x400
