import type { Argument, Image } from '../../cores/aot/image';
import type { Plan } from '../../cores/aot/plan';
import type { Arena } from '../../cores/arena';
import { WASM_PAGE } from './arrays';
import { Constants } from './constants';
import { evaluate } from './expressions';
import { Frame } from './frame';
import { Graph } from './graph';
import { Layout, MAX_ARGUMENTS } from './layout';
import type { AnyFunction, Source, Sources } from './sources';
import { bind, execute } from './statements';
import { supportFunctions } from './support';
import { asFloat, asInt, i32, isLoose, isObject, join, kindOf, known, number, numeric, refuse } from './values';
import { requireStrict, type Shape, shapeOf, typeOf, Unsupported, type Value } from './values';

/** Binaryen's hint, at its strongest and its weakest. */
const INLINE_HINTS = { always: '(@binaryen.inline "\\7f")', never: '(@binaryen.inline "\\00")' };

/**
 * Compiles a core's entry points and all that they call. Each function is compiled for the objects that it is called
 * with, so a field is a fixed address and no call is indirect. The shapes of fields, variables and results are found
 * by compiling everything again until none grows.
 */
export class Unit {
  readonly graph: Graph;
  readonly arena: Arena;
  readonly constants: Constants;
  layout: Layout;
  readonly shapes = new Map<string, Shape>();
  private readonly ids = new Map<unknown, number>();
  private readonly functions = new Map<string, string>();
  private readonly imports = new Set<string>();
  /** For each field that is made a float, the function that was first found to do so. */
  readonly floatCauses = new Map<string, string>();
  private isSettled = false;

  /** With `isChecked`, the code traps where an integer overflows or an index is out of range. */
  constructor(
    readonly plan: Plan,
    readonly sources: Sources<unknown>,
    readonly isChecked: boolean,
  ) {
    this.graph = new Graph(plan);
    this.constants = new Constants(sources, this.graph);
    this.arena = plan.core.arena;
    this.layout = new Layout(plan, this.graph);
  }

  /** WebAssembly text, and what goes with it. */
  compile(): { text: string; image: Image } {
    const { plan, functions, imports } = this;
    let exports: { text: string; givesBoolean: boolean }[] = [];
    while (!this.isSettled) {
      this.isSettled = true;
      this.layout = new Layout(plan, this.graph);
      functions.clear();
      imports.clear();
      exports = plan.entries.map((entry, index) => this.export(entry, index));
    }
    const entries = plan.entries.map(
      ([object, method], index) => [this.layout.numberOf(object), method, exports[index].givesBoolean] as const,
    );
    const text = `(module
      (import "core" "memory" (memory ${Math.floor(this.arena.sharedEnd / WASM_PAGE)}))
      (import "core" "call" (func $callOut (param i32) (result f64)))
      ${[...imports, this.layout.data, supportFunctions(this.isChecked), ...functions.values(), ...exports.map(({ text }) => text)].join('\n')})`;
    return { text, image: { ...this.layout.describe(), entries } };
  }

  idOf(thing: unknown): number {
    if (!this.ids.has(thing)) this.ids.set(thing, this.ids.size);
    return this.ids.get(thing) as number;
  }

  /** Makes the shape of this name cover another, and gives it. */
  widen(name: string, shape: Shape): Shape {
    const old = this.shapes.get(name);
    const wider = old ? join(old, shape) : shapeOf(shape);
    if (wider !== old) this.isSettled = false;
    this.shapes.set(name, wider);
    return wider;
  }

  /** No argument is a choice. */
  call(
    caller: Frame,
    func: AnyFunction,
    self: object | undefined,
    key: string,
    values: readonly Value[],
    isResultUsed = true,
  ): Value {
    const { body } = caller;
    if (isWasm(func)) return this.callLinked(caller, func, values);
    const { staysJavaScript, node } = this.sources.of(func);
    if (staysJavaScript && self) return this.callOut(caller, self, key, values, isResultUsed);
    const parameters = node.params.map((pattern, index) => {
      const value = values[index] ?? known(undefined);
      const isVariant =
        value.is === 'known' && pattern.type === 'Identifier' && this.plan.variants.includes(pattern.name);
      if (value.is === 'mixed') requireStrict(value);
      if (isLoose(value)) return value;
      if (isVariant || !kindOf(value)) return value;
      const { kind, code } = numeric(value);
      return number(kind === 'u31' ? 'i32' : kind, code);
    });
    const name = this.specialise(func, self, key, parameters);
    const code = `(call ${name} ${parameters.map((value) => value.code).join(' ')})`;
    const result = this.shapes.get(name);
    if (!result) return body.leave(code);
    if (!typeOf(result)) body.add(code);
    return body.keep(result.is === 'mixed' ? { ...result, resultOf: key || func.name } : result, code);
  }

  /** It gives an i32 unless that cannot hold the method's result; 0 if there is none. */
  private export(
    [object, method, ...types]: Plan['entries'][number],
    index: number,
  ): { text: string; givesBoolean: boolean } {
    const func = Reflect.get(object, method);
    const source = this.sources.of(func);
    if (source.node.params.length !== types.length) refuse(`The plan has to give each parameter of ${method} a type`);
    const frame = new Frame(this, source, object, `$${method}`);
    const parameters = types.map((type, position) => number(type, `(local.get ${position})`));
    let type = 'i32';
    let givesBoolean = false;
    const { lines } = frame.body.capture(() => {
      const result = this.call(frame, func, object, method, parameters);
      const kind = kindOf(result);
      if (kind ? isLoose(result) : result.is !== 'known' || result.value !== undefined)
        refuse(`${method} is an entry, so it has to give always a number, always a boolean or always nothing`);
      if (kind === 'u32' || kind === 'f64') type = 'f64';
      givesBoolean = kind === 'bool';
      frame.body.add(`(return ${kind ? (type === 'f64' ? asFloat : asInt)(result) : i32(0)})`);
    });
    const head = [
      `$entry${index}`,
      `(export "${index}")`,
      `(param ${types.join(' ')}) (result ${type})`,
      ...frame.body.locals,
    ];
    return { text: `(func ${head.join(' ')}\n${lines.join('\n')})`, givesBoolean };
  }

  private specialise(func: AnyFunction, self: object | undefined, key: string, parameters: readonly Value[]): string {
    const source = this.sources.of(func);
    const shapes = parameters.map((value) =>
      value.is === 'known' ? this.idOf(value.value) : `${numeric(value).kind}${isLoose(value) ? '?' : ''}`,
    );
    const title = `${self ? `${self.constructor.name}.` : ''}${key || func.name || 'anonymous'}`;
    const name = `$${title}#${this.idOf([this.idOf(func), this.idOf(self), ...shapes].join())}`;
    if (this.functions.has(name)) return name;
    this.functions.set(name, '');
    try {
      this.functions.set(name, this.write(new Frame(this, source, self, name), source, parameters));
    } catch (error) {
      if (error instanceof Unsupported) error.message += `\n    in ${title}`;
      throw error;
    }
    return name;
  }

  private write(frame: Frame, { node, inlining }: Source, parameters: readonly Value[]): string {
    const { lines } = frame.body.capture(() => {
      node.params.forEach((pattern, index) => {
        bind(frame, pattern, { ...shapeOf(parameters[index] ?? known(undefined)), code: `(local.get $p${index})` });
      });
      if (node.body.type !== 'BlockStatement') return frame.return(evaluate(frame, node.body));
      execute(frame, node.body);
      return frame.return(known(undefined));
    });
    const declared = parameters.map((value, index) => (typeOf(value) ? `(param $p${index} ${typeOf(value)})` : ''));
    const result = typeOf(this.shapes.get(frame.name) ?? known(undefined));
    const head = [frame.name, ...declared, result ? `(result ${result})` : '', ...frame.body.locals];
    return `${inlining ? INLINE_HINTS[inlining] : ''}(func ${head.join(' ')}\n${lines.join('\n')})`;
  }

  /** The result is the number that JavaScript makes of the method's. */
  callOut({ body }: Frame, self: object, method: string, values: readonly Value[], isResultUsed: boolean): Value {
    const { layout } = this;
    if (values.length > MAX_ARGUMENTS) throw new Unsupported('Too many arguments');
    const parameters = values.map((value, index): Argument => {
      if (value.is === 'known' && isObject(value.value)) return { object: layout.numberOf(value.value) };
      if (value.is === 'known' && (value.value === undefined || typeof value.value === 'string'))
        return { constant: value.value };
      requireStrict(value);
      body.add(
        `(f64.store offset=${layout.arguments + Float64Array.BYTES_PER_ELEMENT * index} ${i32(0)} ${asFloat(value)})`,
      );
      return numeric(value).kind === 'bool' ? 'boolean' : 'number';
    });
    const call = layout.call(self, method, parameters, isResultUsed);
    return body.keep({ is: 'number', kind: 'f64', isLoose: true }, `(call $callOut ${i32(call)})`);
  }

  /** Such a function takes and gives i32 alone. */
  private callLinked({ body }: Frame, func: AnyFunction, values: readonly Value[]): Value {
    const index = this.layout.link(func);
    this.imports.add(
      `(import "links" "${index}" (func $link${index} ${'(param i32) '.repeat(func.length)} (result i32)))`,
    );
    return body.load('i32', `(call $link${index} ${values.map(asInt).join(' ')})`);
  }
}

/** An exported WebAssembly function is named by its index. */
const isWasm = (func: AnyFunction): boolean => /^\d+$/.test(func.name) && String(func).includes('[native code]');
