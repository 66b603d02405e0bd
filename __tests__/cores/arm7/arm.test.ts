// Expected values are from the ARM7TDMI data sheet, and from GBATEK for what that leaves open.
import { CODE, DATA, FlatMachine, SYSTEM } from './flat';

const CARRY = 0x20000000 | SYSTEM;
const FIQ = 0x11;

describe('one ARM instruction', () => {
  // prettier-ignore
  test.each([
    ['adds r0, r1, r2', 0xe0910002, { r1: 0x7fffffff, r2: 1 }, { r0: 0x80000000, flags: 'NV' }],
    ['adds r0, r1, r2', 0xe0910002, { r1: -1, r2: 1 }, { r0: 0, flags: 'ZC' }],
    ['adcs r0, r1, r2', 0xe0b10002, { r1: -1, r2: -1, cpsr: CARRY }, { r0: 0xffffffff, flags: 'NC' }],
    ['subs r0, r1, r2', 0xe0510002, { r1: 0x80000000, r2: 1 }, { r0: 0x7fffffff, flags: 'CV' }],
    ['sbcs r0, r1, r2', 0xe0d10002, { r1: 5, r2: 5 }, { r0: 0xffffffff, flags: 'N' }],
    ['rsc r0, r1, #10', 0xe2e1000a, { r1: 3 }, { r0: 6, flags: '' }],
    ['bics r0, r1, #0xff000000', 0xe3d104ff, { r1: -1 }, { r0: 0x00ffffff, flags: 'C' }],
    ['mov r0, #0xff000000', 0xe3a004ff, {}, { r0: 0xff000000, flags: '' }],
    ['movs r0, r1, lsr #32', 0xe1b00021, { r1: 0x80000000 }, { r0: 0, flags: 'ZC' }],
    ['movs r0, r1, asr #32', 0xe1b00041, { r1: 0x80000000 }, { r0: 0xffffffff, flags: 'NC' }],
    ['movs r0, r1, rrx', 0xe1b00061, { r1: 2, cpsr: CARRY }, { r0: 0x80000001, flags: 'N' }],
    ['movs r0, r1, lsl r2', 0xe1b00211, { r1: 1, r2: 32 }, { r0: 0, flags: 'ZC' }],
    ['movs r0, r1, lsl r2', 0xe1b00211, { r1: 1, r2: 33 }, { r0: 0, flags: 'Z' }],
    ['movs r0, r1, lsl r2', 0xe1b00211, { r1: 1, r2: 256, cpsr: CARRY }, { r0: 1, flags: 'C' }],
    ['movs r0, r1, ror r2', 0xe1b00271, { r1: 0x80000000, r2: 64 }, { r0: 0x80000000, flags: 'NC' }],
    ['adc r0, r1, r2, lsr #1', 0xe0a100a2, { r1: 1, r2: 1 }, { r0: 1 }],
    ['moveq r0, #1', 0x03a00001, {}, { r0: 0 }],
    ['mov r0, pc', 0xe1a0000f, {}, { r0: CODE + 8 }],
    ['add r0, pc, r1, lsl r1', 0xe08f0111, {}, { r0: CODE + 12 }],
    ['mla r0, r1, r2, r3', 0xe0203291, { r1: -3, r2: 7, r3: 1 }, { r0: 0xffffffec }],
    ['umlal r0, r1, r2, r3', 0xe0a10392, { r0: -1, r1: 1, r2: -1, r3: -1 }, { r0: 0, r1: 0 }],
    ['smull r0, r1, r2, r3', 0xe0c10392, { r2: 0x80000000, r3: 3 }, { r0: 0x80000000, r1: 0xfffffffe }],

    ['ldr r0, [r1, #1]', 0xe5910001, { r1: DATA }, { r0: 0x80838281 }],
    ['ldrh r0, [r1, #1]', 0xe1d100b1, { r1: DATA }, { r0: 0x80000081 }],
    ['ldrsh r0, [r1, #1]', 0xe1d100f1, { r1: DATA }, { r0: 0xffffff81 }],
    ['ldrsh r0, [r1], #-2', 0xe05100f2, { r1: DATA }, { r0: 0xffff8180, r1: DATA - 2 }],
    ['ldrsb r0, [r1, r2]!', 0xe1b100d2, { r1: DATA, r2: 3 }, { r0: 0xffffff83, r1: DATA + 3 }],
    ['ldr r1, [r1, #4]!', 0xe5b11004, { r1: DATA }, { r1: 0x87868584 }],
    ['str r1, [r1, #4]!', 0xe5a11004, { r1: DATA }, { r1: DATA + 4, '[4]': DATA }],
    ['str pc, [r1, #3]', 0xe581f003, { r1: DATA }, { '[0]': CODE + 12 }],
    ['swp r0, r0, [r1]', 0xe1010090, { r0: 5, r1: DATA + 2 }, { r0: 0x81808382, '[0]': 5 }],
    ['ldmib r0!, {r1, r2}', 0xe9b00006, { r0: DATA + 1 }, { r0: DATA + 9, r1: 0x87868584, r2: 0x8b8a8988 }],
    ['ldmia r0!, {r0, r1}', 0xe8b00003, { r0: DATA }, { r0: 0x83828180 }],
    ['stmia r0!, {r0, r1}', 0xe8a00003, { r0: DATA }, { '[0]': DATA }],
    ['stmdb r1!, {r0, r1}', 0xe9210003, { r0: 7, r1: DATA }, { '[-8]': 7, '[-4]': DATA - 8 }],
    ['str r0, [pc, #4]!', 0xe5af0004, {}, { next: CODE + 12 }],
    ['ldrh r0, [pc, #4]!', 0xe1ff00b4, {}, { next: CODE + 16 }],
    ['stmia r0!, {}', 0xe8a00000, { r0: DATA }, { r0: DATA + 0x40, '[0]': CODE + 12 }],

    ['bl .+0x100', 0xeb00003e, {}, { next: CODE + 0x100, r14: CODE + 4 }],
    ['bx r0', 0xe12fff10, { r0: 0x3001 }, { next: 0x3000, cpsr: 0x3f }],
    ['mov pc, r0', 0xe1a0f000, { r0: 0x3003 }, { next: 0x3000, cpsr: SYSTEM }],
    ['swi 5', 0xef000005, { cpsr: CARRY }, { next: 8, cpsr: 0x20000093, spsr: CARRY, r14: CODE + 4 }],
    ['mcr p1, 0, r0, c0, c0', 0xee000110, {}, { next: 4, cpsr: 0x9b, spsr: SYSTEM, r14: CODE + 4 }],
    ['msr cpsr_fc, r0', 0xe129f000, { r0: 0xf00000d3, cpsr: 0x10 }, { cpsr: 0xf0000010 }],
    ['msr cpsr_c, #3', 0xe321f003, {}, { cpsr: 0x13 }],
    ['mrs r0, spsr', 0xe14f0000, { cpsr: CARRY }, { r0: CARRY }],
  ])('%s (case %#)', (_, opcode, before, after) => {
    expect(new FlatMachine(false, [opcode], before).step().state).toMatchObject(after);
  });

  // Each begins with the fetch that the instruction's first cycle makes.
  // prettier-ignore
  test.each([
    ['add r0, r0, r0', 0xe0800000, {}, 'S'],
    ['add r0, r0, r0, lsl r0', 0xe0800010, {}, 'SI'],
    ['b .', 0xeafffffe, {}, 'SNS'],
    ['ldr r0, [r1]', 0xe5910000, {}, 'SNI'],
    ['ldr pc, [r1]', 0xe591f000, {}, 'SNINS'],
    ['str r0, [r1]', 0xe5810000, {}, 'SN'],
    ['ldmia r0, {r1-r3}', 0xe890000e, {}, 'SNSSI'],
    ['swp r0, r1, [r2]', 0xe1020091, {}, 'SNNI'],
    ['mul r0, r1, r2', 0xe0000291, { r2: 0xff }, 'SI'],
    ['mul r0, r1, r2', 0xe0000291, { r2: -0x10000 }, 'SII'],
    ['mla r0, r1, r2, r3', 0xe0203291, { r2: 0x1000000 }, 'SIIIII'],
    ['smull r0, r3, r1, r2', 0xe0c30291, { r2: -1 }, 'SII'],
    ['umull r0, r3, r1, r2', 0xe0830291, { r2: -1 }, 'SIIIII'],
  ])('the cycles of %s (case %#)', (_, opcode, before, cycles) => {
    expect(new FlatMachine(false, [opcode], before).step().cycles).toBe(cycles);
  });
});

test('FIQ mode has its own r8 to r14, and IRQ mode its own r13 and r14', () => {
  const code = [
    0xe321f011 /* msr cpsr_c, #0x11 */, 0xe3a08001 /* mov r8, #1 */, 0xe321f012 /* msr cpsr_c, #0x12 */,
    0xe321f011 /* msr cpsr_c, #0x11 */,
  ];
  const machine = new FlatMachine(false, code, { r7: 7, r8: 8, r13: 13 });
  expect(machine.step(2).state).toMatchObject({ r7: 7, r8: 1, r13: 0 });
  expect(machine.step().state).toMatchObject({ r8: 8, r13: 0 });
  expect(machine.step().state).toMatchObject({ r8: 1 });
});

test('subs pc, lr, #4 undoes an interrupt of Thumb code', () => {
  const machine = new FlatMachine(true, [], { cpsr: CARRY, r14: 14 });
  machine.memory.writeUInt32LE(0xe25ef004 /* subs pc, lr, #4 */, 0x18);
  machine.cpu.interrupt();
  expect(machine.state).toMatchObject({ next: 0x18, cpsr: 0x20000092, r14: CODE + 4 });
  expect(machine.step().state).toMatchObject({ next: CODE, cpsr: CARRY | 0x20, r14: 14 });
});

test('the two opcodes in the pipeline run even if they are overwritten', () => {
  const code = [
    0xe880000e /* stmia r0, {r1-r3} */, 0xe2844001 /* add r4, r4, #1 */, 0xe2844002 /* add r4, r4, #2 */,
    0xe2844004 /* add r4, r4, #4 */,
  ];
  expect(new FlatMachine(false, code, { r0: CODE + 4 }).step(4).state.r4).toBe(3);
});

// Seen on hardware by the LDM tests of alyosha-tas/gba-tests.
describe('after an LDM to the user bank', () => {
  const after = (opcode: number) =>
    new FlatMachine(false, [0xe8d00100 /* ldmia r0, {r8}^ */, opcode, 0xe1a02008 /* mov r2, r8 */], {
      cpsr: FIQ,
      r0: DATA,
      r8: 0x0f,
    }).step(3).state;

  test("a register read in the first cycle is the OR of both banks' copies", () => {
    expect(after(0xe1a01008 /* mov r1, r8 */)).toMatchObject({ r1: 0x8382818f, r2: 0x0f });
  });

  test('a register read in the second cycle is not', () => {
    expect(after(0xe5808000 /* str r8, [r0] */)).toMatchObject({ '[0]': 0x0f });
  });
});

test('only arithmetic that takes sp below the limit is a stack overflow', () => {
  const overflows = (opcode: number) => {
    const machine = new FlatMachine(false, [opcode], { r0: 0x100, r13: DATA + 4 });
    machine.cpu.stacks.setLimit(DATA);
    return machine.step().overflows;
  };
  expect(overflows(0xe92d0003 /* stmfd sp!, {r0, r1} */)).toEqual([DATA - 4]);
  expect(overflows(0xe04dd000 /* sub sp, sp, r0 */)).toEqual([DATA - 0xfc]);
  expect(overflows(0xe24dd004 /* sub sp, sp, #4 */)).toEqual([]);
  expect(overflows(0xe1a0d000 /* mov sp, r0 */)).toEqual([]);
});
