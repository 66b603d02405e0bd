import * as fc from 'fast-check';
import type { ConsoleName } from '../../cores/core';
import { checkChoice, checkInteger, checkOptions } from '../base/arguments';
import { PLATFORMS } from '../consoles';
import { MAX_SCRIPT_FRAMES, Script } from '../input/script';
import { checkButtons, generateMoves, stepsOf, type Move } from './moves';
import { simplerPlays } from './shrink';

export interface InputsOptions {
  /** How long each script is; a shrunk one may be shorter. Default 600. */
  frames?: number;
  /** The buttons to play with. Default: all. */
  buttons?: readonly string[];
}

const DEFAULT_FRAMES = 600;

interface Context {
  readonly moves: readonly Move[];
  /** The place in the list of candidates at which the last success was. */
  readonly resumeAt: number;
}

type Shrinks = ReturnType<fc.Arbitrary<Script>['shrink']>;

/** fast-check 4 wants its own `Stream`; version 5 has none, and takes any iterator. */
const asShrinks = (values: Generator<fc.Value<Script>>): Shrinks =>
  'stream' in fc ? fc.stream(values) : (values as unknown as Shrinks);

function valueOf(context: Context): fc.Value<Script> {
  const script = new Script(stepsOf(context.moves), 'the generated script');
  // On lines of its own, so that it can be copied from a failure into a replay file.
  Object.defineProperty(script, fc.toStringMethod, { value: () => `\n${script}` });
  return new fc.Value(script, context);
}

class Inputs extends fc.Arbitrary<Script> {
  constructor(
    private readonly buttons: readonly string[],
    private readonly frames: number,
  ) {
    super();
  }

  generate(random: fc.Random): fc.Value<Script> {
    return valueOf({ moves: generateMoves(random, this.buttons, this.frames), resumeAt: 0 });
  }

  /** A script alone does not say which moves made it. */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  canShrinkWithoutContext(value: unknown): value is Script {
    return false;
  }

  shrink(_script: Script, context: unknown): Shrinks {
    return asShrinks(this.candidates(context as Context | undefined));
  }

  /** Each try is a run of the game, so those that have just been refused come last. */
  private *candidates(context: Context | undefined): Generator<fc.Value<Script>> {
    if (!context) return;
    const plays = simplerPlays(context.moves, this.frames);
    for (let tried = 0; tried < plays.length; tried++) {
      const resumeAt = (context.resumeAt + tried) % plays.length;
      yield valueOf({ moves: plays[resumeAt](), resumeAt });
    }
  }
}

/** Scripts that a hand could play: held directions and taps, never left with right or up with down. */
export function inputs(console: ConsoleName, options?: InputsOptions): fc.Arbitrary<Script> {
  const platform = PLATFORMS[checkChoice('The console', console, Object.keys(PLATFORMS) as ConsoleName[])];
  const { frames = DEFAULT_FRAMES, buttons } = checkOptions(options, ['frames', 'buttons']);
  const named = checkButtons(buttons, Object.keys(platform.buttons));
  return new Inputs(named, checkInteger('frames', frames, 1, MAX_SCRIPT_FRAMES));
}
