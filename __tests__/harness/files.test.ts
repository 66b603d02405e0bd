import { readFileSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { PNG } from 'pngjs';
import { encodeWav, readWav } from '../../harness/audio/wav';
import { writeAtomically } from '../../harness/base/files/write';
import { readPng } from '../../harness/picture/png';
import { fileWith, fixture } from '../support/roms';

test('a full disk leaves the old file and nothing else', () => {
  const path = fileWith('golden.png', 'old');
  const full = jest.spyOn(jest.requireActual('node:fs'), 'fsyncSync').mockImplementation(() => {
    throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
  });
  expect(() => writeAtomically(path, 'new')).toThrow('golden.png: the disk is full');
  full.mockRestore();
  expect([readFileSync(path, 'utf8'), readdirSync(dirname(path))]).toEqual(['old', ['golden.png']]);
});

test.each(['palette', 'alpha', 'deep', 'interlaced'])('a PNG rewritten as %s reads the same', (kind) => {
  expect([...readPng(fixture(`../pictures/${kind}.png`), 15).pixels]).toEqual([
    0x001f, 0x03e0, 0x7c00, 0x0421, 0x7fff, 0x0000,
  ]);
});

test.each([15, 24] as const)('a PNG with no filters, as a golden is, reads as one with them at depth %d', (depth) => {
  const png = new PNG({ width: 7, height: 5 });
  png.data.forEach((_, i) => (png.data[i] = i % 4 === 3 ? 255 : i < 12 ? 0 : (i * i * 37) % 256));
  const [plain, filtered] = [0, 4].map((filterType) =>
    readPng(fileWith('a.png', PNG.sync.write(png, { colorType: 2, filterType })), depth),
  );
  expect(plain).toEqual(filtered);
  expect(new Set(plain.pixels).size).toBeGreaterThan(9);
});

test('a PNG past the limit is refused from its header', () => {
  const bytes = readFileSync(fixture('../pictures/palette.png'));
  bytes.writeUInt32BE(4097, 16);
  expect(() => readPng(fileWith('big.png', bytes), 15)).toThrow('4097 x 2, over the limit of 4096 x 4096');
});

test('a WAV has the standard header, and reads back with a tag added', () => {
  const sound = { sampleRate: 32768, samples: Int16Array.of(1, -2) };
  const wav = encodeWav(sound);
  expect(wav.toString('hex')).toBe(
    '524946462800000057415645666d7420100000000100020000800000000002000400100064617461040000000100feff',
  );
  const tagged = Buffer.concat([wav.subarray(0, 36), Buffer.from('LIST\x03\0\0\0abc\0', 'latin1'), wav.subarray(36)]);
  expect(readWav(fileWith('a.wav', tagged))).toEqual(sound);
  expect(() => readWav(fileWith('a.wav', wav.subarray(0, -1)))).toThrow('a.wav: the WAV is truncated');
});
