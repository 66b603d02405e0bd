import type { FaultKind, WarningKind } from '../cores/core';
import type { FileSource } from '../harness/base/files/read';
import type { VideoMemoryName } from '../harness/consoles/video';
import type { ExploreOptions } from '../harness/explore/options';
import type { Script } from '../harness/input/script';
import type { RegisterFields, RegisterName } from '../harness/consoles/register-names';
import type { CompareOptions } from '../harness/picture/compare';
import type {
  AudioOptions,
  ContainImageOptions,
  FrameRateOptions,
  ImageOptions,
  LogOptions,
  PanicPattern,
  PixelOptions,
  RunningOptions,
  ShowTextOptions,
  TraceOptions,
  Within,
  WriteOptions,
} from './options';

interface Asymmetric {
  asymmetricMatch(other: unknown): boolean;
}

/** Any of the parts, at any depth, each of which may be an asymmetric matcher. */
type Loose<T> =
  Asymmetric | (T extends object ? { [Key in keyof T]?: Loose<T[Key]> } : T extends boolean ? T | 0 | 1 : T);

/** A number, some named fields, or an asymmetric matcher. */
export type WrittenValue<Name extends RegisterName> = number | Loose<RegisterFields<Name>>;

export type OrderedWrite = {
  [Name in RegisterName]: readonly [register: Name, value?: WrittenValue<Name>];
}[RegisterName];

export interface RomMatchers<R> {
  /** The screen equals its golden PNG under `__frames__/`, which is written if there is none. */
  toMatchFrameSnapshot(name?: string, options?: ImageOptions): R;
  toMatchFrameSnapshot(options: ImageOptions): R;
  /** The screen equals a PNG, at the console's colour depth. */
  toMatchImage(path: string, options?: ImageOptions): R;
  /** The pixel has that 15-bit or `'#rrggbb'` colour. */
  toHavePixel(x: number, y: number, colour: number | string, options?: PixelOptions): R;
  /** The PNG is somewhere on screen. Its transparent pixels match anything. */
  toContainImage(png: FileSource, options?: ContainImageOptions): R;
  /** The screen has that text in that font, in any colour. */
  toShowText(text: string | RegExp, options: ShowTextOptions): R;
  /** The program wrote to the register since boot. */
  toHaveWritten<Name extends RegisterName>(register: Name, value?: WrittenValue<Name>, options?: WriteOptions): R;
  toHaveWritten(register: RegisterName | VideoMemoryName, options?: WriteOptions): R;
  /** Those writes came in that order, with any others between them. */
  toHaveWrittenInOrder(writes: readonly OrderedWrite[], options?: Within): R;
  /** The decoded writes equal their text snapshot. */
  toMatchTraceSnapshot(options?: TraceOptions): R;
  /** A log record contains the text or matches the pattern. */
  toHaveLogged(text: string | RegExp, options?: LogOptions): R;
  /** The log equals its text snapshot. */
  toMatchLogSnapshot(): R;
  /** The program panicked like this. Claims the panic, which would otherwise fail the test. */
  toHavePanicked(pattern?: PanicPattern): R;
  /** The program misused the hardware in that way, or in any; or it got that warning. Claims an `unsupported` fault. */
  toHaveFaulted(kind?: FaultKind | WarningKind, options?: Within): R;
  toHaveFaulted(options: Within): R;
  /** The program exited with that code, or with any. Claims the exit. */
  toHaveExited(code?: number, options?: Within): R;
  toHaveExited(options: Within): R;
  /** Plays the replay; each `snapshot` line in it is a golden frame. */
  toMatchReplay(replay: string | Script, options?: CompareOptions): R;
  /** Runs on, and no frame is missed or uses more than `maxLoad` of its cycles. */
  toKeepFrameRate(options?: FrameRateOptions): R;
  /** Runs on with no panic, exit or restart, and then still shows a picture and reads the buttons or moves. */
  toKeepRunning(options?: RunningOptions): R;
  /** `explore` finds no failure in forks of the machine, and meets `until` if there is one. */
  toSurviveExploring(options?: ExploreOptions): R;
  /** Runs on, and the sound equals its golden WAV under `__frames__/`. */
  toMatchAudioSnapshot(name?: string, options?: AudioOptions): R;
  toMatchAudioSnapshot(options: AudioOptions): R;
}
