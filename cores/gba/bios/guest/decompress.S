/*
 * r0 is the stream, r1 the destination and r2 the bytes left. As on the console, a run is written whole even if it
 * passes the end, and the versions for video memory never write an odd last byte.
 */

/* r6 is where the output began. A block is a byte, or r5 bytes from r4 bytes back. */
.macro lz77 literal, copy, setup
    stmfd   sp!, {r4-r7, lr}
    read_header 9f
    mov     r6, r1
    mov     r3, #0
    mov     r11, #0
    pad     \setup
1:  ldrb    lr, [r0], #1
    mov     r7, #8
    pad     5
2:  tst     lr, #0x80
    bne     3f
    ldrb    r12, [r0], #1
    \literal
    sub     r2, r2, #1
    b       5f

3:  ldrb    r5, [r0], #1
    ldrb    r4, [r0], #1
    and     r12, r5, #15
    orr     r4, r4, r12, lsl #8
    add     r4, r4, #1
    mov     r5, r5, lsr #4
    add     r5, r5, #3
    sub     r2, r2, r5
    sub     r12, r1, r6
    pad     1
    \copy

5:  mov     lr, lr, lsl #1
    cmp     r2, #0
    ble     8f
    subs    r7, r7, #1
    bgt     2b
    b       1b

8:  host    BAD_LENGTH, lt
9:  ldmfd   sp!, {r4-r7, pc}
.endm

.macro wram_literal
    strb    r12, [r1], #1
.endm

.macro wram_copy
    cmp     r12, r4
    host    BAD_REFERENCE, lo
4:  ldrb    r12, [r1, -r4]
    strb    r12, [r1], #1
    subs    r5, r5, #1
    bgt     4b
.endm

.macro vram_literal
    put_in_pairs r12
.endm

/* The byte just before may be still waiting for its partner, so a distance of one reads what memory held. */
.macro vram_copy
    add     r12, r12, r11, lsr #3
    cmp     r12, r4
    host    BAD_REFERENCE, lo
    cmp     r4, #1
    host    BAD_DISTANCE, eq
4:  add     r12, r1, r11, lsr #3
    ldrb    r12, [r12, -r4]
    put_in_pairs r12
    pad     9
    subs    r5, r5, #1
    bgt     4b
.endm

lz77_wram:
    lz77    wram_literal, wram_copy, 8
lz77_vram:
    lz77    vram_literal, vram_copy, 18

/* A block is up to 128 bytes as they are, or one byte up to 130 times. Each number is padding. */
.macro run_length put, setup, literal_block, literal_byte, run_block, run_byte
    stmfd   sp!, {lr}
    read_header 9f
    mov     r3, #0
    mov     r11, #0
    pad     \setup
1:  ldrb    lr, [r0], #1
    cmp     lr, #0x80
    bhs     3f
    add     lr, lr, #1
    sub     r2, r2, lr
    pad     \literal_block
2:  ldrb    r12, [r0], #1
    \put
    pad     \literal_byte
    subs    lr, lr, #1
    bgt     2b
    b       5f

3:  sub     lr, lr, #0x80 - 3
    sub     r2, r2, lr
    ldrb    r12, [r0], #1
    pad     \run_block
4:  \put
    pad     \run_byte
    subs    lr, lr, #1
    bgt     4b
5:  cmp     r2, #0
    bgt     1b
    host    BAD_LENGTH, lt
9:  ldmfd   sp!, {pc}
.endm

run_length_wram:
    run_length wram_literal, 18, 0, 2, 6, 1
run_length_vram:
    run_length vram_literal, 11, 5, 6, 10, 6

#define NODE_OFFSET   0x3f
#define FIRST_IS_LEAF 0x80

/* r7 is the root, r9 the node and r10 the tree's end; r3 gathers a word, of which lr bits are missing. */
huffman:
    stmfd   sp!, {r4-r10, lr}
    ldrb    r4, [r0]
    and     r4, r4, #15                 @ Bits in a symbol.
    rsb     r6, r4, #32
    read_header 9f
    add     r7, r0, #1
    ldrb    r10, [r0]
    add     r0, r7, r10, lsl #1
    add     r0, r0, #1
    mov     r10, r0
    mov     r9, r7
    mov     lr, #32
    pad     22
1:  ldr     r5, [r0], #4
    mov     r8, #32
    pad     5
2:  ldrb    r11, [r9]
    and     r12, r11, #NODE_OFFSET
    bic     r9, r9, #1
    add     r9, r9, r12, lsl #1
    movs    r5, r5, lsl #1
    adc     r9, r9, #2
    movcs   r11, r11, lsl #1
    cmp     r9, r10
    host    BAD_TREE, hs
    pad     6
    tst     r11, #FIRST_IS_LEAF
    beq     3f
    ldrb    r12, [r9]
    mov     r3, r3, lsr r4
    orr     r3, r3, r12, lsl r6
    mov     r9, r7
    pad     5
    subs    lr, lr, r4
    strle   r3, [r1], #4
    movle   lr, #32
    suble   r2, r2, #4
3:  cmp     r2, #0
    ble     9f
    subs    r8, r8, #1
    bgt     2b
    b       1b

9:  ldmfd   sp!, {r4-r10, pc}
