import type { Node } from 'acorn';
import { Body } from './body';
import type { Source } from './sources';
import type { Unit } from './unit';
import { kindOf, known, type Shape, Unsupported, type Value } from './values';

/** A constant is its value; a variable is a local, and the name under which its shape is kept from pass to pass. */
type Binding =
  Value | { readonly is: 'variable'; readonly local: string; readonly name: string; readonly shape: Shape };

/** One function while it is being compiled, for one `this` and one set of argument shapes. */
export class Frame {
  readonly body = new Body();
  /** Where `break` and `continue` lead. */
  exits: { readonly break?: () => never; readonly continue?: () => never } = {};
  private bindings = new Map<string, Binding>();

  constructor(
    readonly unit: Unit,
    readonly source: Source,
    private readonly self: unknown,
    /** Tells it from every other compiled function. */
    readonly name: string,
  ) {}

  get this(): Value {
    return known(this.source.node.type === 'ArrowFunctionExpression' ? this.source.lookUp('this') : this.self);
  }

  /** What is declared meanwhile is forgotten afterwards. */
  scoped<Result>(write: () => Result): Result {
    const { bindings, exits } = this;
    this.bindings = new Map(bindings);
    try {
      return write();
    } finally {
      Object.assign(this, { bindings, exits });
    }
  }

  /** A variable with no first value starts as 0. */
  declare({ name: identifier, start }: Node & { name: string }, value: Value): void {
    if (!this.source.assigned.has(identifier))
      return void this.bindings.set(identifier, this.body.keep(value, value.code));
    const name = `${this.name}@${start}`;
    const kind = kindOf(value);
    const shape = this.unit.widen(name, kind ? { is: 'number', kind } : value);
    const local = this.body.local(shape);
    this.body.assign(local, shape, value);
    this.bindings.set(identifier, { is: 'variable', local, name, shape });
  }

  read(identifier: string): Value {
    const binding = this.bindings.get(identifier) ?? known(this.source.lookUp(identifier));
    return binding.is === 'variable' ? this.body.keep(binding.shape, `(local.get ${binding.local})`) : binding;
  }

  write(identifier: string, value: Value): void {
    const binding = this.bindings.get(identifier);
    if (binding?.is !== 'variable') throw new Unsupported(`${identifier} is not this function's own variable`);
    this.body.assign(binding.local, this.unit.widen(binding.name, value), value);
  }

  return(value: Value): never {
    const shape = this.unit.widen(this.name, value);
    return this.body.leave(`(return ${this.body.convert(value, shape)})`);
  }

  /** Adds the source to the message of an error. */
  at<Result>(node: Node, write: () => Result): Result {
    try {
      return write();
    } catch (error) {
      if (error instanceof Unsupported && !error.message.includes('\n')) {
        error.message += `\n  ${this.source.text.slice(node.start, node.end).split('\n')[0]}`;
      }
      throw error;
    }
  }
}
