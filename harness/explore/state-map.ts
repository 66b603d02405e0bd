/** Sees each trip through views of the watched bytes: each alone, and those together that seem to make up a place. */
import { jointViews } from './joint-views';
import type { Offer, RamMap } from './ram-map';
import type { Readings } from './readings';
import type { Bearings } from './trail';
import type { Variable } from './variable';
import { VariableView } from './variable-view';
import { View } from './view';
import { WatchList } from './watch-list';

const REVIEW_TRIPS = 32;
const SPARED_VIEWS = 3;
/** A new view is shown so many of the last trips. */
const RECALLED_TRIPS = 512;
/** A clock or a count of steps may overflow, but seldom does. */
const TALLY_MERIT = 0.4;
/** What a button keeps up only while it is down is believed once it has gone this far. */
const ECHO_STEPS = 6;

export class StateMap {
  readonly list: WatchList;
  /** By the values of `progress`. */
  readonly hints: View;
  views: readonly VariableView[] = [];
  private readonly singles = new Map<Variable, VariableView>();
  private joint = new Map<string, VariableView>();
  private readonly log: Readings[] = [];
  private untilReview = 0;

  constructor(
    ram: RamMap,
    private readonly buttons: readonly number[],
  ) {
    this.hints = new View(buttons);
    this.list = new WatchList(ram, (variable) => this.worthOf(variable));
  }

  /** All that seem to be part of where the player is. */
  get placeVariables(): Bearings {
    return [...this.singles].flatMap(([variable, { reach }]) => (variable.isPlace && reach > 2 ? variable : []));
  }

  learn(readings: Readings, hints: readonly number[]): void {
    const { trip, beats } = readings;
    const rescaled = this.list.read(readings);
    for (const view of this.views) {
      if (rescaled.some((variable) => view.scalesWith(variable))) this.refill(view);
      view.see(readings);
    }
    if (this.log.push(readings) > RECALLED_TRIPS) this.log.shift();
    this.hints.found = 0;
    hints.forEach((hint, beat) =>
      beat === 0 ? this.hints.begin(hint, trip.spotAt(0)) : this.hints.enter(hint, trip, beats[beat]),
    );
  }

  /** After each trip. */
  revise(offers: readonly (readonly Offer[])[]): void {
    const { list, singles } = this;
    const hasChanged = list.revise(offers);
    this.untilReview -= hasChanged ? 4 : 1;
    if (!hasChanged && this.untilReview > 0) return;
    for (const variable of singles.keys()) if (!list.has(variable)) singles.delete(variable);
    for (const variable of list.columns.keys())
      if (!singles.has(variable)) singles.set(variable, new VariableView([variable], this.buttons, true));
    if (this.untilReview <= 0) this.review();
    for (const [name, view] of this.joint)
      if (!view.own.every((variable) => list.has(variable))) this.joint.delete(name);
    this.views = [...singles.values(), ...this.joint.values()];
  }

  /** In units of credit. */
  private worthOf(variable: Variable): number {
    const own = this.singles.get(variable);
    if (!own) return 0;
    let isJoint = false;
    for (const view of this.joint.values()) isJoint ||= view.own.includes(variable) || view.context.includes(variable);
    return (own.kind === 'drift' ? 1 : 10) * own.promise + (isJoint ? 2 : 0);
  }

  private review(): void {
    const { list, singles } = this;
    this.untilReview = REVIEW_TRIPS;
    const whole = [...singles.keys()].filter((variable) => !list.isUpperByte(variable));
    for (const [variable, view] of singles) {
      const { isSteered, order, isTally, isEcho } = variable;
      const { reach, size } = view;
      view.kind = !isSteered ? 'drift' : isTally ? 'count' : 'map';
      view.pace = variable.pace;
      view.merit = whole.includes(variable) ? order ** 4 : 0;
      if (!isSteered) view.merit *= reach / Math.max(1, size);
      if (isTally && !variable.canBeLost) view.merit *= TALLY_MERIT;
      if (isEcho) view.merit *= reach / (reach + ECHO_STEPS);
      view.takeBearings();
    }
    const earlier = this.joint;
    this.joint = new Map();
    const reachOf = (variable: Variable): number => singles.get(variable)?.reach ?? 0;
    for (const { name, own, context, merit } of jointViews(list, whole, reachOf, earlier)) {
      const view = earlier.get(name) ?? new VariableView(own, this.buttons);
      Object.assign(view, { kind: 'map', merit });
      view.setContext(context);
      view.takeBearings();
      if (view.size === 0) this.refill(view);
      this.joint.set(name, view);
    }
    // A guess may change back, and a map that has been lost is costly to make again.
    const dropped = [...earlier].filter(
      ([name, { own }]) => !this.joint.has(name) && own.every(({ isPlace }) => isPlace),
    );
    for (const [name, view] of dropped.sort(([, a], [, b]) => b.reach - a.reach).slice(0, SPARED_VIEWS))
      this.joint.set(name, view);
  }

  private refill(view: VariableView): void {
    view.clear();
    for (const readings of this.log) view.see(readings);
  }
}
