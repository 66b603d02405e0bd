import { mkdirSync, readdirSync, rmSync, truncateSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { looksLikeDisc, openDisc } from '../../../harness/consoles/ps1/disc';
import { seeded } from '../../cores/ps1/device-board';
import { makeIso, toRaw } from '../../cores/ps1/discs';
import { fileWith, scratch } from '../../support/roms';

const RAW = 2352;
/** 22 sectors, of which the last holds the file. */
const ISO = makeIso({ A: 'contents' });
const BIN = toRaw(ISO);
const audio = (...bytes) => Buffer.concat(bytes.map((byte) => Buffer.alloc(RAW, byte)));

function sectorOf(disc, number) {
  const sector = Buffer.alloc(RAW, 0xee);
  disc.read(number, sector);
  return sector;
}

function wave(samples, rate = 44100) {
  const header = Buffer.from(
    'RIFF....WAVELIST\x01\0\0\0x\0fmt \x10\0\0\0\x01\0\x02\0........\x04\0\x10\0data....',
    'latin1',
  );
  header.writeUInt32LE(rate, 34);
  header.writeUInt32LE(rate * 4, 38);
  header.writeUInt32LE(samples.length, 50);
  return Buffer.concat([header, samples]);
}

function openSheet(text, files = { 'Café game.bin': Buffer.concat([BIN, audio(1, 2, 3)]) } as object) {
  const folder = scratch();
  for (const [name, contents] of Object.entries(files)) fileWith(name, contents, folder);
  return openDisc(fileWith('game.cue', text, folder));
}

const layoutOf = ({ tracks, sectorCount }) => [
  ...tracks.map(({ gapStart, start }) => `${gapStart}-${start}`),
  sectorCount,
];

describe('an image of one track', () => {
  const headerless = Buffer.concat(Array.from({ length: 22 }, (_, n) => BIN.subarray(n * RAW + 16, (n + 1) * RAW)));

  test.each([
    ['2352', BIN],
    ['2336', headerless],
    ['2048', ISO],
  ])('with sectors of %s bytes reads as raw sectors, from a file or from bytes', (_, image) => {
    expect(looksLikeDisc(image)).toBe(true);
    for (const disc of [openDisc(image), openDisc(fileWith('disc', image))]) {
      expect(layoutOf(disc)).toEqual(['0-0', 22]);
      expect(sectorOf(disc, 21).equals(BIN.subarray(21 * RAW))).toBe(true);
      expect([-1, 22].map((number) => sectorOf(disc, number).some(Boolean))).toEqual([false, false]);
    }
  });

  test('is read on demand up to 900 MiB, and refused past that', () => {
    const path = fileWith('large.iso', ISO);
    truncateSync(path, 900 << 20);
    expect(sectorOf(openDisc(path), 269_850).toString('hex', 12, 16)).toBe('60000002');
    truncateSync(path, (900 << 20) + 1);
    expect(() => openDisc(path)).toThrow(/large.iso: .*limit of 900 MiB/);
  });

  (process.platform === 'linux' ? test : test.skip)('is not kept open', () => {
    const path = fileWith('disc', BIN);
    const before = readdirSync('/proc/self/fd').length;
    for (let i = 0; i < 20; i++) sectorOf(openDisc(path), 0);
    expect(readdirSync('/proc/self/fd').length).toBeLessThanOrEqual(before);
  });

  test.each([
    [(path) => utimesSync(path, 1, 1), /changed while/],
    [rmSync, /no such file/],
  ])('says so if its file is replaced or gone: %#', (spoil, cause) => {
    const path = fileWith('disc', BIN);
    const disc = openDisc(path);
    spoil(path);
    expect(() => sectorOf(disc, 0)).toThrow(cause);
  });
});

const SHEET = `FILE "Café game.bin" BINARY
  TRACK 01 MODE2/2352
    INDEX 01 00:00:00
  TRACK 02 AUDIO
    INDEX 00 00:00:22
    INDEX 01 00:00:24
`;

describe('a cue sheet', () => {
  const utf16 = Buffer.from(`\ufeff${SHEET}`, 'utf16le');

  test.each([
    ['as it is', SHEET],
    ['with a byte-order mark', `\ufeff${SHEET}`],
    ['in UTF-16', utf16],
    ['in big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['in Windows-1252', Buffer.from(SHEET, 'latin1')],
    ['in code page 437', Buffer.from(SHEET.replace('é', '\x82'), 'latin1')],
    ['with decomposed accents', SHEET.normalize('NFD')],
    ['with CRLF and blank lines', SHEET.replaceAll('\n', '\r\n\r\n')],
    ['with CR', SHEET.replaceAll('\n', '\r')],
    ['with tabs', SHEET.replace(/ (?!game)/g, '\t')],
    ['with non-breaking spaces', SHEET.replaceAll(' ', '\u00a0')],
    ['in lower case', SHEET.toLowerCase()],
    ['in upper case', SHEET.toUpperCase()],
    ['with curly quotes', SHEET.replace('"', '“').replace('"', '”')],
    ['with no quotes', SHEET.replaceAll('"', '')],
    ["with another computer's path", SHEET.replace('Café', 'C:\\Games\\Café')],
    ['with remarks and titles', `REM made by hand\nTITLE "FILE"\n${SHEET}FLAGS DCP\n`],
  ])('%s', (_, text) => {
    const disc = openSheet(text);
    expect(layoutOf(disc)).toEqual(['0-0', '22-24', 25]);
    expect([disc.tracks[1].audio, sectorOf(disc, 24)[0]]).toEqual([true, 3]);
  });

  test('joins files of each kind, with the gaps that are in none', () => {
    const disc = openSheet(
      `FILE data.iso BINARY\nTRACK 1 MODE1/2048\nINDEX 1 0:0:0\nPOSTGAP 00:00:03
       FILE a.bin BINARY\nTRACK 2 AUDIO\nPREGAP 00:02:00\nINDEX 1 0:0:0\nTRACK 3 AUDIO\nINDEX 0 0:0:1
       FILE b.wav WAVE\nINDEX 1 0:0:0`,
      { 'data.iso': ISO, 'a.bin': audio(1, 2), 'b.wav': wave(audio(3)) },
    );
    expect(layoutOf(disc)).toEqual(['0-0', '25-175', '176-177', 178]);
    expect([174, 175, 176, 177].map((number) => sectorOf(disc, number)[0])).toEqual([0, 1, 2, 3]);
    expect(sectorOf(disc, 21).toString('latin1', 24, 32)).toBe('contents');
  });

  test('finds a file in a folder, in any case', () => {
    const folder = scratch();
    mkdirSync(join(folder, 'Out'));
    fileWith('Out/a.bin', BIN, folder);
    const sheet = fileWith('a.cue', 'FILE "OUT\\A.BIN" BINARY\nTRACK 01 MODE2/2352\nINDEX 01 00:00:00', folder);
    expect(openDisc(sheet).sectorCount).toBe(22);
  });

  test.each([
    ['Café game', 'other', `line 1: there is no file 'other.bin'`],
    ['BINARY', 'MP3', 'line 1: FILE must end with BINARY or WAVE'],
    ['BINARY', 'WAVE', 'it is not a WAVE file'],
    ['MODE2/2352', 'MODE1/2048', 'line 3: track 1 is said to have sectors of 2048 bytes'],
    ['AUDIO', 'CDG', `line 4: 'CDG' is not one of the track types`],
    ['TRACK 02', 'TRACK 03', 'line 4: this should be track 2'],
    ['TRACK 02', 'TRAK 02', `line 4: 'TRAK' is not a command`],
    ['00:00:24', '00:00:75', `line 6: '00:00:75' is not a time`],
    ['00:00:24', '00:00:21', 'line 6: 00:00:21 is earlier'],
    ['00:00:24', '00:00:25', 'line 6: this INDEX lies past the end'],
    ['INDEX 01 00:00:24', '', 'track 2 has no INDEX 01'],
  ])('with %s as %s is refused', (from, to, cause) => {
    expect(() => openSheet(SHEET.replace(from, to))).toThrow(cause);
  });

  test.each([
    [wave(audio(1), 22050), /44,100 Hz/],
    ['version https://git-lfs.github.com/spec/v1\n', /Git LFS pointer/],
    ['', /empty/],
  ])('with a bad track is refused: %#', (contents, cause) => {
    expect(() => openSheet('FILE a WAVE\nTRACK 1 AUDIO\nINDEX 1 0:0:0', { a: contents })).toThrow(cause);
  });

  test('as bytes is refused', () => expect(() => openDisc(Buffer.from(SHEET))).toThrow(/by its path/));

  test('that is damaged opens or is refused', () => {
    const random = seeded(4);
    const folder = scratch();
    fileWith('Café game.bin', Buffer.concat([BIN, audio(1, 2, 3)]), folder);
    const words = SHEET.split(/(?=\s)/);
    const outcomes = new Set();
    for (let round = 0; round < 300; round++) {
      const damaged = [...words];
      damaged.splice(
        random(words.length),
        random(3),
        random(2) ? words[random(words.length)] : String.fromCharCode(random(256)),
      );
      try {
        const disc = openDisc(fileWith('game.cue', damaged.join(''), folder));
        outcomes.add(sectorOf(disc, disc.tracks.at(-1).start).length);
      } catch (error) {
        outcomes.add(error.name);
      }
    }
    expect(outcomes).toEqual(new Set([RAW, 'InputError']));
  });
});

test('other files do not look like discs', () => {
  const others = [Buffer.alloc(0x10000), Buffer.from('wait 60\npress A\n'), Buffer.alloc(0x10000, ' \n')];
  expect(others.map(looksLikeDisc)).toEqual([false, false, false]);
});
