import { join } from 'node:path';
import { boot } from '../../../harness/api';

const started = (console) => boot(join(__dirname, `../../fixtures/division/division-${console}.elf`)).run(1);
const at = (line) => ({ kind: 'division-by-zero', source: { line } });

test.each(['gba', 'ps1'])('on the %s a 64-bit divisor is 0 only if both its halves are', (console) => {
  const game = started(console);
  game.call('wide', 7, 1, 0);
  game.call('wide', 7, 0, 1);
  expect(game.faults).toEqual([]);
  game.call('wide', 7, 0, 0);
  expect(game.faults).toMatchObject([at(7)]);
});

test('on the GBA 32-bit divisions are routines too, and the program goes on', () => {
  const game = started('gba');
  expect([game.call('narrow', 7, 2), game.faults]).toEqual([4, []]);
  game.call('narrow', 7, 0);
  expect([game.faults, game.panic]).toMatchObject([[at(6)], undefined]);
});
