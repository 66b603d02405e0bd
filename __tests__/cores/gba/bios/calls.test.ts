import { bootDevices } from '../devices';

const [RAM_RESET, INTR_WAIT, CPU_SET, CPU_FAST_SET, CHECKSUM, BG_AFFINE, OBJ_AFFINE] = [1, 4, 11, 12, 13, 14, 15];
const FILL = 1 << 24;
const WORDS = 1 << 26;
const IWRAM = 0x03001000;
const EWRAM = 0x02010000;
const IRQ_FLAGS = 0x03007ff8;
const started = bootDevices().run(1);

describe('copies', () => {
  const source = Uint16Array.from({ length: 40 }, (_, at) => at + 1);
  const copied = (call, r2) => {
    const output = new Uint16Array(40);
    started.swi(call, { r0: source, r1: output, r2 });
    return [...output].filter(Boolean);
  };

  test('CpuSet copies and fills by halfwords and by words', () => {
    expect(copied(CPU_SET, 3)).toEqual([1, 2, 3]);
    expect(copied(CPU_SET, 3 | FILL)).toEqual([1, 1, 1]);
    expect(copied(CPU_SET, 2 | WORDS)).toEqual([1, 2, 3, 4]);
    expect(copied(CPU_SET, 2 | WORDS | FILL)).toEqual([1, 2, 1, 2]);
    expect(copied(CPU_SET, 0)).toEqual([]);
  });

  test('CpuFastSet rounds up to eight words', () => {
    expect(copied(CPU_FAST_SET, 9)).toEqual([...source.subarray(0, 32)]);
    expect(copied(CPU_FAST_SET, 1 | FILL)).toEqual(Array(8).fill([1, 2]).flat());
  });

  test('a source in the BIOS copies nothing, and is a fault', () => {
    const game = started.fork().write32(EWRAM, 7);
    game.swi(CPU_SET, { r0: 0, r1: EWRAM, r2: 2 });
    expect(game.read32(EWRAM)).toBe(7);
    expect(game.faults).toMatchObject([{ kind: 'null-access' }]);
  });

  // PeterLemon's timer readings on a GBA, from IWRAM to EWRAM; his Div of these operands read 226.
  test.each([
    [CPU_SET, 0x800, 0x6861],
    [CPU_SET, 0x800 | FILL, 0x5062],
    [CPU_SET, 0x400 | WORDS, 0x3c5f],
    [CPU_SET, 0x400 | WORDS | FILL, 0x3060],
    [CPU_FAST_SET, 0x400, 0x1fde],
    [CPU_FAST_SET, 0x400 | FILL, 0x1ae8],
    [CHECKSUM, 0, 0xa033],
  ])('call %i with r2 = %i takes the cycles that a GBA takes', (call, r2, reading) => {
    const game = started.fork();
    const overhead = game.swi(6, { r0: 0xfedcba98, r1: 0x1234 }).cycles - 226;
    expect(game.swi(call, { r0: IWRAM, r1: EWRAM, r2 }).cycles - overhead).toBe(reading);
  });

  test('a fill of megabytes keeps no frame from ending, and no interrupt from coming', () => {
    const game = started.fork().press('B');
    const [waits, hblanks] = [game.read32('waits_ended'), game.read32('hblanks')];
    game.run(2);
    expect([game.read32('waits_ended'), game.read32('hblanks')]).toEqual([waits, hblanks + 2 * 228]);
  });
});

describe('affine sets', () => {
  test('BgAffineSet gives what a GBA gave', () => {
    const output = new Int16Array(8);
    started.swi(BG_AFFINE, { r0: Uint16Array.of(0, 2, 0, 2, 120, 80, 0x100, 0x100, 0x1234, 0), r1: output, r2: 1 });
    expect([...output.subarray(0, 4)]).toEqual([0xe7, -0x6d, 0x6d, 0xe7]);
    expect([...new Int32Array(output.buffer, 8)]).toEqual([0x1b5c8, 0x184b8]);
  });

  test('ObjAffineSet fills in matrices at any stride', () => {
    const output = new Int16Array(16);
    const quarterTurnAndHalfTurn = Int16Array.of(0x100, 0x200, 0x4000, 0, 0x80, -0x80, 0x8000, 0);
    started.swi(OBJ_AFFINE, { r0: quarterTurnAndHalfTurn, r1: output, r2: 2, r3: 4 });
    expect([...output.filter((_, at) => at % 2 === 0)]).toEqual([0, -0x100, 0x200, 0, -0x80, 0, 0, 0x80]);
  });
});

describe('waits', () => {
  test('VBlankIntrWait ends once a frame, whatever other interrupts come', () => {
    const game = started.fork().run(1);
    const waits = game.read32('waits_ended');
    expect(game.run(5).read32('waits_ended')).toBe(waits + 5);
  });

  test('IntrWait takes an old flag only if told to, and clears just that flag', () => {
    const game = started.fork().run(1);
    game.write16('DISPSTAT', 0).write16('IF', 0xffff).write16(IRQ_FLAGS, 0x101);
    expect(game.swi(INTR_WAIT, { r0: 0, r1: 1 }).cycles).toBeLessThan(400);
    expect(game.read16(IRQ_FLAGS) & ~2).toBe(0x100);
    game.write16('DISPSTAT', 8).write16(IRQ_FLAGS, 1);
    expect(game.swi(INTR_WAIT, { r0: 1, r1: 1 }).cycles).toBeGreaterThan(270_000);
  });
});

describe('resets', () => {
  test('SoftReset starts the program again and keeps EWRAM', () => {
    const game = started.fork().run(3).hold('A').run(1).release().run(1);
    expect([game.read32('boots'), game.read32('waits_ended')]).toEqual([2, 1]);
  });

  test.each([
    [0, EWRAM],
    [1, IWRAM],
    [2, 0x050003fc],
    [3, 0x06017ffc],
    [4, 0x070003fc],
  ])('RegisterRamReset clears one memory for bit %i', (bit, address) => {
    const game = started.fork().write32(address, 9);
    game.swi(RAM_RESET, { r0: 0x1c & ~(1 << bit) });
    expect(game.read32(address)).toBe(9);
    game.swi(RAM_RESET, { r0: 1 << bit });
    expect([game.read32(address), game.read16('DISPCNT')]).toEqual([0, 0x80]);
    expect(game.read32(0x03007ffc)).not.toBe(0);
  });

  test('RegisterRamReset resets the registers with no fault', () => {
    const game = started.fork().write16('BG2PA', 5).write16('TM1CNT_H', 0x80).write16('SOUNDCNT_X', 0x80);
    game.swi(RAM_RESET, { r0: 0xe0 });
    const names = ['BG2PA', 'TM1CNT_H', 'SOUNDCNT_X', 'IE', 'RCNT'];
    expect(names.map((name) => game.read16(name) & 0xfff0)).toEqual([0x100, 0, 0, 0, 0x8000]);
    expect(game.faults).toEqual([]);
  });
});

test("the checksum is a GBA's", () => expect(started.swi(CHECKSUM).r0 >>> 0).toBe(0xbaae187f));

test('SoundBias moves the level and keeps the resolution', () => {
  const game = started.fork().write16('SOUNDBIAS', 0x4100);
  game.swi(0x19, { r0: 1 });
  expect(game.read16('SOUNDBIAS')).toBe(0x4200);
  game.swi(0x19, { r0: 0 });
  expect(game.read16('SOUNDBIAS')).toBe(0x4000);
});

test.each([
  [60, 0],
  [69, 128],
  [177, 255],
])('MidiKey2Freq of key %i and %i/256 follows the equal-tempered scale', (key, fine) => {
  const { r0 } = started.swi(0x1f, { r0: Uint32Array.of(0, 2 ** 30), r1: key, r2: fine });
  expect(r0 / 2 ** (30 + (key + fine / 256 - 180) / 12)).toBeCloseTo(1, 3);
});

test('a call that the BIOS does not have is a crash', () => {
  expect(() => started.fork().swi(0x55)).toThrow('no call of this number');
});
