import type { Overrun } from '../../cores/core';
import type { Access } from '../../cores/probes/shadow';
import type { Undo } from '../base/emitter';
import { dataSections } from '../faults/stack';
import type { Session } from './session';

/** What is watched grows in steps of this size. */
const STEP = 0x400;

interface Span {
  readonly start: number;
  readonly end: number;
  readonly undo: Undo;
}

/**
 * Stores past the end of a memory that landed on zeros, which may or may not be somebody's. One is a fault if the ELF
 * has data there, or as soon as the program reads what it left through the ordinary address.
 */
export class Overruns {
  /** By each byte's ordinary address. */
  private readonly left: Map<number, Overrun>;
  /** By the top byte of such an address. */
  private readonly spans = new Map<number, Span>();

  constructor(
    private readonly session: Session,
    parent?: Overruns,
  ) {
    this.left = new Map(parent?.left);
    for (const { start, end } of parent?.spans.values() ?? []) this.watch(start, end);
  }

  add(overrun: Overrun): void {
    const { home, size } = overrun;
    const sections = dataSections(this.session.program.symbols);
    if (sections.some(({ address, size }) => home >= address && home < address + size)) return this.report(overrun);
    for (let at = home; at < home + size; at++) this.left.set(at, overrun);
    this.watch(home - (home % STEP), home - (home % STEP) + STEP);
  }

  private watch(from: number, to: number): void {
    const old = this.spans.get(from >>> 24);
    if (old && old.start <= from && old.end >= to) return;
    old?.undo();
    const [start, end] = [Math.min(from, old?.start ?? from), Math.max(to, old?.end ?? to)];
    const undo = this.session.probing.watch({ address: start, size: end - start, reads: true }, (it) => this.check(it));
    this.spans.set(from >>> 24, { start, end, undo });
  }

  private check({ address, size, value }: Access): void {
    for (let i = 0; i < size; i++) {
      const overrun = this.left.get(address + i);
      if (!overrun) continue;
      this.left.delete(address + i);
      const byte = byteOf(value, i);
      if (byte !== 0 && byte === byteOf(overrun.value, address + i - overrun.home)) return this.report(overrun);
    }
  }

  private report({ message, address, pc }: Overrun): void {
    this.session.monitor.fault('mirrored-access', message, address, pc);
  }
}

const byteOf = (value: number, index: number): number => (value >>> (8 * index)) & 0xff;
