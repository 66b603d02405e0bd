import fc from 'fast-check';
import { Journal } from '../../harness/session/journal';

const pad = fc.nat(1);
const action = fc.oneof(
  fc.constant({ kind: 'frame' }),
  fc.record({ kind: fc.constant('buttons'), pad, pressed: fc.nat(0xffff) }),
  fc.record({
    kind: fc.constant('stick'),
    pad,
    stick: fc.constantFrom('left', 'right'),
    x: fc.nat(255),
    y: fc.nat(255),
  }),
  fc.constant({ kind: 'poke', address: 1, width: 8, value: 2 }),
);

test('a journal and its forks each give back their own actions, from any point on', () => {
  const move = fc.record({ on: fc.nat(), forks: fc.boolean(), action, times: fc.constantFrom(1, 2, 300) });
  fc.assert(
    fc.property(fc.array(move), fc.nat(), (moves, skip) => {
      const all = [{ journal: new Journal(), done: [] }];
      for (const { on, forks, action, times } of moves) {
        const { journal, done } = all[on % all.length];
        if (forks) all.push({ journal: new Journal(journal), done: [...done] });
        for (let i = 0; i < times; i++) {
          if (action.kind === 'frame') journal.addFrame();
          else journal.add(action);
          done.push(action);
        }
      }
      for (const { journal, done } of all) {
        const skipped = skip % (done.length + 1);
        const given = [...journal.actions(skipped)].flatMap((action) =>
          action.kind === 'run' ? Array(action.frames).fill({ kind: 'frame' }) : action,
        );
        expect(JSON.stringify(given)).toBe(JSON.stringify(done.slice(skipped)));
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});
