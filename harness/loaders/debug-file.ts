/** The ELF that gives a flat ROM its symbols. */
import { existsSync } from 'node:fs';
import { format, parse } from 'node:path';
import type { Image } from '../consoles/platform';
import { InputError } from '../base/errors';
import { InputFile } from '../base/files/read';
import { hex } from '../base/format';
import { parseElf, type Elf } from '../elf/elf';
import { isElf } from '.';

const CLASS_OFFSET = 4;
const CLASS_32 = 1;

const isConsoleElf = (file: InputFile): boolean => isElf(file) && file.head[CLASS_OFFSET] === CLASS_32;

/** `game.elf` beside `game.gba`; or plain `game`, as Cargo names it. */
export function elfBeside(romPath: string): string | undefined {
  const { dir, name } = parse(romPath);
  const named = ['.elf', '.ELF'].map((ext) => format({ dir, name, ext })).find((path) => existsSync(path));
  if (named) return named;
  try {
    const bare = format({ dir, name });
    // Many games are also built for the desktop, under that very name.
    return isConsoleElf(new InputFile(bare, 'ELF')) ? bare : undefined;
  } catch {
    return undefined;
  }
}

/** The first address at which the two disagree. What the image lacks (a trimmed end, an overlay) is not compared. */
function firstDifference(elf: Elf, image: Image): number | undefined {
  if (!image.bytesAt(elf.entry)) return elf.entry;
  for (const { address, bytes } of elf.segments) {
    const loaded = image.bytesAt(address)?.subarray(0, bytes.length);
    if (!loaded || Buffer.compare(loaded, bytes.subarray(0, loaded.length)) === 0) continue;
    const offset = loaded.findIndex((byte, i) => byte !== bytes[i] && !image.mayDiffer?.(address + i));
    if (offset >= 0) return address + offset;
  }
  return undefined;
}

/** Throws unless the ELF holds the same program as the image: lines from another build would mislead. */
export function matchingElf(path: string, bytes: Uint8Array, image: Image, romName: string): Elf {
  const elf = parseElf(bytes, path);
  const address = firstDifference(elf, image);
  if (address === undefined) return elf;
  throw new InputError(
    `${path} does not match ${romName}: they differ at ${hex(address)}. Build both again, or boot with symbols: false (--no-symbols) to leave the ELF out.`,
  );
}
