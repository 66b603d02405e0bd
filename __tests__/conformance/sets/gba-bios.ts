/** PeterLemon's BIOS tests print a verdict for each result, and one for the timer reading that a GBA gives. */
import { readList, type Row } from '../corpus';
import { type ConformanceSet, type Context, verdict } from '../set';

const FRAMES = 60;
/** Its tile numbers are the characters. */
const TILE_MAP = 0x06001000;
const COLUMNS = 32;
const ROWS = 20;

const rows = (): Row[] => readList('gba-bios.tsv');
const isTiming = (line: string): boolean => /TIMER/i.test(line);

function verdictLines(row: Row, { boot }: Context): string[] {
  const machine = boot(row).run(FRAMES);
  return Array.from({ length: ROWS }, (_, y) => {
    const tiles = machine.readBytes(TILE_MAP + 2 * COLUMNS * y, 2 * COLUMNS).filter((_, at) => at % 2 === 0);
    return String.fromCharCode(...tiles).replace(/[\0 ]+/g, ' ');
  }).filter((line) => /PASS|FAIL/.test(line));
}

function setOf(name: string, counts: (line: string) => boolean): ConformanceSet {
  return {
    name,
    rows,
    check(row, context) {
      const lines = verdictLines(row, context);
      const failed = lines.filter((line) => counts(line) && line.includes('FAIL'));
      return verdict(lines.length > 0 && failed.length === 0, failed.join(';') || 'no verdict');
    },
  };
}

export const BIOS_RESULTS = setOf('bios-results', (line) => !isTiming(line));
export const BIOS_CYCLES = setOf('bios-cycles', isTiming);
