/** RobertPeip's timing tests, checked by their author on a PAL console. Each ends by drawing its score. */
import { readFileSync } from 'node:fs';
import { readList } from '../corpus';
import { screenText } from '../screen-text';
import { type ConformanceSet, verdict } from '../set';

const FRAMES_PER_LOOK = 30;
const MAX_FRAMES = 300;
const FONT = 'LIB/FontBlack8x8.bin';
/** It prints what it saw, and has no expected values. */
const UNSCORED = 'DMA/DMAWrap/DMAWrap.exe';

export const ROBERT_PEIP: ConformanceSet = {
  name: 'ps1-timing',
  rows: () => readList('ps1-tests.tsv').filter(({ check, path }) => check === 'out-of' && path !== UNSCORED),
  check(row, { boot, corpus }) {
    const font = readFileSync(corpus.find({ repo: row.repo, path: FONT }));
    const machine = boot(row, { region: 'pal' });
    while (machine.frame < MAX_FRAMES) {
      const text = screenText(machine.run(FRAMES_PER_LOOK).screen(), font).join('\n');
      const score = /(\d+) ?OUT OF (\d+) ?TESTS PASS/.exec(text);
      if (score) return { passed: Number(score[1]), total: Number(score[2]), note: score[0] };
    }
    return verdict(false, `no score by frame ${MAX_FRAMES}`);
  },
};
