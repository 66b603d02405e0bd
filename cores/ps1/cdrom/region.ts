import type { Disc } from '../../disc';
import { decodeLatin1 } from '../latin1';
import { findEntry, readFile } from './iso9660';
import { DATA_SIZE } from './sector';

const LICENCE_SECTOR = 4;

/** By the licence text, which homebrew may lack, or else by a boot file named as Sony's catalogue numbers are. */
export function regionOf(disc: Disc): 'ntsc' | 'pal' | undefined {
  const licence = decodeLatin1(readFile(disc, { start: LICENCE_SECTOR, size: DATA_SIZE })).replaceAll(' ', '');
  if (licence.includes('Entertainment')) return licence.includes('EntertainmentEuro') ? 'pal' : 'ntsc';
  const settings = findEntry(disc, 'SYSTEM.CNF');
  const letter = settings && /\bS[CL]([EUP])[A-Z][-_]\d/i.exec(decodeLatin1(readFile(disc, settings, DATA_SIZE)))?.[1];
  if (!letter) return undefined;
  return letter.toUpperCase() === 'E' ? 'pal' : 'ntsc';
}
