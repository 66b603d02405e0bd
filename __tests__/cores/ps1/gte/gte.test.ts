import { Gte } from '../../../../cores/ps1/gte/gte';
import { Reg } from '../../../../cores/ps1/gte/registers';
import { DeviceBoard, seeded } from '../device-board';
import { execute } from './reference';

const board = new DeviceBoard();
const gte = new Gte(board);
const readAll = () => Array.from({ length: 64 }, (_, register) => gte.read(register));

const EDGES = [0, 1, -1, 0x1000, -0x1000, 0x7fff, -0x8000];

/** Edges, any bits, and values small enough that nothing saturates. */
function fill(random: (limit: number) => number): void {
  const size = [0x40, 0x1000, 0x10000][random(3)];
  const half = () => (random(8) === 0 ? EDGES[random(EDGES.length)] : random(size) - size / 4);
  for (let register = 0; register < 64; register++) {
    const isTranslation = register >= 32 && register % 8 >= 5 && size < 0x10000;
    gte.write(register, isTranslation ? half() : (half() << 16) | (half() & 0xffff));
  }
}

test.each([
  ['RTPS', 0x01, 15],
  ['NCLIP', 0x06, 8],
  ['OP', 0x0c, 6],
  ['DPCS', 0x10, 8],
  ['INTPL', 0x11, 8],
  ['MVMVA', 0x12, 8],
  ['NCDS', 0x13, 19],
  ['CDP', 0x14, 13],
  ['NCDT', 0x16, 44],
  ['NCCS', 0x1b, 17],
  ['CC', 0x1c, 11],
  ['NCS', 0x1e, 14],
  ['NCT', 0x20, 30],
  ['SQR', 0x28, 5],
  ['DCPL', 0x29, 8],
  ['DPCT', 0x2a, 17],
  ['AVSZ3', 0x2d, 5],
  ['AVSZ4', 0x2e, 6],
  ['RTPT', 0x30, 23],
  ['GPF', 0x3d, 5],
  ['GPL', 0x3e, 5],
  ['NCCT', 0x3f, 39],
])('%s gives the registers and flags of its formula, in its time', (_, command, cycles) => {
  const random = seeded(command);
  for (let run = 0; run < 150; run++) {
    fill(random);
    const instruction = (random(1 << 25) & ~0x3f) | command;
    const expected = execute(readAll(), instruction);
    expect(gte.execute(instruction)).toBe(cycles);
    expect(readAll().join()).toBe(expected.join());
  }
});

test('the accumulator overflows and comes back within one sum, and flags both', () => {
  for (let register = 0; register < 64; register++) gte.write(register, 0);
  gte.write(Reg.TR, 0x7fffffff);
  gte.write(Reg.RT, (-0x1000 << 16) | 0x1000);
  gte.write(Reg.VXY0, 0x00010001);
  gte.execute((1 << 19) | 0x12);
  expect(gte.read(Reg.MAC1)).toBe(0x7fffffff);
  expect(gte.read(Reg.FLAG) >>> 0).toBe(0xc9000000);
});

test.each([
  ['VZ0', Reg.VZ0, 0x12008900, 0xffff8900],
  ['H, which is unsigned,', Reg.H, 0x8000, 0xffff8000],
  ['OTZ', Reg.OTZ, 0xffff8900, 0x8900],
  ['FLAG', Reg.FLAG, 0xffffffff, 0xfffff000],
  ['FLAG with no error in it', Reg.FLAG, 0x80781000, 0x00781000],
])('%s keeps part of what is written', (_, register, written, read) => {
  gte.write(register, written | 0);
  expect(gte.read(register) >>> 0).toBe(read);
});

test('writing SXYP moves the FIFO on, and writing SXY2 does not', () => {
  [1, 2, 3].forEach((value) => gte.write(Reg.SXYP, value));
  gte.write(Reg.SXY2, 4);
  expect(readAll().slice(Reg.SXY0, Reg.SZ0)).toEqual([1, 2, 4, 4]);
});

test('IRGB spreads into IR, and ORGB gathers from it with saturation', () => {
  gte.write(Reg.IRGB, 1 | (2 << 5) | (31 << 10));
  expect(readAll().slice(Reg.IR1, Reg.SXY0)).toEqual([0x80, 0x100, 0xf80]);
  gte.write(Reg.IR1, -1);
  gte.write(Reg.IR2, 0x1000);
  expect(gte.read(Reg.ORGB)).toBe(0x7fe0);
});

test.each([
  [0, 32],
  [-1, 32],
  [0x00010000, 15],
  [0xf0000000 | 0, 4],
])('LZCR counts the sign bits of %i', (value, count) => {
  gte.write(Reg.LZCS, value);
  expect(gte.read(Reg.LZCR)).toBe(count);
});

test('an undocumented command is reported', () => {
  gte.execute(0x02);
  expect(board.faults).toEqual(['unsupported']);
});
