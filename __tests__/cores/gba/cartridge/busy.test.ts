import { Bench, EWRAM, IWRAM, ROM, SPIN, SRAM } from '../bench';

const MILLISECOND = 16777;
const EEPROM = 0x0d000000;
const faults = (bench: Bench) => bench.faults.filter(({ kind }) => kind === 'bad-save-access').length;

describe('flash', () => {
  const LOOK = 0xe5d10000; /* ldrb r0, [r1] */
  const POLL = [LOOK, 0xe3500010 /* cmp r0, #0x10 */, 0x1afffffc /* bne .-8 */, SPIN];
  const flashed = (code = POLL, at = IWRAM) => {
    const bench = new Bench(code, { at }).registers({ 1: SRAM });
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

  // prettier-ignore
  test.each([
    ['a poll from RAM', POLL, IWRAM, 0x10, 0],
    ['a poll from ROM', POLL, ROM, 0x10, 0],
    ['a poll with a wait for the beam in it', [LOOK, 0xe1d230b6 /* ldrh r3, [r2, #6] */, 0xe353007f /* cmp r3, #127 */,
      0x1afffffc /* bne .-8 */, 0xe3500010 /* cmp r0, #0x10 */, 0x1afffff9 /* bne .-20 */, SPIN], IWRAM, 0x10, 0],
    ['one look from RAM', [LOOK, SPIN], IWRAM, 0xc0, 1],
    ['one look from ROM, which a flash cartridge answers', [LOOK, SPIN], ROM, 0x10, 1],
  ])('%s', (_, code, at, byte, count) => {
    const bench = program(flashed(code, at).registers({ 2: 0x04000000 }), 0, 0x10).run(2000);
    expect([bench.gba.cpu.get(0), faults(bench)]).toEqual([byte, count]);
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
    ['an erase with no first part', (bench) => command(bench, 0x30, 0)],
    ['a command at the wrong address', (bench) => command(bench, 0xa0, 0x555)],
    ['data that is read in place of its ID', (bench) => command(bench, 0x90).read(SRAM + 16, 8)],
    ['data that is read while it is busy', (bench) => (erase(bench).read(SRAM, 8), bench.read(SRAM + 1, 8))],
  ])('%s is a fault', (_, mistake) => {
    const bench = flashed();
    mistake(bench);
    expect(faults(bench)).toBe(1);
  });
});

describe('an EEPROM', () => {
  const dma = (bench: Bench, from: number, to: number, count: number, control = 0x8000) =>
    bench.write('DMA3SAD', from).write('DMA3DAD', to).write('DMA3CNT_L', count).write('DMA3CNT_H', control).wait(4);
  function send(bench: Bench, bits: string, control?: number) {
    [...bits].forEach((it, i) => bench.write(EWRAM + 2 * i, Number(it), 16));
    return dma(bench, EWRAM, EEPROM, bits.length, control);
  }
  /** Writes a block of 64 like bits, with an address of 14. */
  const write = (bench: Bench, block: number, bit: number) =>
    send(bench, `10${block.toString(2).padStart(14, '0')}${String(bit).repeat(64)}0`);
  const ASK = '11'.padEnd(17, '0');

  test.each([
    ['a request and its whole answer', 0, (bench) => dma(send(bench, ASK), EEPROM, EWRAM, 68)],
    ['a poll by DMA', 0, (bench) => dma(bench, EEPROM, EWRAM, 1)],
    ['an answer without its first four bits', 1, (bench) => dma(send(bench, ASK), EEPROM, EWRAM, 64)],
    ['an answer with no request', 1, (bench) => dma(bench, EEPROM, EWRAM, 68)],
    ['an answer that the CPU reads', 1, (bench) => send(bench, ASK).read(EEPROM, 16)],
    ['a request in words', 1, (bench) => send(bench, ASK, 0x8400)],
    ['a block behind the command to read', 1, (bench) => send(bench, ASK.padEnd(81, '0'))],
    ['an address of the other size', 1, (bench) => send(bench, ASK.slice(0, 9))],
  ])('%s: %i faults', (_, count, use) => {
    const bench = write(new Bench(), 0, 0).wait(7 * MILLISECOND);
    use(bench);
    expect(faults(bench)).toBe(count);
  });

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
