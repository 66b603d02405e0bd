import { asWords } from '../../arena';
import { LARGE_EEPROM } from './eeprom';
import { BANK_BYTES } from './flash';

export const SRAM_BYTES = 0x8000;

export interface SaveId {
  readonly chip: 'sram' | 'flash' | 'eeprom';
  readonly size: number;
}

const IDS: Readonly<Record<string, SaveId>> = {
  SRAM_V: { chip: 'sram', size: SRAM_BYTES },
  SRAM_F_V: { chip: 'sram', size: SRAM_BYTES },
  FLASH_V: { chip: 'flash', size: BANK_BYTES },
  FLASH512_V: { chip: 'flash', size: BANK_BYTES },
  FLASH1M_V: { chip: 'flash', size: 2 * BANK_BYTES },
  EEPROM_V: { chip: 'eeprom', size: LARGE_EEPROM },
};
const LONGEST_ID = 10;

const wordOf = (text: string): number => [...text].reduceRight((word, letter) => (word << 8) | letter.charCodeAt(0), 0);

/** The chips that a ROM names, in the word-aligned strings that save libraries leave in it. */
export function findSaveIds(rom: Uint8Array): SaveId[] {
  const words = asWords(rom);
  const [sram, flash, eeprom] = ['SRAM', 'FLAS', 'EEPR'].map(wordOf);
  const found: SaveId[] = [];
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    if (word !== sram && word !== flash && word !== eeprom) continue;
    const text = String.fromCharCode(...rom.subarray(4 * i, 4 * i + LONGEST_ID));
    for (const name in IDS) if (text.startsWith(name) && !found.includes(IDS[name])) found.push(IDS[name]);
  }
  return found;
}
