/*
 * Our own BIOS. What a program can see of the console's is kept: the addresses that an interrupt handler finds on its
 * stack, the opcodes that a read of the protected BIOS gives, the use of the stacks and the time that each call takes.
 * A function runs in System mode and may change r2, r11, r12 and lr, which the dispatcher restores.
 */
#include "macros.S"

    .syntax unified
    .arm
    .global _start
_start:
    b       hard_reset
    subs    pc, lr, #4
    b       dispatch
    subs    pc, lr, #4
    subs    pc, lr, #4
    b       receive_image
    b       interrupt
    subs    pc, lr, #4

spin:
    b       spin

    .org    0x128
interrupt:
    stmfd   sp!, {r0-r3, r12, lr}
    mov     r0, #IO
    adr     lr, 1f
    ldr     pc, [r0, #IRQ_HANDLER]
1:  ldmfd   sp!, {r0-r3, r12, lr}
    subs    pc, lr, #4

dispatch:
    stmfd   sp!, {r11, r12, lr}
    ldrb    r12, [lr, #-2]              @ On the BIOS's bus after an interrupt.
    mrs     r11, spsr
    stmfd   sp!, {r11}
    and     r11, r11, #NO_IRQ
    orr     r11, r11, #MODE_SYSTEM
    msr     cpsr_fc, r11
    stmfd   sp!, {r2, lr}
    adr     r11, functions
    ldr     r12, [r11, r12, lsl #2]
    adr     lr, call_return
    bx      r12
call_return:
    ldmfd   sp!, {r2, lr}
    pad     1
    msr     cpsr_c, #MODE_SVC | NO_IRQ | NO_FIQ
    ldmfd   sp!, {r11}
    msr     spsr_fc, r11
    ldmfd   sp!, {r11, r12, lr}
    movs    pc, lr
    .word   0
    .word   0xe3a02004                  @ On the BIOS's bus after a call.

    .org    0x1a0
halt:
    mov     r2, #0
    b       custom_halt
stop:
    mov     r2, #0x80
custom_halt:
    mov     r12, #IO
    strb    r2, [r12, #HALTCNT]
    bx      lr

functions:
    .word   soft_reset, register_ram_reset, halt, stop
    .word   intr_wait, vblank_intr_wait, on_host_0x06, on_host_0x07
    .word   on_host_0x08, on_host_0x09, on_host_0x0a, cpu_set
    .word   cpu_fast_set, checksum, bg_affine_set, obj_affine_set
    .word   bit_unpack, lz77_wram, lz77_vram, huffman
    .word   run_length_wram, run_length_vram, diff8_wram, diff8_vram
    .word   diff16, sound_bias, on_host_0x1a, on_host_0x1b
    .word   on_host_0x1c, on_host_0x1d, on_host_0x1e, on_host_0x1f
    .word   on_host_0x20, on_host_0x21, on_host_0x22, on_host_0x23
    .word   on_host_0x24, multiboot, hard_reset, custom_halt
    .word   on_host_0x28, sound_dma_on, on_host_0x2a

.macro on_host calls:vararg
    .irp    call, \calls
on_host_\call:
    host    \call
    b       delay
    .endr
.endm
    on_host 0x06, 0x07, 0x08, 0x09, 0x0a, 0x1a, 0x1b, 0x1c, 0x1d, 0x1e
    on_host 0x1f, 0x20, 0x21, 0x22, 0x23, 0x24, 0x28, 0x2a

/* The host leaves the cycles that it owes in r12. Spending them here lets interrupts in. Takes r12 + 8 cycles. */
delay:
    subs    r12, r12, #4
    bcs     delay
    sub     pc, pc, r12, lsl #2         @ Into the padding, by what is left over.
    pad     5
    bx      lr

/* Moves the wanted flags (r1) that the interrupt handler has set to r0, with interrupts off meanwhile. Z if none. */
.macro take_flags
    strb    r3, [r12, #IME]
    ldrh    r2, [r12, #IRQ_FLAGS]
    ands    r0, r2, r1
    bic     r2, r2, r1
    strhne  r2, [r12, #IRQ_FLAGS]
    strb    r4, [r12, #IME]
.endm

vblank_intr_wait:
    mov     r0, #1
    mov     r1, #1
intr_wait:
    stmfd   sp!, {r4, r5}
    mov     r12, #IO
    mov     r3, #0
    mov     r4, #1
    cmp     r0, #0
    beq     2f
    pad     2
    take_flags                          @ The old ones are thrown away.
    pad     3
1:  strb    r3, [r12, #HALTCNT]
2:  pad     4
    take_flags
    pad     3
    beq     1b
    ldmfd   sp!, {r4, r5}
    bx      lr

/* Moves the level a step at a time, which is what keeps the speaker from clicking. */
sound_bias:
    cmp     r0, #0
    movne   r0, #0x200
    mov     r3, #IO
1:  ldrh    r2, [r3, #SOUNDBIAS]
    bic     r1, r2, #0xfc00
    bic     r1, r1, #1
    pad     11
    cmp     r1, r0
    bxeq    lr
    addlo   r2, r2, #2
    subhi   r2, r2, #2
    strh    r2, [r3, #SOUNDBIAS]
    mov     r12, #8
2:  subs    r12, r12, #1
    bpl     2b
    b       1b

sound_dma_on:
    mov     r0, #0xb600                 @ Enabled, by words, repeating, when the FIFO asks.
    mov     r1, #IO
    strh    r0, [r1, #DMA1CNT_H]
    strh    r0, [r1, #DMA2CNT_H]
    pad     3
    bx      lr

checksum:
    mov     r0, #0
    mov     r3, #0
1:  ldr     r2, [r3], #4
    add     r0, r0, r2
    pad     2
    cmp     r3, #0x4000
    blo     1b
    bx      lr

/* The host sets one matrix at a time, and moves r0 and r1 on. */
.macro for_each_matrix call, setup
    stmfd   sp!, {lr}
    pad     \setup
1:  subs    r2, r2, #1
    ldmfdlt sp!, {pc}
    host    \call
    bl      delay
    b       1b
.endm

bg_affine_set:
    for_each_matrix 0x0e, 18
obj_affine_set:
    for_each_matrix 0x0f, 10

/* The two ends of a multiboot transfer are in multiboot.c. */
multiboot:
    stmfd   sp!, {lr}
    bl      send_image
    ldmfd   sp!, {pc}

receive_image:
    bl      download
    mov     lr, #0x02000000
    add     lr, lr, #0xc0
    bx      lr

    .global spend, parent_is_normal, report_bad_header
spend:
    mov     r12, r0
    b       delay

parent_is_normal:
    host    PARENTS_MODE
    bx      lr

report_bad_header:
    host    BAD_HEADER
    bx      lr

#include "reset.S"
#include "copy.S"
#include "unpack.S"
#include "decompress.S"
