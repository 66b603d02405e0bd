import { Bench, EWRAM, IWRAM, SPIN, SRAM } from '../bench';

const MILLISECOND = 16777;
const EEPROM = 0x0d000000;
const faults = (bench: Bench) => bench.faults.filter(({ kind }) => kind === 'bad-save-access').length;

describe('flash', () => {
  const flashed = () => {
    const bench = new Bench([SPIN], { at: IWRAM });
    bench.gba.loadSave(new Uint8Array(0x10000).fill(0xf0));
    return bench;
  };
  const command = (bench: Bench, code: number, at = 0x5555) =>
    bench
      .write(SRAM + 0x5555, 0xaa, 8)
      .write(SRAM + 0x2aaa, 0x55, 8)
      .write(SRAM + at, code, 8);
  const program = (bench: Bench, at: number, byte: number) => command(bench, 0xa0).write(SRAM + at, byte, 8);
  const erase = (bench: Bench) => command(command(bench, 0x80), 0x30, 0);

  test('gives its status for 20 microseconds after a byte: bit 7 inverted, and bit 6 toggling', () => {
    const bench = program(flashed(), 0, 0x10);
    expect([bench.read(SRAM, 8), bench.wait(300).read(SRAM, 8), bench.wait(30).read(SRAM, 8)]).toEqual([
      0xc0, 0x80, 0x10,
    ]);
    expect(faults(bench)).toBe(0);
  });

  test('loses a byte that is sent meanwhile', () => {
    const bench = program(program(flashed(), 0, 0x10), 1, 0x20).wait(MILLISECOND);
    expect([...bench.gba.save().subarray(0, 2), faults(bench) > 0]).toEqual([0x10, 0xf0, true]);
  });

  test('erases a sector over 18 milliseconds', () => {
    const bench = erase(flashed());
    const ends = () => [0, 0xfff, 0x1000].map((at) => bench.gba.save()[at]);
    expect([bench.wait(9 * MILLISECOND).read(SRAM, 8) & 0x80, ends()]).toEqual([0, [0xff, 0xf0, 0xf0]]);
    expect([bench.wait(10 * MILLISECOND).read(SRAM, 8), ends()]).toEqual([0xff, [0xff, 0xff, 0xf0]]);
  });

  test.each([
    ['a byte that was not erased', (bench) => program(bench, 0, 0x0f)],
    ['a store with no command', (bench) => command(bench, 0xf0).write(SRAM, 1, 8)],
    ['data that is read while it is busy', (bench) => (erase(bench).read(SRAM, 8), bench.read(SRAM + 1, 8))],
  ])('%s is a fault', (_, mistake) => {
    const bench = flashed();
    mistake(bench);
    expect(faults(bench)).toBe(1);
  });
});

describe('an EEPROM', () => {
  /** Writes a block of 64 like bits, with an address of 14. */
  function write(bench: Bench, block: number, bit: number) {
    const bits = [1, 0, ...block.toString(2).padStart(14, '0'), ...Array(64).fill(bit), 0];
    bits.forEach((it, i) => bench.write(EWRAM + 2 * i, Number(it), 16));
    bench.write('DMA3SAD', EWRAM).write('DMA3DAD', EEPROM).write('DMA3CNT_L', bits.length);
    return bench.write('DMA3CNT_H', 0x8000).wait(4);
  }

  test('loses a request while it is busy', () => {
    const bench = write(write(new Bench(), 0, 0), 1, 0).wait(7 * MILLISECOND);
    expect([bench.gba.save()[7], bench.gba.save()[8], faults(bench)]).toEqual([0, 0xff, 1]);
    expect([
      write(bench, 1, 0)
        .wait(7 * MILLISECOND)
        .gba.save()[8],
      faults(bench),
    ]).toEqual([0, 1]);
  });

  test('has no block past its end, and takes no store from the CPU', () => {
    const bench = write(new Bench(), 0x400, 0).wait(7 * MILLISECOND);
    expect([bench.gba.save()[0], faults(bench), faults(bench.write(EEPROM, 1, 16))]).toEqual([0, 1, 2]);
  });
});

test('a save with no ID string is unportable', () => {
  const kinds = (id: string) => {
    const bench = new Bench([SPIN, ...new Uint32Array(new TextEncoder().encode(id).buffer)]);
    bench.gba.findsWarnings = true;
    return bench.write(SRAM, 1, 8).faults.map(({ kind }) => kind);
  };
  expect([kinds('SRAM_Vnnn000'), kinds('')]).toEqual([[], ['unportable']]);
});
