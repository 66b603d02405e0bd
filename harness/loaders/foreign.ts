import type { InputFile } from '../base/files/read';

const ARCHIVE = 'archive; unpack it first';

/** Files that people pass by mistake, by their signatures. */
const SIGNATURES: readonly (readonly [offset: number, magic: string, what: string])[] = [
  [0x104, '\xce\xed\x66\x66\xcc\x0d', 'a Game Boy or Game Boy Color ROM'],
  [0x15c, '\x56\xcf', 'a Nintendo DS ROM'],
  [0, 'NES\x1a', 'an NES ROM'],
  [0, '\x80\x37\x12\x40', 'a Nintendo 64 ROM'],
  [0, '\x37\x80\x40\x12', 'a Nintendo 64 ROM'],
  [0, '\x40\x12\x37\x80', 'a Nintendo 64 ROM'],
  [0x100, 'SEGA', 'a Mega Drive ROM'],
  [0x7ff0, 'TMR SEGA', 'a Master System or Game Gear ROM'],
  [0, '3DSX', 'a Nintendo 3DS program'],
  [0, '\0PBP', 'a PSP package'],
  [0, 'MComprHD', 'a CHD image; unpack it with "chdman extractcd" first'],
  [0, 'CPE\x01', 'a PsyQ CPE file; convert it with cpe2x first'],
  [0, 'PK\x03\x04', `a ZIP ${ARCHIVE}`],
  [0, '\x1f\x8b\x08', `a gzip ${ARCHIVE}`],
  [0, '7z\xbc\xaf', `a 7-Zip ${ARCHIVE}`],
  [0, 'Rar!', `a RAR ${ARCHIVE}`],
  [0, '!<arch>', 'a static library that has not been linked'],
  [0, '\x89PNG', 'a PNG picture'],
  [0, '\xcf\xfa\xed\xfe', 'a macOS program'],
  [0, 'MZ', 'a Windows program'],
];

/** Why a file that is no program of ours cannot be booted. */
export function refusal(file: InputFile): Error {
  const what = SIGNATURES.find(([offset, magic]) => file.startsWith(magic, offset))?.[2];
  return file.error(`it is not a GBA ROM, PS-X EXE, ELF file or PlayStation disc image${what ? `, but ${what}` : ''}`);
}
