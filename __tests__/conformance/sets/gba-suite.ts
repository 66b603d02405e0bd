/** mGBA's test suite: a menu of groups, each of which ends by logging its score. */
import { readList } from '../corpus';
import type { ConformanceSet } from '../set';

export const MENU_FRAME = 30;
export const GROUPS = 11;
const MAX_FRAMES = 400;

export const MGBA_SUITE: ConformanceSet = {
  name: 'mgba-suite',
  rows: () => readList('gba-tests.tsv').filter(({ check }) => check === 'suite'),
  check(row, { boot }) {
    const menu = boot(row).run(MENU_FRAME);
    const shortfalls: string[] = [];
    let [passed, total] = [0, 0];
    for (let group = 0; group < GROUPS; group++, menu.press('DOWN')) {
      const game = menu.fork().press('A');
      const logged = (prefix: string): string | undefined =>
        game.log.find(({ text }) => text.startsWith(prefix))?.text.slice(prefix.length);
      game.runUntil(() => logged('END: '), { within: MAX_FRAMES });
      const [good, all] = String(logged('END: ')).split('/').map(Number);
      passed += good;
      total += all;
      if (good < all) shortfalls.push(`${logged('BEGIN: ')} ${good} of ${all}`);
    }
    return { passed, total, note: shortfalls.join('; ') };
  },
};
