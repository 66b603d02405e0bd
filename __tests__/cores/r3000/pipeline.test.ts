import { DATA, Flat } from './flat';

function withData(source: string, registers: Record<string, number> = {}): Flat {
  const flat = new Flat(source, { a0: DATA, t0: -1, ...registers });
  flat.memory.set([0xd1, 0xc1, 0xb1, 0xa1, 0xd2, 0xc2, 0xb2, 0xa2], DATA);
  return flat.run();
}

describe('the load delay slot', () => {
  test.each([
    ['lw t0, 0(a0); nop; move v0, t0', 0xa1b1c1d1, false],
    ['lw t0, 0(a0); move v0, t0', 0xffffffff, true],
    ['lw t0, 0(a0); lw t0, 4(a0); move v0, t0', 0xffffffff, true],
    ['lw t0, 0(a0); lw t0, 4(a0); nop; move v0, t0', 0xa2b2c2d2, false],
    ['lw t0, 0(a0); addiu t0, zero, 5; move v0, t0', 5, false],
    ['lw t0, 0(a0); addiu t0, t0, 5; move v0, t0', 4, true],
    ['lwl t0, 4(a0); lwr t0, 1(a0); nop; move v0, t0', 0xd2a1b1c1, false],
    ['lwr t0, 2(a0); nop; move v0, t0', 0xffffa1b1, false],
    ['lwl t0, 1(a0); nop; move v0, t0', 0xc1d1ffff, false],
    ['b next; lw t0, 0(a0); nop; next: move v0, t0', 0xffffffff, true],
    ['mfc0 t0, 15; move v0, t0', 0xffffffff, true],
    ['mfc0 t0, 15; nop; move v0, t0', 2, false],
    ['lb v0, 0(a0)', 0xffffffd1, false],
    ['lbu v0, 0(a0)', 0xd1, false],
    ['lh v0, 2(a0)', 0xffffa1b1, false],
    ['lhu v0, 2(a0)', 0xa1b1, false],
  ])('%s', (source, value, isHazard) => {
    const flat = withData(source);
    expect(flat.get('v0') >>> 0).toBe(value);
    expect(flat.mistakes).toEqual(isHazard ? ['load-delay-hazard'] : []);
  });

  test('an interrupt in the slot lets the load land', () => {
    const flat = new Flat('lw t0, 0(a0); move v0, t0', { a0: DATA, t0: -1 });
    flat.cpu.step();
    flat.cpu.takeInterrupt();
    flat.cpu.jump(flat.cpu.cop0.epc);
    expect(flat.run().get('v0')).toBe(0);
  });
});

test.each([
  ['swl t0, 0(a0)', 0xa1b1c111],
  ['swl t0, 2(a0)', 0xa1112233],
  ['swr t0, 1(a0)', 0x223344d1],
  ['swr t0, 3(a0)', 0x44b1c1d1],
  ['sb t0, 1(a0)', 0xa1b144d1],
  ['sh t0, 2(a0)', 0x3344c1d1],
])('%s stores only its bytes', (source, expected) => {
  expect(withData(source, { t0: 0x11223344 }).memory.readUInt32LE(DATA)).toBe(expected);
});

describe('branches', () => {
  test.each([
    ['beq a1, zero,', [0]],
    ['bne a1, zero,', [-1, 1]],
    ['blez a1,', [-1, 0]],
    ['bgtz a1,', [1]],
    ['bltz a1,', [-1]],
    ['bgez a1,', [0, 1]],
    ['bltzal a1,', [-1]],
    ['bgezal a1,', [0, 1]],
  ])('%s is taken for %j, and its slot runs either way', (branch, takenFor) => {
    for (const a1 of [-1, 0, 1]) {
      const flat = new Flat(`${branch} end; addiu v0, v0, 1; back: addiu v0, v0, 2`, { a1 }).run();
      expect(flat.get('v0')).toBe(takenFor.includes(a1) ? 1 : 3);
      expect(flat.get('ra')).toBe(branch.includes('al') ? flat.labels.back : 0);
    }
  });

  test('a link does not change the comparison or the target that reads the same register', () => {
    expect(new Flat('bltzal ra, end; nop; addiu v0, zero, 1', { ra: -1 }).run().get('v0')).toBe(0);
    expect(new Flat('li t0, end; jalr t0, t0; nop; addiu v0, zero, 1').run().get('v0')).toBe(0);
  });

  test('a jump in a delay slot runs one instruction at the first target', () => {
    const flat = new Flat('j first; j end; addiu v0, v0, 1; first: addiu v0, v0, 2; addiu v0, v0, 4').run();
    expect(flat.get('v0')).toBe(2);
  });
});

test('the GTE holds up a read and the next command, but not a write', () => {
  const time = (source: string): number =>
    new Flat(`mtc0 t0, 12; cop2 1; ${source}`, { t0: 1 << 30 }).run().clock.now - 2;
  expect([time('mfc2 v0, 1'), time('nop; cfc2 v0, 1'), time('cop2 1'), time('mtc2 v0, 1')]).toEqual([11, 11, 11, 1]);
});

test('a move from the GTE sees a write only after two more cycles', () => {
  const after = (gap: string): number =>
    new Flat(`mtc0 t0, 12; mtc2 t1, 25; ${gap}; mfc2 v0, 25`, { t0: 1 << 30, t1: 5 }).run().get('v0');
  expect(['', 'nop', 'nop; nop'].map(after)).toEqual([0, 0, 5]);
});

test('only a sum that takes sp across the limit is a stack overflow', () => {
  const mistakes = (source: string): string[] => {
    const flat = new Flat(source, { sp: 0x3010, t0: 0x20, t1: 0x100 });
    flat.cpu.stackLimit = 0x3000;
    return flat.run().mistakes;
  };
  expect(mistakes('addiu sp, sp, -0x10')).toEqual([]);
  expect(mistakes('addiu sp, sp, -0x14; addiu sp, sp, -8')).toEqual(['stack-overflow']);
  expect(mistakes('subu sp, sp, t0')).toEqual(['stack-overflow']);
  expect(mistakes('move sp, t1; addiu sp, sp, -8')).toEqual([]);
});
