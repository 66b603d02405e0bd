/** The lines of a replay that switch consoles on and off, link them, and stop in mid-frame to do so. */
import { InputError } from '../base/errors';
import type { Line } from './lines';
import { quoted } from './plug-lines';
import { DEFAULT_WITHIN, type PowerStep } from './step';
import type { Words } from './words';

export const MAX_LINKED = 4;

const check: Line<PowerStep>['check'] = ({ kind }, { name }, { hasLinkPort }) => {
  if (!hasLinkPort) throw new InputError(`"${kind}" is for the GBA, and this is a ${name.toUpperCase()}`);
};

function readPlayers(words: Words): number[] {
  const players: number[] = [];
  while (!words.isOver) players.push(words.player());
  if (players.length === 0) return [1, 2];
  if (new Set(players).size < players.length) throw new Error('"link" names a player twice');
  if (players.length < 2 || players.length > MAX_LINKED)
    throw new Error(`"link" takes 2 to ${MAX_LINKED} players, not ${players.length}`);
  return players;
}

function readPlace(words: Words): string | number {
  return words.first('cycle')
    ? words.number('The cycle', 0, Number.MAX_SAFE_INTEGER)
    : words.path('The function or line');
}

export const POWER_LINES: { readonly [Kind in PowerStep['kind']]: Line<PowerStep & { kind: Kind }> } = {
  boot: {
    read(words, pad) {
      if (pad === 1) throw new Error('"boot" is for another player, as in: p2 boot build/client.elf');
      const options = words.lastObject();
      return { kind: 'boot', path: words.isOver ? undefined : words.path('The ROM'), options };
    },
    write: ({ path, options }) => [path ? quoted(path) : '', options ?? ''],
    check,
    // It was booted when the replay was checked.
    play: () => undefined,
    canFail: true,
  },
  link: {
    read: (words) => ({ kind: 'link', players: readPlayers(words) }),
    write: ({ players }) => players.map((player) => `p${player}`),
    check,
    play: ({ players }, stage) => void stage.link(players),
    canFail: true,
  },
  unplug: {
    read: (words) => (words.choice('thing to unplug', ['cable']), { kind: 'unplug' }),
    write: () => ['cable'],
    check,
    play: (_, stage) => void stage.unplugCable(),
    canFail: true,
  },
  restart: {
    read: () => ({ kind: 'restart' }),
    write: () => [],
    play: (_, stage) => void stage.restart(),
    canFail: true,
  },
  stop: {
    read(words) {
      words.choice('word after "stop"', ['at']);
      return { kind: 'stop', within: words.within() ?? DEFAULT_WITHIN, place: readPlace(words) };
    },
    write: ({ place, within }) => [
      'at',
      typeof place === 'number' ? `cycle ${place}` : quoted(place),
      within === DEFAULT_WITHIN ? '' : `within ${within}`,
    ],
    play: ({ place, within }, stage) => void stage.stopAt(place, within),
    canFail: true,
  },
};
