import fc from 'fast-check';
import { bootDevices } from '../devices';
import { differences, huffman, lz77, runLength } from './packers';

const [BIT_UNPACK, LZ77_WRAM, LZ77_VRAM, HUFFMAN, RUN_WRAM, RUN_VRAM] = [0x10, 0x11, 0x12, 0x13, 0x14, 0x15];
const WRAM = 0x02010000;
const VRAM = 0x06000000;
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 2001, numRuns: 25, endOnFailure: true });
const started = bootDevices().run(1);

/** Runs of bytes and stretches with none, in whole words. */
const data = fc
  .array(fc.tuple(fc.nat(60), fc.constantFrom(1, 1, 1, 2, 3, 20, 140)), { minLength: 1, maxLength: 40, size: 'max' })
  .map((runs) => runs.flatMap(([value, count]) => Array(count).fill((value * 67) & 0xff)))
  .map((bytes) => Uint8Array.from([...bytes, 0, 0, 0].slice(0, (bytes.length + 3) & ~3)));

test.each([
  ['LZ77 to WRAM', LZ77_WRAM, WRAM, lz77],
  ['LZ77 to VRAM', LZ77_VRAM, VRAM, (bytes) => lz77(bytes, 2)],
  ['Huffman of 4 bits', HUFFMAN, VRAM, (bytes) => huffman(bytes, 4)],
  ['Huffman of 8 bits', HUFFMAN, WRAM, (bytes) => huffman(bytes, 8)],
  ['run lengths to WRAM', RUN_WRAM, WRAM, runLength],
  ['run lengths to VRAM', RUN_VRAM, VRAM, runLength],
  ['8-bit differences to WRAM', 0x16, WRAM, (bytes) => differences(bytes, 1)],
  ['8-bit differences to VRAM', 0x17, VRAM, (bytes) => differences(bytes, 1)],
  ['16-bit differences', 0x18, VRAM, (bytes) => differences(bytes, 2)],
])('%s gives back what was packed, and not a byte more', (_, call, destination, pack) =>
  check(data, (bytes) => {
    const game = started.fork().write16(destination + bytes.length, 0xa55a);
    game.swi(call, { r0: pack(bytes), r1: destination });
    expect([...game.readBytes(destination, bytes.length + 2)]).toEqual([...bytes, 0x5a, 0xa5]);
    expect(game.faults).toEqual([]);
  }),
);

const unpackInfo = (length, from, to, offset) => Uint32Array.of(length | (from << 16) | (to << 24), offset);

test('BitUnPack widens each unit and adds the offset', () => {
  const widths = fc.tuple(fc.constantFrom(1, 2, 4, 8), fc.constantFrom(2, 4, 8, 16, 32)).filter(([a, b]) => a < b);
  check(fc.uint8Array({ minLength: 8, maxLength: 8 }), widths, fc.boolean(), (bytes, [from, to], zerosToo) => {
    const source = new DataView(bytes.slice().buffer).getBigUint64(0, true);
    let expected = 0n;
    for (let unit = 0; unit < 64 / from; unit++) {
      const value = BigInt.asUintN(from, source >> BigInt(unit * from));
      expected |= (value || zerosToo ? value + 2n : 0n) << BigInt(unit * to);
    }
    const output = new Uint8Array((8 * to) / from);
    started.swi(BIT_UNPACK, { r0: bytes, r1: output, r2: unpackInfo(8, from, to, zerosToo ? 0x80000002 : 2) });
    expect(output.reduceRight((all, byte) => (all << 8n) | BigInt(byte), 0n)).toBe(expected);
  });
});

test.each([
  ['a reference before the start', LZ77_WRAM, [0x10, 4, 0, 0, 0x40, 1, 0x00, 5], /before the start/],
  ['a distance of one in VRAM', LZ77_VRAM, [0x10, 4, 0, 0, 0x40, 1, 0x00, 0], /byte just before/],
  ['a copy past the end', LZ77_WRAM, [0x10, 4, 0, 0, 0x40, 1, 0xf0, 0], /more bytes than/],
  ['a run past the end', RUN_WRAM, [0x30, 4, 0, 0, 0x85, 1], /more bytes than/],
  ['a node outside the tree', HUFFMAN, [0x28, 4, 0, 0, 1, 0xc9, 1, 2, 0, 0, 0, 0], /outside the tree/],
  ["another format's header", RUN_VRAM, [0x10, 4, 0, 0, 0x81, 1], /not of the format/],
])('%s is a fault', (_, call, bytes, message) => {
  const game = started.fork();
  game.swi(call, { r0: Uint8Array.from(bytes), r1: WRAM });
  expect(game.faults).toMatchObject([{ kind: 'bad-compressed-data', message: expect.stringMatching(message) }]);
});

test('a width that BitUnPack does not have is a fault', () => {
  const game = started.fork();
  game.swi(BIT_UNPACK, { r0: new Uint8Array(4), r1: WRAM, r2: unpackInfo(4, 3, 8, 0) });
  expect(game.faults).toMatchObject([{ kind: 'bad-compressed-data' }]);
});
