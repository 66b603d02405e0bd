/** Two collections that share a library, which draws "All tests passed" or the number of the first failure. */
import { readList } from '../corpus';
import { frameCrc } from '../frame-crc';
import { type ConformanceSet, verdict } from '../set';

const FRAMES = 300;
const DISPCNT = 0x04000000;
const SPRITES = 1 << 12;
const ALL_PASSED = 'ece89ba6';
/** Where the library leaves the three digits that it draws. */
const DIGITS = [0x03000000, 0x03000004, 0x03000008];

const collection = (name: string, repo: string): ConformanceSet => ({
  name,
  rows: () => readList('gba-tests.tsv').filter((row) => row.repo === repo),
  check(row, { boot }) {
    const game = boot(row).run(FRAMES - 1);
    // Two ROMs leave their sprites on screen, above and below the verdict.
    if (row.check === 'all-passed-and-sprites') game.write16(DISPCNT, game.read16(DISPCNT) & ~SPRITES);
    game.run(1);
    const whyNot = game.panic?.message ?? `shows ${DIGITS.map((address) => game.read32(address)).join('')}`;
    return verdict(frameCrc(game.screen()) === ALL_PASSED, whyNot);
  },
});

export const JSMOLKA = collection('jsmolka', 'jsmolka/gba-tests');
export const ALYOSHA = collection('alyosha', 'alyosha-tas/gba-tests');
