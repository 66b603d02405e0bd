import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GP0_COMMANDS, GP1_COMMANDS } from '../../../../cores/ps1/gpu/packet-shapes';
import { decodeGp0, decodeGp1 } from '../../../../cores/ps1/gpu/packets';
import { boot } from '../../../../harness/api';
import '../../../../matchers/setup';
import { seeded } from '../device-board';

const FIXTURES = join(__dirname, '../../../fixtures/ps1-video');
const machine = boot(join(FIXTURES, 'commands.elf')).run(5);

const commandsOf = (register: string, frame: number) =>
  machine.writes(register).filter((write) => write.frame === frame && write.fields.command);

const TRIANGLE = {
  command: 'triangle',
  shaded: true,
  vertices: [
    { x: 160, y: 20, color: '#ff0000' },
    { x: -5, y: 200, color: '#00ff00' },
    { x: 300, y: 200, color: '#0000ff' },
  ],
};
const CLUT = { x: 16, y: 480 };
const FLAT = { shaded: false, semiTransparent: false };

const COMMANDS = [
  {
    command: 'drawMode',
    texturePage: { x: 320, y: 0, depth: 4, blend: 'average' },
    ...{ dither: true, drawToDisplay: true, flipX: false, flipY: false },
  },
  { command: 'textureWindow', mask: { x: 8, y: 8 }, offset: { x: 8, y: 8 } },
  { command: 'drawAreaTopLeft', x: 0, y: 0 },
  { command: 'drawAreaBottomRight', x: 319, y: 239 },
  { command: 'drawOffset', x: -4, y: 5 },
  { command: 'maskBit', set: false, check: false },
  { command: 'fill', x: 0, y: 0, width: 320, height: 240, color: '#102030' },
  { command: 'upload', x: 320, y: 0, width: 2, height: 2 },
  { command: 'clearCache' },
  { ...TRIANGLE, semiTransparent: false, textured: false },
  {
    command: 'quad',
    ...{ shaded: false, semiTransparent: true, color: '#808080', textured: true, rawTexture: false, clut: CLUT },
    texturePage: { x: 320, y: 0, depth: 8, blend: 'add' },
    vertices: [0, 1, 2, 3].map((i) => ({ x: 8 * (i & 1), y: 4 * (i & 2), u: 16 * (i & 1), v: 8 * (i & 2) })),
  },
  {
    command: 'line',
    ...FLAT,
    color: '#ffffff',
    vertices: [
      { x: 1, y: 2 },
      { x: 3, y: 4 },
    ],
  },
  {
    command: 'polyline',
    ...{ shaded: true, semiTransparent: false },
    vertices: [
      { x: 0, y: 0, color: '#ff0000' },
      { x: 9, y: 0, color: '#00ff00' },
      { x: 9, y: 9, color: '#0000ff' },
    ],
  },
  {
    command: 'rectangle',
    ...{ x: 40, y: 50, width: 16, height: 16, color: '#000000', semiTransparent: false },
    ...{ textured: true, rawTexture: true, clut: CLUT, u: 4, v: 8 },
  },
  { command: 'copy', from: { x: 0, y: 0 }, x: 0, y: 256, width: 16, height: 8 },
  { command: 'nop' },
];

describe.each([
  ['the CPU', 1, 'CPU'],
  ['a DMA list', 2, 'DMA'],
  ['DMA blocks', 3, 'DMA'],
])('commands sent by %s', (_, frame, by) => {
  test('are each decoded once, and pixels never', () => {
    const writes = commandsOf('GP0', frame);
    expect(writes.map(({ fields }) => fields)).toEqual(COMMANDS);
    expect(new Set(writes.map((write) => write.by))).toEqual(new Set([by]));
  });

  test('match by some of their arguments', () => {
    expect(machine).toHaveWritten('GP0', TRIANGLE, { frame, times: 1 });
    expect(machine).toHaveWritten('GP0', { command: 'triangle', vertices: [{ x: 160 }, {}, {}] }, { frame });
    expect(machine).not.toHaveWritten('GP0', { ...TRIANGLE, vertices: TRIANGLE.vertices.slice(1) }, { frame });
    expect(machine).not.toHaveWritten('GP0', { command: 'fill', color: '#ff0000' }, { frame });
  });
});

test('a command in a list is put down to the line that started the list', () => {
  const lines = readFileSync(join(FIXTURES, 'commands.c'), 'utf8').split('\n');
  expect(commandsOf('GP0', 2)[9].source?.line).toBe(1 + lines.findIndex((line) => line.includes('starts the list')));
});

test('a command that lacks words matches as no drawing', () => {
  expect(machine).not.toHaveWritten('GP0', { command: 'triangle' }, { frame: 4 });
  expect(machine).toHaveWritten('GP0', { command: 'incomplete', words: [0x20ffffff, 0, 9] }, { frame: 4 });
});

test.each([
  [{ color: '#FF0000' }, "GP0.color must be '#rrggbb' in lower case"],
  [{ command: 'triangle', shaded: 1 }, 'GP0.shaded must be true or false'],
  [{ command: 'triangle', vertices: [{ colour: '#ff0000' }] }, /colour.*color/],
  [{ command: 'triangle', vertices: [[160, 20]] }, 'GP0.vertices[0] must be an object'],
  [{ command: 'line', vertices: expect.arrayContaining([expect.objectContaining({ x: '1' })]) }, 'whole number'],
  [{ command: 'quad', texturePage: { depth: 16 } }, 'must be one of 4, 8, 15'],
])('%j could never match, so it is refused under .not too', (command, message) => {
  expect(() => expect(machine).not.toHaveWritten('GP0', command)).toThrow(message);
});

test('display commands are decoded', () => {
  expect(commandsOf('GP1', 1).map(({ fields }) => fields)).toEqual([
    { command: 'reset' },
    { command: 'displayMode', width: 320, height: 240, standard: 'ntsc', depth: 15, interlaced: false },
    { command: 'horizontalRange', start: 0x260, end: 0xc60 },
    { command: 'displayStart', x: 0, y: 0 },
    { command: 'dmaDirection', direction: 'fifo' },
    { command: 'displayEnable', enabled: true },
  ]);
});

test('a trace snapshot reads as commands', () => {
  expect(machine).toMatchTraceSnapshot({ registers: ['GP0'], from: 2, to: 2 });
});

test.each([
  ['GP0', decodeGp0, GP0_COMMANDS],
  ['GP1', decodeGp1, GP1_COMMANDS],
])('any words on %s decode to the commands and arguments that its table lists', (_, decode, table) => {
  const random = seeded(1);
  const seen: Record<string, Set<string>> = {};
  for (let run = 0; run < 4096; run++) {
    const rest = Array.from({ length: run < 256 ? 0 : 11 }, () => random(2 ** 32));
    const { command, ...fields } = decode([((run << 24) | random(1 << 24)) >>> 0, ...rest]);
    for (const name of ['command', ...Object.keys(fields)]) (seen[command] ??= new Set()).add(name);
  }
  expect(seen).toEqual(
    Object.fromEntries(
      Object.entries(table).map(([name, shapes]) => [name, new Set(['command', ...Object.keys(shapes)])]),
    ),
  );
});
