/** The compiled engine must give what the interpreter gives, on every listed file of both consoles. */
import { firstDifference, withThresholds } from '../../cores/engines';
import { readList, type Row } from '../corpus';
import { maskReplay } from '../masks';
import { type ConformanceSet, verdict } from '../set';

const TEST_FRAMES = 120;
const GAME_FRAMES = 900;
const EAGER = { first: 0, hot: 8, warm: 2, batch: 64 };

const agreement = (name: string, list: string, replay: (row: Row) => string): ConformanceSet => ({
  name,
  rows: () => readList(list),
  check(row, { boot }) {
    // Most test ROMs are over before the compiler would begin.
    const difference = firstDifference((engine) => withThresholds(boot(row, { engine }), EAGER), replay(row));
    return verdict(difference === undefined, difference);
  },
});

export const ENGINES_AGREE = [
  agreement('engines-gba-tests', 'gba-tests.tsv', () => `wait 30\npress A\nwait ${TEST_FRAMES}`),
  agreement('engines-gba-games', 'gba-games.tsv', () => maskReplay(GAME_FRAMES)),
  agreement('engines-ps1-tests', 'ps1-tests.tsv', () => `wait ${TEST_FRAMES}`),
  agreement(
    'engines-ps1-games',
    'ps1-games.tsv',
    () => 'wait 300\npress START\nwait 60\npress CROSS\nhold LEFT\nwait 200',
  ),
];
