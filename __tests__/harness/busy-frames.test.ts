/** The core passes the frames in which a game is at work without asking the harness. Nothing may show that. */
import { boot } from '../../harness/api';
import { sessionOf } from '../support/diagnostics';
import { DEATHS, FAULTY, WORKING } from '../support/lives';

const FRAMES = 40;
const { restarts, exits, 'recurses without end': recurses } = DEATHS;

function outcomeOf(game) {
  const { core, monitor, journal, exitCode } = sessionOf(game);
  const frames = [...journal.actions()].reduce((sum, action) => sum + (action.frames ?? 0), 0);
  return { cycles: core.cycles, frames, exitCode, panics: monitor.panics, faults: game.faults };
}

test.each(Object.entries({ works: WORKING, 'has a fault': FAULTY, restarts, exits, recurses }))(
  'a game that %s ends the same in one run as frame by frame',
  (_, rom) => {
    const [whole, stepped] = [0, 1].map(() => boot(rom, { allowPanic: true }));
    whole.run(FRAMES);
    for (let frame = 0; frame < FRAMES; frame++) stepped.run(1);
    expect(outcomeOf(whole)).toEqual(outcomeOf(stepped));
    expect(outcomeOf(whole).frames).toBeGreaterThan(30);
  },
);
