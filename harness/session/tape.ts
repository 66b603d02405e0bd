import type { Cable, LinkPort } from '../../cores/cable';

const enum Field {
  Cycle,
  Signal,
  Value,
  Count,
}

/** Copies share all pages but the last. */
const PAGE_SIGNALS = 512;

/** Every signal that a link cable has had for one machine. In a replay it stands in for the cable and all on it. */
export class Tape implements Cable {
  private pages: number[][] = [];
  private length = 0;

  /** With only the first so many signals. */
  copy(length = this.length): Tape {
    const copy = new Tape();
    const whole = Math.floor(length / PAGE_SIGNALS);
    copy.length = length;
    copy.pages = this.pages.slice(0, whole);
    copy.pages.push(this.pages[whole]?.slice(0, (length % PAGE_SIGNALS) * Field.Count) ?? []);
    return copy;
  }

  /** In the order of their cycles. */
  add(cycle: number, signal: number, value: number): void {
    (this.pages[Math.floor(this.length++ / PAGE_SIGNALS)] ??= []).push(cycle, signal, value);
  }

  /** Gives the port the signals that it has not had, up to that cycle, and tells the cycle of the next. */
  play(port: LinkPort, through: number): number {
    for (let index = port.taken; index < this.length; index++) {
      const page = this.pages[Math.floor(index / PAGE_SIGNALS)];
      const at = (index % PAGE_SIGNALS) * Field.Count;
      const cycle = page[at + Field.Cycle];
      if (cycle > through) return cycle;
      port.take(page[at + Field.Signal], page[at + Field.Value], cycle);
    }
    return Infinity;
  }

  catchUp(port: LinkPort, through: number): void {
    const next = this.play(port, through);
    port.expect(next, next);
  }

  /** What came of it is on the tape already. */
  post(): void {}
}
