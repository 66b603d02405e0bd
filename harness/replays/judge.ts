/** Answers the `until` and `expect` lines of a replay. */
import type { Undo } from '../base/emitter';
import { InputError } from '../base/errors';
import { plural } from '../base/format';
import { ReplayFailure } from '../input/errors';
import { writeCondition } from '../input/lines';
import { MAX_LAG_FRAMES, type Comparison, type Condition, type Occurrence, type Operator } from '../input/step';
import { describeTimedRecord } from '../messages/log';
import { describePanic } from '../messages/panic';
import { describeWhereabouts } from '../messages/whereabouts';
import { entriesOf } from '../session/paths';
import { requireSymbols } from '../session/places';
import type { Session } from '../session/session';
import { amountOf, quantityOf, type Quantity } from './quantity';

const OPERATORS: Readonly<Record<Operator, (a: number | bigint, b: number | bigint) => boolean>> = {
  // Unlike `===`, these take a number and a bigint for equal.
  '==': (a, b) => a >= b && a <= b,
  '!=': (a, b) => !OPERATORS['=='](a, b),
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** The variable with which a path starts, unless that may be a function with a local. */
const FIRST_GLOBAL = /^[*\s]*(\w+)\s*(?:$|\[|->|\.(?!\w+:))/;

/** Throws for a variable that the program does not have. Whether the rest of a path can be followed may change. */
export function checkPath(session: Session, path: string): void {
  const symbols = requireSymbols(session.program, path);
  const name = FIRST_GLOBAL.exec(path)?.[1];
  if (name && !symbols.find(name)) symbols.variables().at(session, 'find', name, () => undefined);
}

/** With what has become of the program. */
export function failureOf(session: Session, heading: string, isTimeOut: boolean): ReplayFailure {
  const panic = session.monitor.panics.at(0);
  const paragraphs = [
    heading,
    session.exitCode !== undefined && `The program exited with code ${session.exitCode}.`,
    panic ? describePanic(session.program, panic) : isTimeOut && describeWhereabouts(session),
  ];
  return new ReplayFailure(paragraphs.filter(Boolean).join('\n\n'));
}

export class Judge {
  /** By how a replay writes them. */
  private readonly watched = new Map<string, Occurrence & { readonly entries?: readonly number[] }>();
  /** Since the last press, and since what the last line waited for. In order, and each once. */
  private happened: string[] = [];
  private forgottenInFrame: number;
  /** Until the program gets there, its variables do not have their first values. */
  private awaitedMain: number | undefined;
  private readonly checked = new Set<string>();

  constructor(readonly session: Session) {
    this.forgottenInFrame = session.core.frame;
  }

  /** Before any of the replay is played. False if it has had the same condition. */
  prepare(condition: Condition): boolean {
    const { session } = this;
    const text = writeCondition(condition);
    if (this.checked.has(text)) return false;
    this.checked.add(text);
    if (condition.kind === 'compare') {
      checkPath(session, condition.path);
      this.compare(condition);
      const main = session.started ? undefined : session.program.symbols?.find('main');
      this.awaitedMain = main && main.address - (main.address % 2);
    } else {
      const entries = condition.kind === 'call' ? entriesOf(session.program, condition.text) : undefined;
      this.watched.set(text, { ...condition, entries });
    }
    return true;
  }

  /** For a condition that may be about another disc's program. If it is about this one after all, it never holds. */
  tryToPrepare(condition: Condition): boolean {
    try {
      return this.prepare(condition);
    } catch (error) {
      if (error instanceof InputError) return true;
      throw error;
    }
  }

  /** For as long as frames run. */
  watch(): Undo {
    const { session, awaitedMain } = this;
    const undos = [...this.watched].map(([key, { text, entries }]) => {
      const note = (): void => void (this.happened.includes(key) || this.happened.push(key));
      return entries
        ? session.breakAt(entries, note)
        : session.on('record', (record) => record.text.includes(text) && note());
    });
    if (awaitedMain !== undefined) undos.push(session.breakAt([awaitedMain], () => (this.awaitedMain = undefined)));
    return () => undos.forEach((undo) => undo());
  }

  /** What happened before a press is not what a line after it waits for. */
  forget(): void {
    this.happened = [];
    this.forgottenInFrame = this.session.core.frame;
  }

  holds(condition: Condition, isWaiting: boolean): boolean {
    if (condition.kind === 'compare') return !(isWaiting && this.awaitedMain !== undefined) && this.compare(condition);
    const index = this.happened.indexOf(writeCondition(condition));
    if (isWaiting) this.happened.splice(0, index + 1);
    const { unfinished } = this.session.monitor;
    const isUnfinished =
      condition.kind === 'log' && unfinished?.text.includes(condition.text) && unfinished.frame > this.forgottenInFrame;
    return index >= 0 || Boolean(isUnfinished);
  }

  /** `waited` is undefined for an `expect`. */
  failure(condition: Condition, waited: number | undefined): ReplayFailure {
    const { frame } = this.session.core;
    const verdict =
      waited === undefined
        ? `expect ${writeCondition(condition)} is false in frame ${frame}`
        : `until ${writeCondition(condition)} did not hold within ${plural(waited, 'frame')}, by frame ${frame}`;
    return failureOf(this.session, `${verdict}: ${this.found(condition)}`, waited !== undefined);
  }

  endlessLag(): ReplayFailure {
    const heading = `The game has not read the buttons for ${plural(MAX_LAG_FRAMES, 'frame')}, which "skip lag" does not count`;
    return failureOf(
      this.session,
      `${heading}. If that is as it should be, put a "lag" or an "until" line before this one`,
      true,
    );
  }

  private found(condition: Condition): string {
    if (condition.kind === 'compare') {
      const quantity = this.read(condition.path);
      return quantity instanceof Error ? quantity.message : `${condition.path} is ${quantity.text}`;
    }
    if (condition.kind === 'call') return 'it was not called';
    const last = this.session.monitor.records.at(-1);
    return last ? `the last record is ${describeTimedRecord(last)}` : 'nothing was logged';
  }

  /** A path that leads through a pointer may lead nowhere yet. */
  private read(path: string): Quantity | InputError {
    const { session } = this;
    try {
      return quantityOf(requireSymbols(session.program, path).variables(), session, path);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }

  private compare({ path, operator, value }: Comparison): boolean {
    const { session } = this;
    const quantity = this.read(path);
    if (quantity instanceof Error) return false;
    return OPERATORS[operator](
      quantity.amount,
      amountOf(requireSymbols(session.program, path).variables(), session, value, quantity),
    );
  }
}
