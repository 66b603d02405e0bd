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

test.each([
  ['main.rs', 1],
  ['<redacted>', 1],
  ['main.rc', 10],
])('with a pointer to a place in %s on its stack, it runs %i of 10 frames at once', (path, frames) => {
  const [LOCATION, TEXT, STACK_POINTER] = [0x02000000, 0x02000010, 13];
  const core = sessionOf(boot(WORKING).run(2)).change();
  const slot = core.cpu.get(STACK_POINTER) + 8;
  [...path].forEach((letter, at) => core.poke(TEXT + at, 8, letter.charCodeAt(0)));
  core.poke(LOCATION, 32, TEXT);
  core.poke(LOCATION + 4, 32, path.length);
  core.poke(slot, 32, LOCATION);
  core.poke(slot + 4, 32, 1);
  core.activity.passesUntil = 12;
  core.run(Infinity);
  core.activity.passesUntil = core.activity.passedFrames = 0;
  expect(core.frame).toBe(2 + frames);
});
