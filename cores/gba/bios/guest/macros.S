#define IO            0x04000000
#define SOUNDBIAS     0x088
#define DMA1CNT_H     0x0c6
#define DMA2CNT_H     0x0d2
#define TM0CNT        0x100
#define IME           0x208
#define HALTCNT       0x301

/* The BIOS's variables end IWRAM, whose last mirror lies just below IO. */
#define IRQ_HANDLER   -4
#define RESET_TO_RAM  -6
#define IRQ_FLAGS     -8

#define MODE_IRQ      0x12
#define MODE_SVC      0x13
#define MODE_SYSTEM   0x1f
#define NO_IRQ        0x80
#define NO_FIQ        0x40

/* Inside the BIOS, `swi` is one cycle's request to the host: see calls.ts. A call's own number asks for that call. */
#define BAD_REFERENCE 0x80
#define BAD_DISTANCE  0x81
#define BAD_TREE      0x82
#define BAD_LENGTH    0x83
#define PARENTS_MODE  0x85
#define BAD_HEADER    0x86

.macro host service, when=al
    swi\when #(\service) << 16
.endm

/* Takes the cycles that the console's own routine takes at this point and ours does not need. */
.macro pad cycles
    .rept   \cycles
    nop
    .endr
.endm

/* The console's BIOS will not read itself: a source that starts or ends below 0x02000000 is refused. Five cycles. */
.macro guard_source bytes, refused
    movs    r12, \bytes
    addne   r12, r0, r12
    tstne   r12, #0x0e000000
    tstne   r0, #0x0e000000
    beq     \refused
.endm

/* Takes a stream's header from r0, and leaves its unpacked size in r2. */
.macro read_header refused
    ldmia   r0!, {r2}
    mov     r2, r2, lsr #8
    guard_source r2, \refused
.endm
