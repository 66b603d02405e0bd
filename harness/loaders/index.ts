/** Content decides what a file is, never its name. */
import type { Image } from '../consoles/platform';
import { looksLikeExe } from '../consoles/ps1';
import { MIB, type InputFile } from '../base/files/read';
import { discLoader, ps1Loader } from '../parts';
import { parseElf } from '../elf/elf';
import { Symbols } from '../symbols/symbols';
import { refusal } from './foreign';
import { loadGba, loadGbaElf, looksLikeGba, readGba } from '../consoles/gba/loader';

const ELF_MAGIC = '\x7fELF';
const MAX_ELF_SIZE = 512 * MIB;

/** A program that has been read but not yet understood, which may be needless if it is known already. */
export interface Candidate {
  /** Its bytes; or for a disc, which is read on demand, its fingerprint. */
  readonly identity: Buffer | string;
  load(): Image;
}

export const isElf = (file: InputFile): boolean => file.startsWith(ELF_MAGIC);

export const readElf = (file: InputFile): Buffer => file.read(MAX_ELF_SIZE, 'an ELF file');

function loadElf(file: InputFile, bytes: Buffer): Image {
  const elf = parseElf(bytes, file.name);
  if (elf.machine === 'arm') return loadGbaElf(file, elf);
  return ps1Loader().loadPs1Elf(file, elf, new Symbols(elf).find('_gp')?.address);
}

function candidate(file: InputFile, bytes: Buffer, load: (file: InputFile, bytes: Buffer) => Image): Candidate {
  return { identity: bytes, load: () => load(file, bytes) };
}

export function readProgram(file: InputFile): Candidate {
  file.refuseIfEmpty();
  if (isElf(file)) return candidate(file, readElf(file), loadElf);
  if (looksLikeExe(file)) return candidate(file, ps1Loader().readExe(file), ps1Loader().loadExe);
  if (looksLikeGba(file)) return candidate(file, readGba(file), loadGba);
  if (!discLoader().looksLikeDisc(file.head)) throw refusal(file);
  const disc = discLoader().openDisc(file.source);
  return { identity: disc.fingerprint, load: () => ps1Loader().loadDisc(file, disc) };
}
