import { CODE, DATA, Flat, HOLE } from './flat';

const [SR, CAUSE, DCIC] = [12, 13, 7];

test.each([
  ['lw v0, 2(a0)', 4, DATA + 2],
  ['lh v0, 1(a0)', 4, DATA + 1],
  ['sw v0, 1(a0)', 5, DATA + 1],
  [`lw v0, ${HOLE}(zero)`, 7, 0],
  [`sb v0, ${HOLE}(zero)`, 7, 0],
  ['syscall', 8, 0],
  ['break', 9, 0],
  ['.word 0x70000002', 10, 0],
  ['.word 0x00000001', 10, 0],
  ['mfc0 v0, 0', 10, 0],
  ['.word 0x42000002', 10, 0],
  ['mfc2 v0, 0', 11, 0],
  ['lwc2 0, 0(a0)', 11, 0],
  ['addi v0, a1, 1', 12, 0],
])('%s raises exception %d', (source, code, badVaddr) => {
  const flat = new Flat(`nop; ${source}`, { a0: DATA, a1: 0x7fffffff, v0: 9 }).run();
  expect(flat.exception).toBe(code);
  expect(flat.cpu.cop0).toMatchObject({ epc: CODE + 4, badVaddr });
  expect(flat.get('v0')).toBe(9);
});

test('a bad jump fails at its target', () => {
  const misaligned = new Flat('jr a0; nop', { a0: DATA + 1 }).run();
  expect([misaligned.exception, misaligned.cpu.cop0.epc, misaligned.cpu.cop0.badVaddr]).toEqual([
    4,
    DATA + 1,
    DATA + 1,
  ]);
  const unmapped = new Flat('jr a0; nop', { a0: HOLE }).run();
  expect([unmapped.exception, unmapped.cpu.cop0.epc]).toEqual([6, HOLE]);
});

test('in a delay slot, EPC is the branch and CAUSE tells whether it is taken', () => {
  const taken = new Flat('b end; syscall; nop').run();
  expect(taken.cpu.cop0).toMatchObject({ epc: CODE, cause: 0xc0000020 | 0, target: taken.labels.end });
  expect(new Flat('bnez zero, end; syscall; nop').run().cpu.cop0).toMatchObject({ epc: CODE, cause: 0x80000020 | 0 });
});

test('CAUSE names the unusable coprocessor', () => {
  expect(new Flat('cop2 1').run().cpu.cop0.cause).toBe(0x2000002c);
});

test('an exception pushes the mode bits, and RFE pops all but the oldest', () => {
  expect(new Flat(`mtc0 t0, ${SR}; syscall`, { t0: 0b110101 }).run().cpu.cop0.sr).toBe(0b010100);
  expect(new Flat(`mtc0 t0, ${SR}; rfe`, { t0: 0b100100 }).run().cpu.cop0.sr).toBe(0b101001);
});

test('BEV moves the vector to the ROM', () => {
  expect(new Flat(`mtc0 t0, ${SR}; syscall`, { t0: 1 << 22 }).run().cpu.pc >>> 0).toBe(0xbfc00180);
});

test('user mode keeps kernel addresses and COP0 away', () => {
  const user = (source: string): Flat => new Flat(`mtc0 t0, ${SR}; ${source}`, { t0: 2, a0: 0x80000000 }).run();
  expect([user('lw v0, 0(a0)'), user('sw v0, 0(a0)'), user('mfc0 v0, 12')].map((flat) => flat.exception)).toEqual([
    4, 5, 11,
  ]);
});

test('an interrupt needs its mask bit and IEc, and software can only set its own two', () => {
  const after = (sr: number): Flat => new Flat(`mtc0 t0, ${CAUSE}; mtc0 t1, ${SR}`, { t0: -1, t1: sr }).run();
  expect([0x101, 0x201, 0x401, 0x300].map((sr) => after(sr).cpu.cop0.interruptPending)).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect(after(0).cpu.cop0.cause).toBe(0x300);
});

test('an interrupt on a GTE command comes after it, though EPC points at it', () => {
  const flat = new Flat('cop2 0x30');
  flat.cpu.cop0.sr = 1 << 30;
  flat.cpu.takeInterrupt();
  expect([flat.commands, flat.cpu.cop0.epc]).toEqual([[0x4a000030], CODE]);
});

describe('hardware breakpoints', () => {
  const watch = (dcic: number, source: string): Flat =>
    new Flat(`li t1, here; mtc0 t1, 3; mtc0 t2, 11; mtc0 a0, 5; mtc0 t2, 9; mtc0 t0, ${DCIC}; here: ${source}`, {
      t0: dcic,
      t2: -1,
      a0: DATA,
    }).run();

  test('one on code comes before the instruction', () => {
    const flat = watch(0xe1800000, 'addiu v0, zero, 1');
    expect([flat.cpu.pc >>> 0, flat.cpu.cop0.epc, flat.get('v0')]).toEqual([0x80000040, flat.labels.here, 0]);
  });

  test('one on writes comes after the store, and not for a load', () => {
    const flat = watch(0xca800000, 'lw v0, 0(a0); sw t2, 0(a0)');
    expect([flat.cpu.pc >>> 0, flat.cpu.cop0.epc]).toEqual([0x80000040, flat.labels.here + 4]);
    expect([flat.memory.readInt32LE(DATA), flat.cpu.cop0.read(DCIC) & 0x3f]).toEqual([-1, 0b010101]);
  });
});
