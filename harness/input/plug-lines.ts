/** The lines of a replay that plug something in, or pull it out. */
import { PAD_MODELS } from '../../cores/sockets';
import { InputError } from '../base/errors';
import type { Line } from './lines';
import type { PlugStep, Step } from './step';

export const NOTHING = 'none';
const PORTS = 2;

/** With a space or a `#` in it, a path needs quotes. */
export const quoted = (path: string | null): string =>
  path === null ? NOTHING : /[\s#{]|^\d+$/.test(path) ? `"${path}"` : path;
const orNull = (word: string): string | null => (word.toLowerCase() === NOTHING ? null : word);

export const isPlugStep = (step: Step): step is PlugStep => step.kind in PLUG_LINES;

const SHARED: Pick<Line<PlugStep>, 'check' | 'play' | 'canFail'> = {
  check({ kind }, { name }, { hasDrive }) {
    if (!hasDrive) throw new InputError(`"${kind}" is for the PS1, and this is a ${name.toUpperCase()}`);
  },
  play: (step, stage) => void stage.plug(step),
  canFail: true,
};

export const PLUG_LINES: { readonly [Kind in PlugStep['kind']]: Line<PlugStep & { kind: Kind }> } = {
  plug: {
    ...SHARED,
    read(words) {
      const port = words.number('The port', 1, PORTS);
      const model = words.choice('pad', [...PAD_MODELS, NOTHING]);
      return { kind: 'plug', port, model: model === NOTHING ? null : model };
    },
    write: ({ port, model }) => [port, model ?? NOTHING],
  },
  card: {
    ...SHARED,
    read: (words) => ({ kind: 'card', port: words.number('The port', 1, PORTS), card: orNull(words.path('The card')) }),
    write: ({ port, card }) => [port, quoted(card)],
  },
  lid: {
    ...SHARED,
    read: (words) => ({ kind: 'lid', isOpen: words.choice('move of the lid', ['open', 'close']) === 'open' }),
    write: ({ isOpen }) => [isOpen ? 'open' : 'close'],
  },
  disc: {
    ...SHARED,
    read: (words) => ({ kind: 'disc', disc: orNull(words.path('The disc')) }),
    write: ({ disc }) => [quoted(disc)],
  },
  fail: {
    ...SHARED,
    read(words) {
      const times = words.last('times')?.number('The number of times', 1, Number.MAX_SAFE_INTEGER);
      const target = words.isNumber ? words.number('The sector', 0, Number.MAX_SAFE_INTEGER) : words.path('The file');
      return { kind: 'fail', target, times };
    },
    write: ({ target, times }) => [typeof target === 'number' ? target : quoted(target), times ? `times ${times}` : ''],
  },
};
