/** The options of the matchers. All of this is public. */
import type { Symptom } from '../harness/analysis/vitals';
import type { RegisterName } from '../harness/consoles/register-names';
import type { CompareOptions, LayerOptions } from '../harness/picture/compare';
import type { LogLevel, PanicKind, Write } from '../harness/base/records';
import type { Where } from '../harness/screen/image-search';
import type { TextOptions } from '../harness/screen/text/reader';
import type { Script } from '../harness/input/script';

export interface Within {
  /** Runs the machine until the matcher holds, for at most this many frames. Under `.not` it runs them all. */
  within?: number;
}

export interface Times {
  /** Exactly this many since boot. Default: at least one. */
  times?: number;
}

export type ImageOptions = CompareOptions & Within;

export type PixelOptions = LayerOptions & Within;

export type ContainImageOptions = Where & LayerOptions & Within;

export type ShowTextOptions = TextOptions & LayerOptions & Within;

export interface WriteOptions extends Times, Within {
  during?: Write['during'];
  /** Only writes made in this frame, counting from 1. */
  frame?: number;
}

export interface TraceOptions {
  /** Default: all. */
  registers?: readonly RegisterName[];
  /** The first and the last frame, counting from 1. Default: all so far. */
  from?: number;
  to?: number;
  /** Adds the address of the instruction that made each write. */
  pc?: boolean;
  /** Adds the cycle and scanline of each write. */
  cycles?: boolean;
}

export interface LogOptions extends Times, Within {
  level?: LogLevel;
}

export interface PanicPattern extends Within {
  kind?: PanicKind;
  /** Matches by trailing parts of the path: `lives.rs` and `src/lives.rs` both match `game/src/lives.rs`. */
  file?: string;
  line?: number;
  column?: number;
  /** Text that the message contains, or a pattern. */
  message?: string | RegExp;
  /** Matches by trailing parts of the name: `advance` matches `game::World::advance`. Or a pattern. */
  function?: string | RegExp;
}

export interface FrameRateOptions {
  /** How long to run. Default 60, or all of `replay`. */
  frames?: number;
  /** A path, or a script from `parseInput`, to play meanwhile. */
  replay?: string | Script;
  /** The largest share of its cycles that a frame may use, above 0 and up to 1. Default 1. */
  maxLoad?: number;
  /** The steps that the game must take in a second: 30 for one that takes two frames for each. */
  fps?: number;
}

export interface RunningOptions {
  /** How long to run before looking for signs of life. Default 600. */
  frames?: number;
  /** What is no failure in this program. */
  allow?: readonly Symptom[];
}

export interface AudioOptions {
  /** How long to listen. Default 60. */
  frames?: number;
  /** By how much each 16-bit sample may differ. Default 0. */
  tolerance?: number;
}
