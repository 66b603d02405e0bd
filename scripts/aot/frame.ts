import type { Node } from 'acorn';
import { Body } from './body';
import type { Source } from './sources';
import type { Unit } from './unit';
import { isLoose, kindOf, known, refuse, type Shape, Unsupported, type Value } from './values';

/** A constant is its value; a variable is a local, and the name under which its shape is kept from pass to pass. */
type Binding = Value | { readonly is: 'variable'; readonly local: string; readonly name: string };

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

  declare({ name: identifier, start }: Node & { name: string }, value: Value | undefined): void {
    const { body, bindings } = this;
    if (!this.source.assigned.has(identifier))
      return void bindings.set(identifier, value ? body.keep(value, value.code) : known(undefined));
    const name = `${this.name}@${start}`;
    const local = body.local(this.unit.shapes.get(name) ?? known(undefined));
    bindings.set(identifier, { is: 'variable', local, name });
    body.unset = [...body.unset, local];
    if (value) this.write(identifier, value);
  }

  read(identifier: string): Value {
    const { body, unit } = this;
    const binding = this.bindings.get(identifier) ?? known(this.source.lookUp(identifier));
    if (binding.is !== 'variable') return binding;
    if (body.unset.includes(binding.local)) refuse(`${identifier} may still be undefined here: give it a first value`);
    return body.keep(unit.shapes.get(binding.name) as Shape, `(local.get ${binding.local})`);
  }

  write(identifier: string, value: Value): void {
    const { body, unit } = this;
    const binding = this.bindings.get(identifier);
    if (binding?.is !== 'variable') throw new Unsupported(`${identifier} is not this function's own variable`);
    const kind = kindOf(value);
    const shape = unit.widen(binding.name, kind ? { is: 'number', kind, isLoose: isLoose(value) } : value);
    body.assign(binding.local, shape, value);
    body.unset = body.unset.filter((local) => local !== binding.local);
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
