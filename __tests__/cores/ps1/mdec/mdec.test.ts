import { Mdec } from '../../../../cores/ps1/mdec/mdec';
import { DeviceBoard, seeded } from '../device-board';

const DATA = 0x1f801820;
const STATUS = 0x1f801824;
const END = 0xfe00;
const [MONO_4, MONO_8, COLOR_24, COLOR_15] = [0, 1, 2, 3].map((depth) => depth << 27);
const SIGNED = 1 << 26;
const BIT_15 = 1 << 25;

const basis = (frequency: number, at: number) =>
  Math.cos(((2 * at + 1) * frequency * Math.PI) / 16) / (frequency ? 1 : Math.SQRT2);
const code = (top: number, level: number) => (top << 10) | (level & 0x3ff);
/** With a quantiser of 8, a block of this level all over. */
const flat = (level: number) => [code(1, level), END];

let board: DeviceBoard;
let mdec: Mdec;

function send(command: number, data: Uint8Array | Uint16Array | Int16Array): void {
  mdec.write(DATA, command);
  new Int32Array(data.buffer).forEach((word) => mdec.write(DATA, word));
}

function decode(format: number, codes: number[], bytes: number, byDma = true): Uint8Array {
  const halfwords = Uint16Array.from(codes.length % 2 ? [...codes, END] : codes);
  send((1 << 29) | format | (halfwords.length / 2), halfwords);
  board.pass(10_000);
  const words = new Int32Array(bytes / 4);
  if (byDma) mdec.dmaRead(words, 0, words.length);
  else words.forEach((_, at) => (words[at] = mdec.read(DATA)));
  return new Uint8Array(words.buffer);
}

beforeEach(() => {
  board = new DeviceBoard();
  mdec = new Mdec(board);
  mdec.write(STATUS, 0xe0000000 | 0);
  send((2 << 29) | 1, new Uint8Array(128).fill(8));
  send(
    3 << 29,
    Int16Array.from({ length: 64 }, (_, at) => Math.floor(0x8000 * basis(at >> 3, at & 7))),
  );
});

test('a block is within one step of the exact inverse transform', () => {
  const ZIGZAG = [0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40];
  const random = seeded(1);
  for (let run = 0; run < 20; run++) {
    const levels = ZIGZAG.map(() => random(21) - 10);
    const pixels = decode(MONO_8, [...levels.map((level, at) => code(at ? 0 : 4, level)), END], 64);
    const errors = [...pixels].map((pixel, at) => {
      const terms = ZIGZAG.map((place, i) => {
        const coefficient = levels[i] * (i ? 4 : 8) - Math.sign(levels[i]) / 2;
        return (coefficient * basis(place & 7, at & 7) * basis(place >> 3, at >> 3)) / 4;
      });
      return Math.abs(terms.reduce((sum, term) => sum + term, 128) - pixel);
    });
    expect(Math.max(...errors)).toBeLessThan(1);
  }
});

test('a run skips coefficients, and padding before a block is ignored', () => {
  const skipping = decode(MONO_8, [END, END, code(8, 5), code(2, 9), END], 64);
  expect(skipping).toEqual(decode(MONO_8, [code(8, 5), code(0, 0), code(0, 0), code(0, 9), END], 64));
  expect(new Set(skipping).size).toBe(4);
});

test.each([
  ['8 bits', MONO_8, 64, 0x80 + 41],
  ['8 bits, signed', MONO_8 | SIGNED, 64, 41],
  ['4 bits, rounded', MONO_4, 32, 0xbb],
])('monochrome in %s', (_, format, bytes, byte) => {
  expect(new Set(decode(format, flat(41), bytes))).toEqual(new Set([byte]));
});

describe('a macroblock', () => {
  const QUARTERS = [0, 0, -64, -32, 32, 64].flatMap(flat);
  const greys = (bytes: Uint8Array, places: number[]) => places.map((place) => bytes[3 * place] - 128);

  test('is read by DMA in rows of 16 pixels', () => {
    expect(greys(decode(COLOR_24, QUARTERS, 768), [7, 8, 16, 128, 255])).toEqual([-64, -32, -64, 32, 64]);
  });

  test('is read by the CPU block by block', () => {
    expect(greys(decode(COLOR_24, QUARTERS, 768, false), [8, 63, 64, 128, 255])).toEqual([-64, -64, -32, 32, 64]);
  });

  test("takes its colour by JPEG's weights, and saturates", () => {
    const codes = [40, -30, 10, 120, 10, 10].flatMap(flat);
    const rgb = [138 + 1.402 * 40, 138 + 0.3437 * 30 - 0.7143 * 40, 138 - 1.772 * 30];
    const bytes = decode(COLOR_24, codes, 768);
    expect([...bytes.slice(0, 3), bytes[24]]).toEqual([...rgb.map(Math.round), 255]);
    const [red, green, blue] = rgb.map((channel) => Math.round(channel / 8));
    expect(new Uint16Array(decode(COLOR_15 | BIT_15, codes, 512).buffer)[0]).toBe(
      0x8000 | (blue << 10) | (green << 5) | red,
    );
  });
});

test('many macroblocks flow through the two FIFOs as each asks for DMA', () => {
  const levels = Array.from({ length: 32 }, (_, index) => 4 * index - 64);
  const input = new Int32Array(Uint16Array.from(levels.flatMap((y) => [0, 0, y, y, y, y].flatMap(flat))).buffer);
  const output = new Int32Array(levels.length * 192);
  mdec.write(DATA, (1 << 29) | COLOR_24 | input.length);
  for (let sent = 0, taken = 0; taken < output.length && board.now < 1e6; board.pass(100)) {
    if (mdec.dmaReadyAt(true) <= board.now) mdec.dmaWrite(input, (sent += 32) - 32, 32);
    if (mdec.dmaReadyAt(false) <= board.now) mdec.dmaRead(output, (taken += 32) - 32, 32);
  }
  expect(levels.map((_, index) => (output[192 * index + 191] >>> 24) - 128)).toEqual(levels);
  expect(mdec.read(STATUS) >>> 0).toBe(0x8404ffff);
});

test('the status is 80040000h after a reset, and then counts the words that are still to come', () => {
  mdec.write(STATUS, 0x80000000 | 0);
  expect(mdec.read(STATUS) >>> 0).toBe(0x80040000);
  mdec.write(STATUS, 0x60000000);
  mdec.write(DATA, (1 << 29) | COLOR_15 | 0x100);
  mdec.write(DATA, 0xf8000400 | 0);
  expect(mdec.read(STATUS) >>> 0).toBe(0xb60400fe);
});
