/** Every kind of line in a replay: how it is read, written, checked and played. The play page loads this too. */
import type { ConsoleSpec } from '../../cores/core';
import type { Platform } from '../consoles/platform';
import { InputError } from '../base/errors';
import { buttonMask } from './buttons';
import { STICK_MAX } from './pad-action';
import { PLUG_LINES } from './plug-lines';
import { POWER_LINES } from './power-lines';
import type { Frames, Stage } from './stage';
import { DEFAULT_WITHIN, PRESS_FRAMES, type Condition, type Step } from './step';
import type { Words } from './words';

type Of<Kind extends Step['kind']> = Step & { readonly kind: Kind };

export interface Line<Own extends Step> {
  /** Takes the words after the first. */
  read(words: Words, pad: number): Own;
  /** The words after the first. */
  write(step: Own): (string | number)[];
  /** The fewest frames that it takes. Default 0. */
  frames?(step: Own): number;
  /** Throws if this console cannot play it. */
  check?(step: Own, spec: ConsoleSpec, platform: Platform): void;
  /** Gives frames if it takes time. */
  play(step: Own, stage: Stage): Frames | undefined;
  /** Whether it can fail as it is played, and so needs the number of its own line. */
  readonly canFail?: boolean;
}

export function writeCondition(condition: Condition): string {
  if (condition.kind === 'compare') return `${condition.path} ${condition.operator} ${condition.value}`;
  return condition.kind === 'call' ? `call ${condition.text}` : `log "${condition.text.replace(/["\\]/g, '\\$&')}"`;
}

const checkButtons = ({ buttons }: { buttons: readonly string[] }, spec: ConsoleSpec): void =>
  void buttonMask(spec, buttons);

export const LINES: { readonly [Kind in Step['kind']]: Line<Of<Kind>> } = {
  wait: {
    read: (words) => ({ kind: 'wait', frames: words.frames(0) }),
    write: ({ frames }) => [frames],
    frames: ({ frames }) => frames,
    play: ({ frames }, stage) => stage.wait(frames),
  },
  press: {
    read: (words, pad) => ({
      kind: 'press',
      pad,
      buttons: words.buttons('press'),
      frames: words.isOver ? PRESS_FRAMES : words.frames(1),
    }),
    write: ({ buttons, frames }) => [buttons.join('+'), frames === PRESS_FRAMES ? '' : frames],
    frames: ({ frames }) => frames + PRESS_FRAMES,
    check: checkButtons,
    *play({ pad, buttons, frames }, stage) {
      stage.setButtons(pad, buttons, true);
      yield* stage.wait(frames);
      stage.setButtons(pad, buttons, false);
      yield* stage.wait(PRESS_FRAMES);
    },
  },
  hold: {
    read: (words, pad) => ({ kind: 'hold', pad, buttons: words.buttons('hold') }),
    write: ({ buttons }) => [buttons.join('+')],
    check: checkButtons,
    play: ({ pad, buttons }, stage) => void stage.setButtons(pad, buttons, true),
  },
  release: {
    read: (words, pad) => ({ kind: 'release', pad, buttons: words.isOver ? [] : words.buttons('release') }),
    write: ({ buttons }) => [buttons.join('+')],
    check: checkButtons,
    play: ({ pad, buttons }, stage) => void stage.setButtons(pad, buttons, false),
  },
  stick: {
    read: (words, pad) => ({
      kind: 'stick',
      pad,
      stick: words.choice('stick', ['left', 'right']),
      x: words.number("The stick's x", 0, STICK_MAX),
      y: words.number("The stick's y", 0, STICK_MAX),
    }),
    write: ({ stick, x, y }) => [stick, x, y],
    check(_, { name }, { hasSticks }) {
      if (!hasSticks) throw new InputError(`The ${name.toUpperCase()} has no analog "stick"`);
    },
    play: ({ pad, stick, x, y }, stage) => void stage.perform({ kind: 'stick', pad: pad - 1, stick, x, y }),
  },
  snapshot: {
    read: (words) => ({ kind: 'snapshot', name: words.name() }),
    write: ({ name }) => [name],
    play: () => undefined,
    canFail: true,
  },
  skip: {
    read: (words) => (words.choice('thing to skip', ['lag']), { kind: 'skip' }),
    write: () => ['lag'],
    play: (_, stage) => void stage.skipLag(),
  },
  lag: {
    read: (words) => ({ kind: 'lag', frames: words.frames(0) }),
    write: ({ frames }) => [frames],
    play: ({ frames }, stage) => stage.waitOutLag(frames),
  },
  until: {
    read: (words) => ({ kind: 'until', within: words.within() ?? DEFAULT_WITHIN, condition: words.condition() }),
    write: ({ condition, within }) => [writeCondition(condition), within === DEFAULT_WITHIN ? '' : `within ${within}`],
    play: ({ condition, within }, stage) => stage.until(condition, within),
    canFail: true,
  },
  expect: {
    read: (words) => ({ kind: 'expect', condition: words.condition() }),
    write: ({ condition }) => [writeCondition(condition)],
    play: ({ condition }, stage) => void stage.expect(condition),
    canFail: true,
  },
  set: {
    read: (words) => ({ kind: 'set', ...words.assignment() }),
    write: ({ path, value }) => [path, value],
    play: ({ path, value }, stage) => void stage.set(path, value),
    canFail: true,
  },
  ...POWER_LINES,
  ...PLUG_LINES,
};

export const lineOf = (step: Step): Line<Step> => LINES[step.kind];

export const framesOf = (step: Step): number => lineOf(step).frames?.(step) ?? 0;

export function writeStep(step: Step): string {
  const pad = step.pad && step.pad > 1 ? `p${step.pad}` : '';
  return [pad, step.kind, ...lineOf(step).write(step)].filter((word) => word !== '').join(' ');
}
