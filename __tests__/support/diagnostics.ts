/** For the programs under fixtures/diagnostics and fixtures/rust-*, which do what a number asks for. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { boot } from '../../harness/api';
import { driverOf } from '../../harness/api/internals';
import { parseElf } from '../../harness/elf/elf';

export const fixturePath = (name) => join(__dirname, '../fixtures', name.includes('/') ? '' : 'diagnostics', name);

/** The number of the line that ends with this comment. */
export function lineOf(source, comment) {
  const index = readFileSync(fixturePath(source), 'utf8')
    .split(/\r?\n/)
    .findIndex((line) => line.endsWith(`// ${comment}`));
  if (index < 0) throw new Error(`${source} has no line marked "${comment}"`);
  return index + 1;
}

/** Booted, and waiting for a request. */
export const started = (source, options?) =>
  boot(typeof source === 'string' ? fixturePath(source) : source, options).run(1);

export const ask = (game, request) => game.write32(game.console === 'gba' ? 0x02030000 : 0x80100000, request).run(1);

export const sessionOf = (game) => driverOf(game).session;

/** What `objcopy -O binary` makes of an ELF: a ROM or an executable with no symbols. */
export function flat(name) {
  const { segments } = parseElf(readFileSync(fixturePath(name)), name);
  const start = Math.min(...segments.map(({ address }) => address));
  const end = Math.max(...segments.map(({ address, bytes }) => address + bytes.length));
  const image = Buffer.alloc(Math.ceil((end - start) / 0x800) * 0x800);
  for (const { address, bytes } of segments) image.set(bytes, address - start);
  return image;
}

export const placesOf = (frames) => frames.filter(({ file }) => file).map((frame) => [frame.function, frame.line]);
