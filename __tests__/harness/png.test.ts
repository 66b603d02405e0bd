import { deflateSync, gzipSync } from 'node:zlib';
import { readPng } from '../../harness/picture/png';
import { fileWith } from '../support/roms';

function chunk(type, data = Buffer.alloc(0)) {
  const body = Buffer.concat([Buffer.from(type), data]);
  const length = Buffer.alloc(4);
  length.writeUInt32BE(data.length);
  // A gzip file ends with the same CRC-32, and then a length.
  return Buffer.concat([length, body, gzipSync(body).subarray(-8, -4).reverse()]);
}

function header(width, height, interlace = 0) {
  const data = Buffer.of(0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, interlace);
  data.writeUInt32BE(width, 0);
  data.writeUInt32BE(height, 4);
  return chunk('IHDR', data);
}

const pixels = (bytes) => chunk('IDAT', deflateSync(bytes));
const RED = pixels(Buffer.of(0, 255, 0, 0));
const END = chunk('IEND');

const read = (chunks) =>
  readPng(fileWith('a.png', Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), ...chunks])), 15);

test.each([
  ['a transparent colour', [header(1, 1), chunk('tRNS', Buffer.of(0, 255, 0, 0, 0, 0)), RED, END]],
  ['bytes after its end', [header(1, 1), RED, END, Buffer.from('\n')]],
  ['a second, huge header', [header(1, 1), header(60_000, 60_000), RED, END]],
])('a PNG with %s keeps its pixels', (_, chunks) => expect([...read(chunks).pixels]).toEqual([0x001f]));

test.each([
  ['too few pixels', [header(1, 2), RED, END]],
  ['far too many pixels', [header(1, 1, 1), pixels(Buffer.alloc(1 << 20)), END]],
  ['no width', [header(0, 1), RED, END]],
  ['no end', [header(1, 1), RED]],
])('a PNG with %s is refused', (_, chunks) =>
  expect(() => read(chunks)).toThrow('a.png: the PNG is truncated or damaged'),
);
