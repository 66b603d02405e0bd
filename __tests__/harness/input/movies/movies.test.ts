import AdmZip from 'adm-zip';
import fc from 'fast-check';
import type { ConsoleName } from '../../../../cores/core';
import { GBA_SPEC } from '../../../../cores/gba/spec';
import { PS1_SPEC } from '../../../../cores/ps1/spec';
import { readMovie } from '../../../../harness/input/movies';

const GBA_KEY = '#Tilt X|Light Sensor|Up|Down|Left|Right|Start|Select|B|A|L|R|Power|';
const IDLE = '|    0,    0,...........|';

function zip(members: Record<string, string | Buffer>): Buffer {
  const archive = new AdmZip();
  for (const [name, contents] of Object.entries(members)) archive.addFile(name, Buffer.from(contents));
  return archive.toBuffer();
}

const logOf = (key: string, rows: string[]) => ['[Input]', `LogKey:${key}`, ...rows, '[/Input]', ''].join('\r\n');

const bk2 = (key: string, rows: string[], header = 'Platform GBA') =>
  zip({ 'Header.txt': `MovieVersion BizHawk v2.0\r\n${header}\r\n`, 'Input Log.txt': logOf(key, rows) });

function vbm(inputs: number[], { start = 0, system = 1, controllers = 1, frames = inputs.length } = {}): Buffer {
  const header = Buffer.alloc(0x100);
  header.write('VBM\x1a\x01', 'latin1');
  header.writeUInt32LE(frames, 0x0c);
  header.set([start, controllers, system], 0x14);
  header.writeUInt32LE(header.length, 0x3c);
  return Buffer.concat([header, new Uint8Array(Uint16Array.from(inputs).buffer)]);
}

const player = (console: ConsoleName = 'gba', hasSave = false) => ({
  spec: console === 'gba' ? GBA_SPEC : PS1_SPEC,
  hasSave,
});

const lines = (movie: Buffer, console: ConsoleName = 'gba') =>
  String(readMovie(movie, 'movie', player(console)))
    .trimEnd()
    .split('\n');

describe('BizHawk movies', () => {
  test('each row is a frame, and nothing stays held', () => {
    const rows = [IDLE, IDLE, '|    0,    0,...R...A...|', '|    0,    0,...R.....r.|'];

    expect(lines(bk2(GBA_KEY, rows))).toEqual([
      'wait 2',
      'hold A+RIGHT',
      'wait 1',
      'release A',
      'hold R',
      'wait 1',
      'release RIGHT+R',
    ]);
  });

  test('columns go by name, not by place or letter', () => {
    expect(lines(bk2('#P1 A|P1 L|#P1 Left|', ['|.A|.|']))).toEqual(['hold L', 'wait 1', 'release L']);
  });

  test('Octoshock: two pads and sticks', () => {
    const key = '#Disc Select|Open|Reset|#P1 LStick X|P1 LStick Y|P1 Cross|#P2 Up|P2 L1|';
    const rows = ['|    1,..|  128,  128,X|..|', '|    1,..|    0,  255,X|.l|'];

    expect(lines(bk2(key, rows, 'Platform PSX'), 'ps1')).toEqual([
      'hold CROSS',
      'wait 1',
      'stick left 0 255',
      'p2 hold L1',
      'wait 1',
      'release CROSS',
      'stick left 128 128',
      'p2 release L1',
    ]);
  });

  test('Nymashock: shapes for names, and 16-bit sticks', () => {
    const key = '#P1 Right Stick Up / Down|P1 D-Pad Left|P1 △|P1 Left Stick, Button|';
    const rows = ['|32768,...|', '|65535,L△<|'];

    expect(lines(bk2(key, rows, 'Platform PSX'), 'ps1').slice(1, 3)).toEqual([
      'hold L3+LEFT+TRIANGLE',
      'stick right 128 255',
    ]);
  });

  test('members may lie in a folder', () => {
    const movie = zip({ 'run/Header.txt': '\ufeffPlatform GBA\n', 'run/Input Log.txt': logOf(GBA_KEY, [IDLE]) });

    expect(lines(movie)).toEqual(['wait 1']);
  });

  test('a reset in the first frame is no reset', () => {
    expect(lines(bk2(GBA_KEY, ['|    0,    0,..........P|', IDLE]))).toEqual(['wait 2']);
  });

  test('a damaged member is refused, not misread', () => {
    const movie = bk2(GBA_KEY, [IDLE]);
    const crc = new AdmZip(movie).getEntry('Input Log.txt')?.header.crc ?? 0;
    const stored = new Uint8Array(Uint32Array.of(crc).buffer);
    for (let at; (at = movie.indexOf(stored)) >= 0;) movie[at] ^= 1;

    expect(() => lines(movie)).toThrow(/truncated or damaged/);
  });

  test('the size limit goes by what the archive declares, and a false size does not lift it', () => {
    const declaring = (size: number) => {
      const movie = bk2(GBA_KEY, new Array(1000).fill(IDLE));
      movie.writeUInt32LE(size, movie.lastIndexOf('Input Log.txt') - 22);
      return movie;
    };

    expect(() => lines(declaring(2 ** 28 + 1))).toThrow('over the limit of 256 MiB');
    expect(() => lines(declaring(100))).toThrow('truncated or damaged');
  });
});

describe('VBA movies', () => {
  test("bits are in KEYINPUT's order", () => {
    expect(lines(vbm([0, 0x001, 0x001, 0x208]))).toEqual([
      'wait 1',
      'hold A',
      'wait 2',
      'release A',
      'hold START+L',
      'wait 1',
      'release START+L',
    ]);
  });

  test('the first of several controllers plays, for as many frames as the header says', () => {
    const movie = vbm([0, 0x3ff, 0x002, 0x3ff, 0x001, 0], { controllers: 3, frames: 2 });

    expect(lines(movie)).toEqual(['wait 1', 'hold B', 'wait 1', 'release B']);
  });
});

test.each<[string, Buffer, ConsoleName?]>([
  ['another console (SNES), and this is a GBA program', bk2(GBA_KEY, [], 'Platform SNES')],
  ['another console (GBA), and this is a PS1 program', bk2(GBA_KEY, []), 'ps1'],
  ['another console (Game Boy Color)', vbm([0], { system: 2 })],
  ['another console (Game Boy)', vbm([0], { system: 0 })],
  ['another console (GBA)', vbm([0]), 'ps1'],
  ['starts from a save state', bk2(GBA_KEY, [], 'Platform GBA\nStartsFromSavestate True')],
  ['starts from a save state', vbm([0], { start: 1 })],
  ['starts from saved data', bk2(GBA_KEY, [], 'StartsFromSaveRam True')],
  ['starts from saved data', vbm([0], { start: 2 })],
  ['uses "Power" in frame 2', bk2(GBA_KEY, [IDLE, '|    0,    0,..........P|'])],
  ['uses "Tilt X" in frame 2', bk2(GBA_KEY, [IDLE, '|  -40,    0,...........|'])],
  ['uses "P2 A" in frame 1', bk2('#P1 A|#P2 A|', ['|.|A|'])],
  ['uses "Reset" in frame 2', vbm([0, 0x800])],
  ['the row of frame 2 does not fit', bk2(GBA_KEY, [IDLE, '|    0,    0,.....|'])],
  ['names no GBA button', bk2('#Fire|', ['|.|'])],
  ['has no "LogKey:" line', zip({ 'Header.txt': '', 'Input Log.txt': IDLE })],
  ['has no "Input Log.txt"', zip({ 'game.gba': 'x' })],
  ['truncated or damaged', bk2(GBA_KEY, [IDLE]).subarray(0, 90)],
  ['should have 9 frames, and has 1', vbm([0], { frames: 9 })],
  ['truncated inside its header', vbm([]).subarray(0, 20)],
  ['over the limit of 10,000,000 frames', vbm([0], { frames: 10_000_001 })],
])('refusal %#: %s', (...[cause, movie, console]) => {
  expect(() => lines(movie, console)).toThrow(cause);
  expect(() => lines(movie, console)).toThrow(/^Cannot use movie: /);
});

test('one that starts from saved data plays on a machine that has a save', () => {
  for (const movie of [vbm([0], { start: 2 }), bk2(GBA_KEY, [IDLE], 'StartsFromSaveRam True')]) {
    expect(readMovie(movie, 'movie', player('gba', true))?.frames).toBe(1);
  }
});

test('text is left for the replay parser, unless it has the name of a movie', () => {
  expect(readMovie(Buffer.from('wait 1'), 'run.keys', player())).toBeUndefined();
  expect(() => readMovie(Buffer.from('<html>'), 'run.BK2', player())).toThrow('does not start as a BizHawk movie does');
});

const log = Buffer.from(logOf(GBA_KEY, [IDLE, '|    0,    0,U......A...|', IDLE]));

test.each<[string, Buffer, (bytes: Buffer) => Buffer]>([
  ['archive', bk2(GBA_KEY, [IDLE, IDLE]), (bytes) => bytes],
  ['log', log, (bytes) => zip({ 'Header.txt': 'Platform GBA', 'Input Log.txt': bytes })],
  ['VBA movie', vbm([1, 2, 3]), (bytes) => bytes],
])('a mutated %s is read or refused', (_, original, pack) => {
  const edits = fc.array(fc.tuple(fc.nat(original.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const property = fc.property(edits, fc.option(fc.nat(original.length), { freq: 2 }), (changes, length) => {
    const bytes = Buffer.from(original);
    for (const [at, byte] of changes) bytes[at] = byte;
    try {
      return Number.isInteger(readMovie(pack(bytes.subarray(0, length ?? undefined)), 'movie.bk2', player())?.frames);
    } catch (error) {
      return /^InputError: Cannot use movie.bk2: (it|its|the|"[^"]+") /.test(String(error));
    }
  });

  fc.assert(property, { seed: 1, numRuns: Number(process.env.MUTATION_RUNS ?? 200) });
});
