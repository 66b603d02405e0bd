/** What it takes to tell whether a program's wait can end. */
import type { Core } from '../../cores/core';
import type { Contents } from '../../cores/recipe';

/** How values pass through one instruction. Registers go by `CpuPort`'s numbers. */
export interface Effects {
  /** Its results in `writes` are made from `reads`. */
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  /** Those that choose where it loads, stores or jumps. */
  readonly steers: readonly number[];
  /** The register of each load or store, in order. */
  readonly moves?: readonly number[];
  /** Whether it loads a constant that lies among the code. */
  readonly isLiteral?: boolean;
  readonly branch?: Branch;
  /** Whether it does more than this can say, as a call of the PS1's kernel does. */
  readonly isOpaque?: boolean;
}

/** A jump with a condition. */
export interface Branch {
  readonly conditions: readonly number[];
  /** Whether those are two registers that it compares, and not flags. */
  readonly isComparison?: boolean;
  readonly delaySlot?: number;
  /** Where it goes on if it is not taken, and if it is. */
  readonly next: number;
  readonly target: number | undefined;
}

/** Sets of interrupts have a bit for each source. */
export interface InterruptState {
  readonly enabled: number;
  /** Why the CPU takes none, if so. */
  readonly blockedBy: string | undefined;
  /** Whether the program has done any part of setting one up. */
  readonly isWanted: boolean;
}

export interface Waits {
  effectsAt(core: Core, pc: number): Effects;
  /** The one address that stands for all mirrors of this one. */
  canonical(address: number): number;
  /** For a canonical address. */
  isRegister(address: number): boolean;
  readonly ram: readonly { readonly start: number; readonly size: number }[];
  /** The little memory that says how things are drawn, and where. */
  readonly sceneRam: Waits['ram'];
  /** Whether a register that the program leaves alone could still give something that ten seconds would not show. */
  mayChange(core: Core, address: number): boolean;
  /** Whether a timer sets a flag in it, which may take seconds. */
  showsTimers(address: number): boolean;
  /** Why a register does not give what the program waits for. */
  obstacle(core: Core, address: number): string | undefined;
  /** The register that has the buttons, if there is one. */
  readonly buttonsAddress?: number;
  /** Buttons that change the pad's mode, and with it the time that reading it takes. */
  readonly modeButtons?: number;
  /** So many frames take about as long to run as a loop does to watch. */
  readonly cheapFrames: number;

  /** Each source's bit number. */
  readonly interruptNames: Readonly<Record<string, number>>;
  /** Those that another console raises. */
  readonly cableInterrupts: number;
  interrupts(core: Core): InterruptState;
  /** Those that are raised and enabled. */
  pending(core: Core): number;
  readonly howToAcknowledge: string;

  /** While the CPU is in a call of the firmware's that sleeps: its name, the interrupts that it wants, and why those that `came` did not end it. */
  sleep?(core: Core, came: number): { name: string; wanted: number; obstacle: string | undefined } | undefined;
  /** What holds a device up, whatever the program is doing. */
  troubles?(core: Core): string[];
  showsButanoError?(core: Core, contents: Contents, heading: string): boolean;
}

/** The numbers of the bits that are set. */
export const bitsOf = (mask: number): number[] => [...Array(32).keys()].filter((bit) => mask & (1 << bit));

export const namesOf = (names: Waits['interruptNames'], sources: number): string =>
  Object.keys(names)
    .filter((name) => sources & (1 << names[name]))
    .map((name) => name.toUpperCase())
    .join(' and ');
