import { boot } from '../../harness/api';
import '../../matchers/setup';
import { fixture } from '../support/roms';

const CODE = 0x80100000;
const [KON, KOFF] = [0x1d88, 0x1d8c];

/** Runs `lui t0, 0x1F80`, then `ori t1, zero, VALUE; sh t1, OFFSET(t0)` for each store, then `jr ra; nop`. */
function stored(...stores) {
  const words = [
    0x3c081f80,
    ...stores.flatMap(([offset, value]) => [0x34090000 | value, 0xa5090000 | offset]),
    0x03e00008,
    0,
  ];
  const game = boot(fixture('functions-ps1.elf'));
  words.forEach((word, i) => game.write32(CODE + 4 * i, word >>> 0));
  game.call(CODE);
  return game;
}

test.each([
  [0x000004, [KON, 4], [KON + 2, 0]],
  [0x010000, [KON, 0], [KON + 2, 1]],
  [0x010004, [KON, 4], [KON + 2, 1]],
  [0x010004, [KON + 2, 1], [KON, 4]],
  [0x000004, [KON, 4], [KOFF + 2, 1]],
  [0x010000, [KON + 2, 1], [KOFF, 4]],
])('voices %i, stored as %j and %j, are one write of the field', (voices, ...stores) => {
  const game = stored(...stores);
  expect(game).toHaveWritten('KON', { voices }, { times: 1 });
  expect(game).toHaveWritten('KON', { voices: expect.anything() }, { times: 1 });
  expect(game).toHaveWritten('KON', voices, { times: 1 });
  expect(game.writes('KON').at(-1).fields).toEqual({ voices });
});

test('a half that is stored twice is two writes', () => {
  const game = stored([KON, 1], [KON + 2, 0], [KON, 2], [KON, 8]);
  expect(game.writes('KON').map(({ fields }) => fields.voices)).toEqual([undefined, 1, 2, 8]);
});
