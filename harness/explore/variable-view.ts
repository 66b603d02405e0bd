import { mix } from '../base/mix';
import type { Readings } from './readings';
import type { Variable } from './variable';
import { View } from './view';

/** Whether it changes by itself, goes up with each press of some button, or goes to and fro as the buttons say. */
export type Kind = 'drift' | 'count' | 'map';

const TRUSTED_MERIT = 0.6;

const saltOf = ({ offset }: Variable): number => 1 << mix(0, offset);

/** A view by the values of some variables. */
export class VariableView extends View {
  kind: Kind = 'drift';
  /**
   * These count only while they have other than their usual values, so that most cells outlive a change of the list. A
   * cell's salts have a bit for each that counts in it.
   */
  context: readonly Variable[] = [];

  /** One that is exact has a cell for each value of a single byte. */
  constructor(
    readonly own: readonly Variable[],
    buttons: readonly number[],
    private readonly isExact = false,
  ) {
    super(buttons);
  }

  setContext(context: readonly Variable[]): void {
    const gone = this.context.filter((variable) => !context.includes(variable));
    if (gone.length > 0) this.forget(gone.reduce((salts, variable) => salts | saltOf(variable), 0));
    this.context = context;
  }

  /** After a change of its kind or its context. */
  takeBearings(): void {
    const { own, context, kind, merit } = this;
    this.guide.bearings = kind === 'drift' || merit < TRUSTED_MERIT ? [] : [own, [...own, ...context]];
  }

  /** Whether its cells depend on the variable's scale. */
  scalesWith(variable: Variable): boolean {
    return this.own.includes(variable) && (!this.isExact || variable.isWide);
  }

  see(readings: Readings): void {
    const { own } = this;
    const { trip, beats, columns } = readings;
    this.found = 0;
    const context = this.context.length > 0 ? this.context.filter((each) => columns.has(each)) : this.context;
    const places: number[] = [];
    let changes = 0;
    for (const variable of own) {
      const column = columns.get(variable);
      if (column === undefined) return;
      changes |= readings.changesIn(column);
      places.push(column);
    }
    const isPick = readings.isFirst && this.kind === 'map';
    if (changes === 0 && !isPick && context.length === 0) return;
    for (const variable of context) {
      const column = columns.get(variable) ?? 0;
      changes |= readings.changesIn(column);
      places.push(column);
    }
    // Views that see the same place need not each find out that it leads nowhere.
    if (isPick) {
      const isCounted = trip.manner?.style === 'single' || trip.guide === this.guide;
      this.notePick(
        this.keyAt(readings, places, context, 0),
        changes === 0 && beats[beats.length - 1].frames > this.reaction.pause ? readings.lonePresses : 0,
        isCounted ? 0 : 1,
      );
    }
    if (changes === 0) return;
    this.begin(this.keyAt(readings, places, context, 0), trip.spotAt(0));
    for (let beat = 1; beat < beats.length; beat++, changes >>>= 1) {
      if (changes & 1) this.enter(this.keyAt(readings, places, context, beat), trip, beats[beat]);
      else this.stay(beats[beat]);
    }
  }

  /** `columns` are those of its own variables, and then of the context. It also sets `salts`. */
  private keyAt(readings: Readings, columns: readonly number[], context: readonly Variable[], beat: number): number {
    const { own } = this;
    if (this.isExact && !own[0].isWide) return readings.valueAt(columns[0], beat) & 0xff;
    let key = this.isExact ? 0 : (readings.trip.from?.trip.sight?.scene ?? 0);
    for (let i = 0; i < own.length; i++) key = mix(key + 1, own[i].levelOf(readings.valueAt(columns[i], beat)));
    this.salts = 0;
    for (let i = 0; i < context.length; i++) {
      const variable = context[i];
      const level = variable.levelOf(readings.valueAt(columns[own.length + i], beat));
      if (level === variable.levelOf(variable.usual)) continue;
      key ^= mix(mix(0, variable.offset), level);
      this.salts |= saltOf(variable);
    }
    // A Map is quickest with keys of 31 bits.
    return key >> 1;
  }
}
