/** nba-emu/hw-test prints its verdicts on a text console, whose tile numbers are the characters. */
import { readList } from '../corpus';
import { type ConformanceSet, verdict } from '../set';

const FRAMES = 300;
const TILE_MAP = 0x06002000;
const TILE_MAP_BYTES = 0x800;

export const HW_TEST: ConformanceSet = {
  name: 'hw-test',
  rows: () => readList('gba-tests.tsv').filter(({ check }) => check === 'tile-text'),
  check(row, { boot }) {
    const tiles = boot(row).run(FRAMES).readBytes(TILE_MAP, TILE_MAP_BYTES);
    const text = String.fromCharCode(...tiles.filter((_, at) => at % 2 === 0));
    return verdict(text.includes('PASS') && !text.includes('FAIL'), text.replace(/[\0 ]+/g, ' ').trim());
  },
};
