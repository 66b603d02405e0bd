import { asKind, DeadEnd, join, known, number, type Shape, shapeOf, truth, typeOf, type Value } from './values';

/** Adds statements, and may give a value. */
type Write<Given extends unknown[] = []> = ((...given: Given) => Value) | ((...given: Given) => void);

/** Statements that were written aside. With no value, they never reach their end. */
export interface Arm {
  readonly lines: string[];
  readonly value: Value | undefined;
  /** `Body.unset` at their end. */
  readonly unset: readonly string[];
}

/** The locals and statements of one WebAssembly function. Every step that has an effect is a statement of its own. */
export class Body {
  readonly locals: string[] = [];
  /** The locals that some way to this point has given no value. */
  unset: readonly string[] = [];
  private lines: string[] = [];
  private labels = 0;

  add(line: string): void {
    this.lines.push(line);
  }

  /** Adds a statement after which nothing runs. */
  leave(line: string): never {
    this.add(line);
    throw new DeadEnd();
  }

  label(): string {
    return `$L${this.labels++}`;
  }

  local(shape: Shape): string {
    const name = `$v${this.locals.length}`;
    this.locals.push(`(local ${name} ${typeOf(shape) ?? 'i32'})`);
    return name;
  }

  /** Evaluates `code` here and now. */
  keep(shape: Shape, code: string): Value {
    if (!typeOf(shape)) return { ...shape, code: '' };
    const name = this.local(shape);
    this.add(`(local.set ${name} ${code})`);
    return { ...shape, code: `(local.get ${name})` };
  }

  /** `shape` covers the value's. */
  assign(name: string, shape: Shape, value: Value): void {
    if (typeOf(shape)) this.add(`(local.set ${name} ${this.convert(value, shape)})`);
  }

  convert(value: Value, shape: Shape): string {
    if (shape.is === 'number') return asKind(value, shape.kind);
    if (shape.is !== 'choice') return '';
    const index = this.split(value, (option) => known(shape.options.indexOf(option.is === 'known' && option.value)));
    return asKind(index, 'i32');
  }

  capture(write: Write): Arm {
    const { lines: outer, unset } = this;
    const lines: string[] = (this.lines = []);
    try {
      return { lines, value: write() ?? known(undefined), unset: this.unset };
    } catch (error) {
      if (!(error instanceof DeadEnd)) throw error;
      return { lines: [...lines, '(unreachable)'], value: undefined, unset: [] };
    } finally {
      this.lines = outer;
      this.unset = unset;
    }
  }

  /** Goes on from where these ways meet. */
  meet(ways: readonly (readonly string[])[]): void {
    this.unset = [...new Set(ways.flat())];
  }

  branch(condition: Value, yes: Write, no: Write): Value {
    const holds = truth(condition);
    if (holds.is === 'known') return (holds.value ? yes() : no()) ?? known(undefined);
    return this.merge([yes, no], ([first, second]) => `(if ${holds.code} (then ${first}) (else ${second}))`);
  }

  /** Writes `then` once for each thing that a choice can be. */
  split(value: Value, then: Write<[Value]>): Value {
    if (value.is !== 'choice') return then(value) ?? known(undefined);
    const distinct = [...new Set(value.options)];
    const writers = distinct.map((option) => () => then(known(option)));
    return this.merge(writers, (texts) => {
      const done = this.label();
      const labels = distinct.map(() => this.label());
      const jump = `(br_table ${value.options.map((option) => labels[distinct.indexOf(option)]).join(' ')} ${value.code})`;
      return `(block ${done} ${texts.reduce((inner, text, i) => `(block ${labels[i]} ${inner}) ${text} (br ${done})`, jump)})`;
    });
  }

  /** The same for several values. */
  splitAll(values: readonly Value[], then: (values: readonly Value[]) => Value): Value {
    const index = values.findIndex((value) => value.is === 'choice');
    if (index < 0) return then(values);
    return this.split(values[index], (option) => this.splitAll(values.with(index, option), then));
  }

  trapUnlessBelow(index: string, limit: string): void {
    this.add(`(if (i32.ge_u ${index} ${limit}) (then (unreachable)))`);
  }

  /** Evaluates a load here and now. */
  load(kind: Extract<Shape, { is: 'number' }>['kind'], code: string): Value {
    return this.keep(number(kind, ''), code);
  }

  /** Writes alternatives, each of which leaves its value in one local. */
  private merge(writers: readonly Write[], arrange: (texts: string[]) => string): Value {
    const arms = writers.map((write) => this.capture(write));
    const values: Shape[] = arms.flatMap(({ value }) => (value ? [shapeOf(value)] : []));
    if (values.length === 0) return this.leave(arrange(arms.map(({ lines }) => lines.join('\n'))));
    const shape = values.reduce(join);
    const name = typeOf(shape) ? this.local(shape) : '';
    const texts = arms.map(({ lines, value }) =>
      [...lines, ...(value ? this.capture(() => this.assign(name, shape, value)).lines : [])].join('\n'),
    );
    this.add(arrange(texts));
    this.meet(arms.map(({ unset }) => unset));
    return { ...shape, code: `(local.get ${name})` };
  }
}
