bit_unpack:
    stmfd   sp!, {r4-r10, lr}
    ldrh    r7, [r2]                    @ Bytes left.
    guard_source r7, 9f
    ldrb    r5, [r2, #2]                @ Bits in a unit of the source,
    ldrb    r6, [r2, #3]                @ and of the destination.
    ldr     r4, [r2, #4]
    mov     r9, r4, lsr #31             @ Whether zeros get the offset too.
    bic     r4, r4, #1 << 31
    mvn     r8, #0
    mvn     r8, r8, lsl r5
    mov     lr, #0                      @ The word being filled,
    mov     r3, #0                      @ and its bits so far.
    pad     24
1:  ldrb    r11, [r0], #1
    mov     r2, #8
    pad     7
2:  ands    r12, r11, r8
    cmpeq   r9, #0
    beq     3f
    add     r12, r12, r4
    pad     3
3:  orr     lr, lr, r12, lsl r3
    mov     r11, r11, lsr r5
    add     r3, r3, r6
    pad     4
    cmp     r3, #32
    blt     4f
    str     lr, [r1], #4
    mov     lr, #0
    mov     r3, #0
4:  subs    r2, r2, r5
    bgt     2b
    subs    r7, r7, #1
    bgt     1b
9:  ldmfd   sp!, {r4-r10, pc}

/* Adds up r2 bytes of differences, each of `size` bytes. */
.macro unfilter load, store, size
    read_header 9f
    mov     r3, #0
    pad     22
1:  \load   r12, [r0], #\size
    add     r3, r3, r12
    \store  r3, [r1], #\size
    pad     3
    subs    r2, r2, #\size
    bgt     1b
9:  bx      lr
.endm

diff8_wram:
    unfilter ldrb, strb, 1
diff16:
    unfilter ldrh, strh, 2

/* Video memory takes no bytes, so they are paired in r3 until r11 says that the second has come. */
.macro put_in_pairs byte
    orr     r3, r3, \byte, lsl r11
    eors    r11, r11, #8
    strheq  r3, [r1], #2
    moveq   r3, #0
.endm

diff8_vram:
    stmfd   sp!, {lr}
    read_header 9f
    mov     lr, #0
    mov     r3, #0
    mov     r11, #0
    pad     18
1:  ldrb    r12, [r0], #1
    add     lr, lr, r12
    and     lr, lr, #0xff
    put_in_pairs lr
    pad     5
    subs    r2, r2, #1
    bgt     1b
9:  ldmfd   sp!, {pc}
