import { type Cable, type LinkPort, Note } from '../../cores/cable';
import { Field, pack, unpack } from './tape-page';

/** Copies share all pages but the last. */
const PAGE_SIGNALS = 512;

/** Every signal that a link cable has had for one machine. In a replay it stands in for the cable and all on it. */
export class Tape implements Cable {
  /** The full pages. */
  private packed: Uint8Array[] = [];
  private last: number[] = [];
  private length = 0;
  /** The full page that was last played or written. */
  private open: { readonly number: number; readonly page: readonly number[] } | undefined;

  /** With only the first so many signals. */
  copy(length = this.length): Tape {
    const copy = new Tape();
    const whole = Math.floor(length / PAGE_SIGNALS);
    copy.length = length;
    copy.packed = this.packed.slice(0, whole);
    copy.last = this.page(whole).slice(0, (length % PAGE_SIGNALS) * Field.Count);
    return copy;
  }

  /** In the order of their cycles. */
  add(cycle: number, signal: number, value: number): void {
    this.last.push(cycle, signal, value);
    if (++this.length % PAGE_SIGNALS > 0) return;
    this.open = { number: this.packed.length, page: this.last };
    this.packed.push(pack(this.last));
    this.last = [];
  }

  /** Gives the port as many of the signals that it has not had as it has room for. */
  play({ signals, notes }: LinkPort): void {
    notes[Note.Next] = Infinity;
    for (let index = signals.added; index < this.length; index++) {
      const page = this.page(Math.floor(index / PAGE_SIGNALS));
      const at = (index % PAGE_SIGNALS) * Field.Count;
      if (signals.isFull) return void (notes[Note.Next] = page[at + Field.Cycle]);
      signals.add(page[at + Field.Cycle], page[at + Field.Signal], page[at + Field.Value]);
    }
  }

  serve(port: LinkPort): void {
    // What came of them is on the tape already.
    port.posts.clear();
    port.notes[Note.Floor] = Infinity;
    this.play(port);
  }

  /** Before a machine that has only the tape runs. The tape may have grown since it last did. */
  resume(port: LinkPort): void {
    this.serve(port);
    port.update();
  }

  private page(number: number): readonly number[] {
    if (number === this.packed.length) return this.last;
    if (this.open?.number !== number) this.open = { number, page: unpack(this.packed[number]) };
    return this.open.page;
  }
}
