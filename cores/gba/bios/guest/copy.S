/* r2 of CpuSet and CpuFastSet: a count in the low 21 bits, and these. */
#define FILL          (1 << 24)
#define WORDS         (1 << 26)

/* Words move r0 and r1 on; halfwords leave them as they were. */
cpu_set:
    stmfd   sp!, {r4, r5, lr}
    mov     r4, r2, lsl #11
    mov     r4, r4, lsr #9
    guard_source r4, 9f
    pad     16
    tst     r2, #WORDS
    beq     4f
    add     r4, r1, r4
    tst     r2, #FILL
    beq     2f
    ldmia   r0!, {r3}
1:  pad     1
    stmia   r1!, {r3}
    cmp     r1, r4
    bne     1b
    b       8f

2:  pad     1
    ldmia   r0!, {r3}
    stmia   r1!, {r3}
    cmp     r1, r4
    bne     2b
    b       8f

4:  mov     r5, #0
    tst     r2, #FILL
    beq     6f
    ldrh    r3, [r0]
5:  pad     1
    strh    r3, [r1, r5]
    add     r5, r5, #2
    cmp     r4, r5, lsl #1
    bne     5b
    b       8f

6:  pad     1
    ldrh    r3, [r0, r5]
    strh    r3, [r1, r5]
    add     r5, r5, #2
    cmp     r4, r5, lsl #1
    bne     6b
    pad     3
8:  pad     3
9:  ldmfd   sp!, {r4, r5, lr}
    mov     r3, lr
    bx      lr

cpu_fast_set:
    stmfd   sp!, {r4-r10, lr}
    mov     r11, r2
    mov     r2, r2, lsl #11
    mov     r2, r2, lsr #9
    guard_source r2, 9f
    pad     10
    tst     r11, #FILL
    bne     fast_fill
    add     r10, r1, r2
1:  ldmia   r0!, {r2-r9}
    stmia   r1!, {r2-r9}
    cmp     r1, r10
    blo     1b
    b       8f

/* r2 bytes at r1, with the word at r0. */
fast_fill:
    add     r10, r1, r2
    ldr     r2, [r0]
    .irp    copy, r3, r4, r5, r6, r7, r8, r9
    mov     \copy, r2
    .endr
2:  stmia   r1!, {r2-r9}
    cmp     r1, r10
    blo     2b
    pad     1
8:  pad     2
9:  ldmfd   sp!, {r4-r10, lr}
    bx      lr
