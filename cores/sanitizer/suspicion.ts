/** What the sanitizer asks of the host, which has the symbols to judge it by. Addresses are unsigned. */
import type { Writer } from '../core';

export const enum Use {
  Branch,
  Address,
  /** A store to a hardware register or to video memory. */
  Hardware,
}

/** Why an access is taken to be meant for an object that it misses. */
export const enum Proof {
  /** A pointer to the object was given to a function, to DMA or to the kernel. */
  Given,
  /** The same instruction, by a pointer of the same origin, has touched the object. */
  Seen,
  /** These two only began there, and compilers also begin outside the object that they mean. */
  Indexed,
  Walked,
}

export interface Extent {
  readonly start: number;
  readonly end: number;
}

export interface Touch {
  readonly address: number;
  readonly size: number;
  readonly isWrite: boolean;
  readonly by: Writer;
}

export interface UnsetUse {
  readonly kind: 'unset';
  readonly use: Use;
  /** Where the value was last read, by which instruction, and where it lay before it was copied there. */
  readonly address: number;
  readonly reader: number;
  readonly origin: number;
  /** For `Use.Hardware`; 0 for a device that DMA feeds. */
  readonly sink: number;
  /** Those of the stored value that are unset. */
  readonly bits: number;
  readonly by: Writer;
}

export interface Stray extends Touch, Extent {
  readonly kind: 'stray';
  readonly proof: Proof;
  /** Where the pointer began. */
  readonly origin: number;
  /** The call that was given it, or 0. */
  readonly call: number;
}

/** Of bytes that are marked `RedZone` or `Freed`. */
export interface Trespass extends Touch {
  readonly kind: 'trespass';
}

export interface LostUpdate extends Touch {
  readonly kind: 'lost-update';
  readonly reader: number;
  /** The handler's store. */
  readonly writer: number;
  /** What the bytes held when the interrupt came, and what the handler left. */
  readonly before: number;
  readonly after: number;
}

export interface DmaRace extends Touch {
  readonly kind: 'dma-race';
  readonly channel: number;
  readonly starter: number;
}

export type Suspicion = UnsetUse | Stray | Trespass | LostUpdate | DmaRace;

/** It is asked before the instruction executes. `pc` is as in `Host`. */
export interface Judge {
  /** False if that is no mistake. */
  suspect(suspicion: Suspicion, pc: number): boolean;
  /** The heap block or the local variable that holds an address. */
  extentAt(address: number): Extent | undefined;
}
