import { Bench, EWRAM, IWRAM, OAM, PALETTE, ROM, SPIN, SRAM, VRAM } from './bench';

const IO = 0x04000000;

const faultsOf = (opcode: number, address: number, value: number) =>
  new Bench([opcode, SPIN]).registers({ 0: value, 1: address }).run(100).faults;

// prettier-ignore
test.each([
  ['null-access', 'ldr r0, [r1]', 0xe5910000, 8, 0],
  ['null-access', 'strb r0, [r1]', 0xe5c10000, 0, 0],
  ['unmapped-access', 'ldr r0, [r1]', 0xe5910000, 0x01000000, 0],
  ['unmapped-access', 'str r0, [r1]', 0xe5810000, 0xfffffffc, 0],
  ['unmapped-access', 'ldrh r0, [r1]', 0xe1d100b0, ROM + 0x1000, 0],
  ['unmapped-access', 'str r0, [r1]', 0xe5810000, IO + 0xe0, 1],
  ['unmapped-access', 'ldr r0, [r1]', 0xe5910000, IO + 0x1000, 0],
  ['read-only-write', 'strh r0, [r1]', 0xe1c100b0, IO + 0x006, 0],
  ['read-only-write', 'strh r0, [r1]', 0xe1c100b0, IO + 0x130, 1],
  ['read-only-write', 'str r0, [r1]', 0xe5810000, ROM + 0x100, 1],
  ['write-only-read', 'ldrh r0, [r1]', 0xe1d100b0, IO + 0x010, 0],
  ['reserved-value', 'strh r0, [r1]', 0xe1c100b0, IO, 6],
  ['reserved-value', 'strh r0, [r1]', 0xe1c100b0, IO + 0x082, 3],
  ['reserved-value', 'strh r0, [r1]', 0xe1c100b0, IO + 0x0ba, 0xb000],
  ['reserved-value', 'strh r0, [r1]', 0xe1c100b0, IO + 0x0de, 0x9180],
  ['reserved-value', 'str r0, [r1]', 0xe5810000, IO + 0x800, 0x0f000020],
  ['unsupported', 'str r0, [r1]', 0xe5810000, IO + 0x800, 0x0d000021],
  ['unsupported', 'str r0, [r1]', 0xe5810000, IO + 0x800, 0x0d000000],
  ['byte-write-to-video', 'strb r0, [r1]', 0xe5c10000, VRAM, 1],
  ['byte-write-to-video', 'strb r0, [r1]', 0xe5c10000, PALETTE, 1],
  ['byte-write-to-video', 'strb r0, [r1]', 0xe5c10000, OAM, 1],
  ['misaligned-access', 'ldr r0, [r1]', 0xe5910000, IWRAM + 2, 0],
  ['misaligned-access', 'strh r0, [r1]', 0xe1c100b0, EWRAM + 1, 0],
  ['misaligned-access', 'stmia r1, {r0-r3}', 0xe881000f, EWRAM + 1, 0],
  ['bad-save-access', 'str r0, [r1]', 0xe5810000, SRAM, 1],
  ['bad-save-access', 'ldrh r0, [r1]', 0xe1d100b0, SRAM + 2, 0],
  ['bad-save-access', 'strb r0, [r1]', 0xe5c10000, SRAM + 0x8000, 1],
  ['bad-save-access', 'ldrb r0, [r1]', 0xe5d10000, SRAM + 0x10000, 0],
  ['mirrored-access', 'strh r0, [r1]', 0xe1c100b0, OAM + 0x400, 1],
  ['mirrored-access', 'strh r0, [r1]', 0xe1c100b0, PALETTE + 0x400, 1],
  ['mirrored-access', 'strh r0, [r1]', 0xe1c100b0, VRAM + 0x20000, 1],
])('%s: %s (case %#)', (kind, _, opcode, address, value) => {
  expect(faultsOf(opcode, address, value)).toEqual([{ kind, address, pc: ROM }]);
});

// prettier-ignore
test.each([
  ['a word over DISPSTAT and VCOUNT', 0xe5810000 /* str r0, [r1] */, IO + 0x004, 8],
  ['a word over IME and the gap after it', 0xe5810000 /* str r0, [r1] */, IO + 0x208, 1],
  ["a word of a DMA channel's count and control", 0xe5910000 /* ldr r0, [r1] */, IO + 0x0dc, 0],
  ['a zero in a gap between registers', 0xe5810000 /* str r0, [r1] */, IO + 0x0e0, 0],
  ['the mirror through which programs set their handler', 0xe5810000 /* str r0, [r1] */, 0x03fffffc, 1],
  ['a byte of the save chip', 0xe5c10000 /* strb r0, [r1] */, SRAM + 1, 1],
  ['the mGBA debug port', 0xe1c100b0 /* strh r0, [r1] */, 0x04fff780, 0xc0de],
])('%s is no fault', (_, opcode, address, value) => {
  expect(faultsOf(opcode, address, value)).toEqual([]);
});

test('nor is a loop that clears all the registers', () => {
  const code = [0xe0c100b2 /* strh r0, [r1], #2 */, 0xe1510002 /* cmp r1, r2 */, 0x1afffffc /* bne .-8 */, SPIN];
  const { faults, gba } = new Bench(code).registers({ 1: IO, 2: IO + 0x20c }).frames(1);
  expect({ faults, end: gba.cpu.get(1) }).toEqual({ faults: [], end: IO + 0x20c });
});

describe('DMA', () => {
  const dma = (channel: number, from: number, to: number, control = 0x8400, count = 4) =>
    new Bench([0xe880000e /* stmia r0, {r1-r3} */, SPIN])
      .registers({ 0: IO + 0xb0 + 12 * channel, 1: from, 2: to, 3: (control << 16) | count })
      .frames(2).faults;

  test.each([
    ['bad-dma', 'from the BIOS', 3, 0, EWRAM, 0],
    ['bad-dma', '0 from ROM', 0, ROM, EWRAM, ROM],
    ['bad-dma', '1 to ROM', 1, EWRAM, ROM, ROM],
    ['bad-dma', 'to the save chip', 3, EWRAM, SRAM, SRAM],
    ['misaligned-access', 'of words from a halfword', 3, EWRAM + 2, VRAM, EWRAM + 2],
  ])('%s: %s is laid at the instruction that enabled it', (kind, _, channel, from, to, address) => {
    expect(dma(channel, from, to)).toEqual([{ kind, address, pc: ROM }]);
  });

  test.each([
    [2, 0x4000, 0],
    [2, 0x4001, 1],
    [3, 0x10000, 0],
    [3, 0x12c00, 1],
  ])('channel %i with a count of %i has %i faults', (channel, count, faults) => {
    expect(dma(channel, EWRAM, EWRAM, 0x8140, count).map(({ kind }) => kind)).toEqual(Array(faults).fill('bad-dma'));
  });

  test('a source in ROM can neither be fixed nor fall, unless it is one unit', () => {
    for (const control of [0x8100, 0x8080]) {
      expect(dma(3, ROM + 0x100, EWRAM, control)).toEqual([{ kind: 'bad-dma', address: ROM + 0x100, pc: ROM }]);
      expect(dma(3, ROM + 0x100, EWRAM, control, 1)).toEqual([]);
    }
  });

  test('a channel is checked when it starts, and not if it never does', () => {
    expect(dma(3, 0, EWRAM, 0x9200)).toEqual([{ kind: 'bad-dma', address: 0, pc: ROM }]);
    expect(dma(1, 0, 0, 0xb640)).toEqual([]);
  });
});

test("what the BIOS does wrong is laid at the program's call", () => {
  const bench = new Bench([0xe1a00000 /* mov r0, r0 */, 0xef0b0000 /* swi 0xb0000 */, SPIN])
    .registers({ 0: EWRAM, 1: 0x10000000, 2: 1 })
    .run(500);
  expect(bench.faults).toEqual([{ kind: 'unmapped-access', address: 0x10000000, pc: ROM + 4 }]);
});

test('a push below the stack limit is a stack overflow', () => {
  const bench = new Bench([0xb401 /* push {r0} */, 0xb401 /* push {r0} */, 0xb401 /* push {r0} */, 0xe7fe /* b . */], {
    at: ROM + 1,
  });
  bench.gba.stackLimit = 0x03007efc;
  expect(bench.run(100).faults).toEqual([{ kind: 'stack-overflow', address: 0x03007ef8, pc: ROM + 2 }]);
});

describe('the interrupt stack', () => {
  const MAIN_STACK = 0x03007f00;
  /** Main sets its stack and pushes; then a handler lowers its own by `bytes`, after the BIOS's 24. */
  function overflows(bytes: number, mainStack = MAIN_STACK) {
    const main = [0xe1a0d000 /* mov sp, r0 */, 0xe92d0001 /* stmfd sp!, {r0} */, SPIN];
    const bench = new Bench([...main, 0xe24dd000 | bytes /* sub sp, sp, #bytes */, SPIN]).registers({ 0: mainStack });
    bench
      .write(IWRAM + 0x7ffc, ROM + 12)
      .write('DISPSTAT', 8)
      .write('IE', 1)
      .write('IME', 1);
    return bench.frames(2).faults;
  }

  test('has 160 bytes', () => {
    expect(overflows(136)).toEqual([]);
    expect(overflows(140)).toEqual([{ kind: 'stack-overflow', address: MAIN_STACK - 4, pc: ROM + 12 }]);
  });

  test('has more if the program has moved the main stack down', () => {
    expect(overflows(252, MAIN_STACK - 0x100)).toEqual([]);
  });
});

describe.each([
  ['EWRAM', EWRAM, 0x40000],
  ['IWRAM', IWRAM, 0x8000],
  ['VRAM', VRAM + 0x10000, 0x8000],
])('past the end of %s', (_, start, size) => {
  const kinds = (bench: Bench) => bench.faults.map(({ kind }) => kind);

  test('a store onto other data, or a load of it, is a fault', () => {
    expect(kinds(new Bench().write(start, 1).write(start + size, 2))).toEqual(['mirrored-access']);
    expect(kinds(new Bench().write(start, 1).write(start + size, 0x101))).toEqual(['mirrored-access']);
    const bench = new Bench().write(start + size, 2).write(start, 1);
    bench.faults.length = 0;
    expect([bench.read(start + size), kinds(bench)]).toEqual([1, ['mirrored-access']]);
  });

  test('so is a DMA that reads on into it', () => {
    const copy = (words) =>
      new Bench()
        .write(start, 1)
        .write('DMA3SAD', start + size - 64)
        .write('DMA3DAD', PALETTE)
        .write('DMA3CNT_L', words)
        .write('DMA3CNT_H', 0x8400)
        .wait(4);
    expect([kinds(copy(16)), kinds(copy(17))]).toEqual([[], ['mirrored-access']]);
  });

  test('a program may clear what is clear, and keep something of its own', () => {
    const bench = new Bench().write(start + size + 4, 0);
    expect(kinds(bench)).toEqual([]);
    bench.write(start + size, 1).write(start + size, 2);
    expect([bench.read(start + size), kinds(bench)]).toEqual([2, []]);
  });
});

test("the BIOS's variables may be reached through any mirror, and an SRAM's size may be tried out", () => {
  const bench = new Bench().write(IWRAM + 0x7ff8, 1).write(IWRAM + 0xfff8, 2);
  bench.write(SRAM, 1, 8).write(SRAM + 0x8000, bench.read(SRAM + 0x8000, 8) + 1, 8);
  expect([bench.read(SRAM, 8), bench.faults]).toEqual([2, []]);
});

test.each([
  ['WAITCNT', 0x4317, 0],
  ['WAITCNT', 0x431b, 1],
  ['MEMCNT', 0x0d000020, 0],
  ['MEMCNT', 0x0e000020, 1],
] as const)('%s = %i is unportable %i times, if anyone asks', (register, value, count) => {
  const bench = new Bench().write(register, value);
  expect(bench.faults).toEqual([]);
  bench.gba.findsWarnings = true;
  expect(bench.write(register, value).faults.map(({ kind }) => kind)).toEqual(Array(count).fill('unportable'));
});
