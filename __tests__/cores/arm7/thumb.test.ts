// Expected values are from the ARM7TDMI data sheet, and from GBATEK for what that leaves open.
import { CODE, DATA, FlatMachine, SYSTEM } from './flat';

const CARRY = 0x20000000 | SYSTEM;
const NOP = 0x46c0; /* mov r8, r8 */

// prettier-ignore
test.each([
  ['lsls r0, r1, #4', 0x0108, { r1: 0x18000001 }, { r0: 0x80000010, flags: 'NC' }],
  ['lsrs r0, r1, #32', 0x0808, { r1: 0x80000000 }, { r0: 0, flags: 'ZC' }],
  ['asrs r0, r1', 0x4108, { r0: 0x80000000, r1: 200 }, { r0: 0xffffffff, flags: 'NC' }],
  ['rors r0, r1', 0x41c8, { r0: 3, r1: 1 }, { r0: 0x80000001, flags: 'NC' }],
  ['subs r0, r1, #1', 0x1e48, {}, { r0: 0xffffffff, flags: 'N' }],
  ['adds r3, #200', 0x33c8, { r3: -200 }, { r3: 0, flags: 'ZC' }],
  ['movs r0, #0', 0x2000, { cpsr: CARRY }, { flags: 'ZC' }],
  ['sbcs r0, r1', 0x4188, { r0: 5, r1: 2 }, { r0: 2, flags: 'C' }],
  ['negs r0, r1', 0x4248, { r1: 0x80000000 }, { r0: 0x80000000, flags: 'NV' }],
  ['muls r0, r1', 0x4348, { r0: 6, r1: 7 }, { r0: 42 }],
  ['add r8, r1', 0x4488, { r8: -1, r1: 1 }, { r8: 0, flags: '' }],
  ['cmp r8, r1', 0x4588, { r8: 1, r1: 1 }, { flags: 'ZC' }],
  ['mov r0, pc', 0x4678, {}, { r0: CODE + 4 }],
  ['mov pc, r0', 0x4687, { r0: 0x3000 }, { next: 0x3000, cpsr: 0x3f }],
  ['bx pc', 0x4778, {}, { next: CODE + 4, cpsr: SYSTEM }],
  ['ldrsh r0, [r1, r2]', 0x5e88, { r1: DATA, r2: 2 }, { r0: 0xffff8382 }],
  ['ldrb r0, [r1, #31]', 0x7fc8, { r1: DATA }, { r0: 0x9f }],
  ['strh r0, [r1, #2]', 0x8048, { r0: 0x12345, r1: DATA }, { '[0]': 0x23458180 }],
  ['ldr r0, [sp, #8]', 0x9802, { r13: DATA }, { r0: 0x8b8a8988 }],
  ['sub sp, #508', 0xb0ff, { r13: DATA }, { r13: DATA - 508 }],
  ['push {r0, lr}', 0xb501, { r0: 1, r13: DATA, r14: 2 }, { r13: DATA - 8, '[-8]': 1, '[-4]': 2 }],
  ['pop {pc}', 0xbd00, { r13: DATA }, { r13: DATA + 4, next: 0x83828180 | 0, cpsr: 0x3f }],
  ['push {}', 0xb400, { r13: DATA + 0x40 }, { r13: DATA, '[0]': CODE + 6 }],
  ['bcs .-0x20', 0xd2ee, { cpsr: CARRY }, { next: CODE - 0x20 }],
  ['bcs .-0x20', 0xd2ee, {}, { next: CODE + 2 }],
  ['swi 1', 0xdf01, {}, { next: 8, cpsr: 0x93, spsr: 0x3f, r14: CODE + 2 }],
  ['undefined', 0xde00, {}, { next: 4, cpsr: 0x9b, r14: CODE + 2 }],
])('%s (case %#)', (_, opcode, before, after) => {
  expect(new FlatMachine(true, [opcode], before).step().state).toMatchObject(after);
});

test('an address from pc is rounded down to a word', () => {
  expect(new FlatMachine(true, [NOP, 0xa002 /* add r0, pc, #8 */]).step(2).state.r0).toBe(CODE + 12);
});

test('BL is two instructions, of which the first leaves half of the offset in lr', () => {
  const machine = new FlatMachine(true, [0xf001, 0xf802]);
  expect(machine.step().state).toMatchObject({ r14: CODE + 0x1004 });
  expect(machine.step().state).toMatchObject({ next: CODE + 0x1008, r14: CODE + 5 });
});

test('each condition holds for the flags that the manual gives', () => {
  for (let flags = 0; flags < 16; flags++) {
    const [n, z, c, v] = [8, 4, 2, 1].map((bit) => (flags & bit) !== 0);
    const expected = [z, c, n, v, c && !z, n === v, !z && n === v].flatMap((holds) => [holds, !holds]);
    const taken = expected.map((_, condition) => {
      const machine = new FlatMachine(true, [0xd010 | (condition << 8)], { cpsr: (flags << 28) | SYSTEM });
      return machine.step().state.next !== CODE + 2;
    });
    expect(taken).toEqual(expected);
  }
});
