import { Stop } from '../../../../cores/core';
import { cyclesOf, DATA, Rig, run, set } from './rig';

const [MDEC_IN, MDEC_OUT, GPU, CDROM, SPU, OTC] = [0, 1, 2, 3, 4, 6];
const [DPCR, DICR] = [0x10f0, 0x10f4];
const BURST = 0x11000000;
const SLICES = 0x01000200;
const LIST = 0x01000401;
const FROM_RAM = 1;
const BUSY = 1 << 24;

const port = (channel: number): number => 0x1080 + 0x10 * channel;
const ENABLE = set(DPCR, 0x0fedcba9) + set(0x1814, 0x04000002);
const prepare = (channel: number, address: number, bcr: number): string =>
  set(port(channel), address) + set(port(channel) + 4, bcr);
const start = (channel: number, address: number, bcr: number, chcr: number): string =>
  prepare(channel, address, bcr) + set(port(channel) + 8, chcr);
const wait = (channel: number, label = 'wait'): string =>
  `${label}: lw t0, ${port(channel) + 8}(s7); lui t1, 0x100; and t0, t0, t1; bnez t0, ${label}; nop;`;
const put = (...words: number[]): string => words.map((word, i) => `li t0, ${word}; sw t0, ${4 * i}(s6);`).join('');
const registers = (rig: Rig, channel: number): number[] => rig.words(0x1f800000 + port(channel), 3);
const sent = (rig: Rig): unknown[] => rig.reported('burst').flat();

test('the ordering table points down, and ends with the marker', () => {
  const rig = run(ENABLE + start(OTC, DATA + 12, 3, BURST) + wait(OTC));
  expect(rig.words(DATA, 5)).toEqual([0, 0xffffff, 0x100004, 0x100008, 0]);
  expect(registers(rig, OTC)).toEqual([0x10000c, 3, 2]);
});

test('a load four cycles after the start finds the transfer done, and an earlier one gets in before it', () => {
  const stores = `sw s6, ${port(OTC)}(s7); sw s1, ${port(OTC) + 4}(s7); sw s2, ${port(OTC) + 8}(s7)`;
  const seen = (gap: string): number =>
    run(`${ENABLE} li s1, 4; li s2, ${BURST}; li s0, 1
      again: lw t0, 0(s6); lw t0, 0(s6); nop; move t1, t0; ${stores}; ${gap}; lw v0, ${port(OTC) + 8}(s7)
      bnez s0, again; addiu s0, s0, -1`).get('v0');
  expect([seen('nop; nop; nop'), seen('nop') & BUSY]).toEqual([2, BUSY]);
});

test('a channel waits for its trigger, and for DPCR', () => {
  const pause = 'nop; nop; nop; nop; nop; lw v0, 0(s6);';
  expect(run(ENABLE + start(OTC, DATA, 1, 0x01000000) + pause).get('v0')).toBe(0);
  const rig = run(start(OTC, DATA, 1, BURST) + pause + ENABLE + wait(OTC));
  expect([rig.get('v0'), rig.core.peek(DATA, 32)]).toEqual([0, 0xffffff]);
  expect(rig.faults).toEqual([]);
});

test('a channel that is never enabled is a fault', () => {
  const rig = new Rig(start(OTC, DATA, 1, BURST) + wait(OTC));
  rig.core.run(20_000);
  expect(rig.faults).toEqual(['bad-dma']);
});

test('slices move MADR on and count BCR down', () => {
  const rig = run(ENABLE + put(1, 2, 3, 4, 5, 6, 7) + start(GPU, DATA, 0x30002, SLICES | FROM_RAM) + wait(GPU));
  expect(sent(rig)).toEqual([1, 2, 3, 4, 5, 6]);
  expect(registers(rig, GPU)).toEqual([0x100018, 2, 0x201]);
});

test('a chopped burst can go backwards, and moves its registers too', () => {
  const rig = run(ENABLE + put(1, 2, 3, 4, 5) + start(GPU, DATA + 16, 5, BURST | 0x410103) + wait(GPU));
  expect(sent(rig)).toEqual([5, 4, 3, 2, 1]);
  expect(registers(rig, GPU).slice(0, 2)).toEqual([0x0ffffc, 0]);
});

test('what is uploaded by DMA comes back by DMA', () => {
  const rectangle = (command: number): string => [command, 0, 0x10004].map((word) => set(0x1810, word)).join('');
  const upload = rectangle(0xa0000000) + start(GPU, DATA, 0x10002, SLICES | FROM_RAM) + wait(GPU);
  const download =
    rectangle(0xc0000000) + set(0x1814, 0x04000003) + start(GPU, DATA + 8, 0x20001, SLICES) + wait(GPU, 'w2');
  expect(run(ENABLE + put(0x11112222, 0x33334444) + upload + download).words(DATA + 8, 3)).toEqual([
    0x11112222, 0x33334444, 0,
  ]);
});

test('a list is followed to its marker, however long it is', () => {
  const table = start(OTC, DATA + 0x4000, 0x1000, BURST) + wait(OTC, 'cleared');
  const link = 'li t0, 0x100000; sw t0, 8(s6); li t0, 0x01ffffff; sw t0, 0(s6); li t0, 7; sw t0, 4(s6);';
  const rig = run(ENABLE + table + link + start(GPU, DATA + 0x4000, 0, LIST) + wait(GPU));
  expect([sent(rig), registers(rig, GPU)[0], rig.faults, rig.core.peek(0x1f8010f4, 32)]).toEqual([
    [7],
    0xffffff,
    [],
    0,
  ]);
});

test('packets anywhere in a long ordering table are sent, in its order', () => {
  const table = start(OTC, DATA + 0x4000, 0x1000, BURST) + wait(OTC, 'cleared');
  const entries = [0x4000, 0x3f00, 0x3efc, 0x2bd4, 8];
  const packets = entries.map((entry, index) => {
    const packet = 0x5000 + 8 * index;
    return `li t0, ${0x01100000 + entry - 4}; sw t0, ${packet}(s6); li t0, ${index + 1}; sw t0, ${packet + 4}(s6);
      li t0, ${0x100000 + packet}; sw t0, ${entry}(s6);`;
  });
  const rig = run(ENABLE + table + packets.join('') + start(GPU, DATA + 0x4000, 0, LIST) + wait(GPU));
  expect([sent(rig), rig.faults]).toEqual([[1, 2, 3, 4, 5], []]);
});

test('another address outside RAM also ends a list, with a bus error', () => {
  const rig = run(ENABLE + put(0x800000) + start(GPU, DATA, 0, LIST) + wait(GPU));
  expect([rig.core.peek(0x1f8010f4, 32), rig.faults]).toEqual([0x80008000, []]);
});

test('an endless list is a fault, and neither the CPU nor the frames stop', () => {
  const rig = new Rig(
    ENABLE + put(0x100000) + start(GPU, DATA, 0, LIST) + 'loop: lw t0, 0(s6); b loop; addiu v0, v0, 1',
    {
      engine: 'compiled',
    },
  );
  for (let frame = 0; frame < 11; frame++) expect(rig.core.run(Infinity)).toBe(Stop.Frame);
  expect([rig.core.frame, rig.faults]).toEqual([11, ['bad-dma']]);
  expect(rig.get('v0')).toBeGreaterThan(10_000);
});

test('a burst that outlasts several frames lets each of them end', () => {
  const rig = new Rig(ENABLE + set(0x1018, 0x209ff) + start(CDROM, DATA, 0, BURST) + wait(CDROM));
  for (let frame = 1; frame <= 5; frame++) {
    rig.core.run(Infinity);
    expect(rig.core.frame).toBe(frame);
  }
  expect(registers(rig, CDROM)[2]).toBe(0x01000000);
});

test('DICR flags a channel only if it and the master bit are enabled, and ones acknowledge', () => {
  const after = (dicr: number, more = ''): number[] => {
    const { core } = run(ENABLE + set(DICR, dicr) + start(OTC, DATA, 1, BURST) + wait(OTC) + more);
    return [core.peek(0x1f8010f4, 32), core.peek(0x1f801070, 16) & 8];
  };
  expect(after(0x00400000)).toEqual([0x00400000, 0]);
  expect(after(0x00800000)).toEqual([0x00800000, 0]);
  expect(after(0x00c00000)).toEqual([0xc0c00000, 8]);
  expect(after(0x00c00000, set(DICR, 0x40c00000))).toEqual([0x00c00000, 8]);
});

test('of two channels that wait, the one with the lower number in DPCR goes first', () => {
  const both = start(OTC, DATA, 1, BURST) + start(GPU, DATA, 1, BURST | FROM_RAM);
  const firstWord = (dpcr: number): unknown =>
    sent(run(put(5) + both + set(DPCR, dpcr) + wait(OTC) + wait(GPU, 'w2')))[0];
  expect([firstWord(0x09000800), firstWord(0x08000900)]).toEqual([5, 0xffffff]);
});

test.each([
  ['the scratchpad', GPU, 0x1f800000, BURST | FROM_RAM, 'bad-dma'],
  ['the wrong direction', CDROM, DATA, BURST | FROM_RAM, 'bad-dma'],
  ['chopped slices', GPU, DATA, SLICES | 0x101, 'bad-dma'],
  ['sync mode 3', GPU, DATA, 0x01000601, 'reserved-value'],
  ['a list that leads to null', GPU, DATA, LIST, 'null-access'],
])('%s is a fault of the instruction that started the channel', (_, channel, address, chcr, kind) => {
  const store = `li at, ${chcr}; here: sw at, ${port(channel) + 8}(s7);`;
  const rig = run(ENABLE + prepare(channel, address, 1) + store + 'lw t0, 0(s6);'.repeat(4));
  expect(rig.reported('fault')[0]).toEqual([kind, expect.any(Number), rig.labels.here]);
});

test.each([
  ['1 word from RAM', MDEC_IN, DATA, 1, BURST | FROM_RAM, 4],
  ['16 words from RAM', GPU, DATA, 16, BURST | FROM_RAM, 19],
  ['2 words across a DRAM page', GPU, DATA + 0x3fc, 2, BURST | FROM_RAM, 9],
  ['32 words to RAM', MDEC_OUT, DATA, 32, BURST, 35],
  ['3 entries of an ordering table', OTC, DATA + 0x3fc, 3, BURST, 6],
  ['256 entries, which meet a row and a refresh', OTC, DATA + 0x400, 256, BURST, 3 + 0x110],
  ['16 words to the SPU', SPU, DATA, 16, BURST | FROM_RAM, 69],
  ['3 words from the CD-ROM', CDROM, DATA, 3, BURST, 74],
])('%s keep the CPU waiting as long as on a console', (_, channel, address, bcr, chcr, extra) => {
  const time = (control: number): number =>
    cyclesOf(
      `sw s0, ${port(channel)}(s7); sw s1, ${port(channel) + 4}(s7); lui t0, ${control >>> 16}
      ori t0, t0, ${control & 0xffff}; sw t0, ${port(channel) + 8}(s7); nop; nop; nop; nop; nop; ${wait(channel)}`,
      `${ENABLE} li s0, ${address}; li s1, ${bcr}`,
    );
  expect(time(chcr) - time(0)).toBe(extra);
});
