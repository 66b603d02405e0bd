/** Loads a bundle so that the syntax of each of its functions, and the variables that it sees, can be looked up. */
import { type ArrowFunctionExpression, type Function as FunctionNode, parse, parseExpressionAt } from 'acorn';
import { ancestor, simple } from 'acorn-walk';
import { buildSync } from 'esbuild';
import { Unsupported } from './values';

export type AnyFunction = (...parameters: never[]) => unknown;
type Lookup = (name: string) => unknown;

export interface Source {
  readonly node: FunctionNode;
  /** What the node's positions refer to. */
  readonly text: string;
  /** Gives the value of a variable from outside the function; for an arrow function, also of `this`. */
  readonly lookUp: Lookup;
  /** The names that it assigns to. */
  readonly assigned: ReadonlySet<string>;
  readonly staysJavaScript: boolean;
}

const OPTIONS = { ecmaVersion: 'latest', allowSuperOutsideMethod: true } as const;
const DIRECTIVE = 'use javascript';
const LOOKUP = '(__name) => eval(__name)';

export function bundleOf(entry: string): string {
  const { outputFiles } = buildSync({
    entryPoints: [entry],
    bundle: true,
    format: 'cjs',
    conditions: ['before-aot'],
    banner: { js: '"use strict";' },
    write: false,
  });
  return outputFiles[0].text;
}

export class Sources<Exports> {
  readonly exports: Exports;
  private readonly topLevel: Lookup;
  private readonly closures = new WeakMap<AnyFunction, Lookup>();
  private readonly parsed = new Map<AnyFunction, Source>();

  /** `bundle` is CommonJS. */
  constructor(bundle: string) {
    const module = { exports: {} };
    const note = (func: AnyFunction, lookUp: Lookup): AnyFunction => (this.closures.set(func, lookUp), func);
    this.topLevel = new Function('module', '__note', `${noteClosures(bundle)}\nreturn ${LOOKUP};`)(module, note);
    this.exports = module.exports as Exports;
  }

  of(func: AnyFunction): Source {
    let source = this.parsed.get(func);
    if (!source) this.parsed.set(func, (source = describe(String(func), this.closures.get(func) ?? this.topLevel)));
    return source;
  }
}

/** Passes each arrow function that is made inside a function or a class through `__note`, with a way into its scope. */
function noteClosures(bundle: string): string {
  const inserts: [position: number, text: string][] = [];
  ancestor(parse(bundle, OPTIONS), {
    ArrowFunctionExpression(node: ArrowFunctionExpression, _state, ancestors) {
      if (!ancestors.slice(0, -1).some(({ type }) => /Function|Class/.test(type))) return;
      inserts.push([node.start, ' __note('], [node.end, `, ${LOOKUP})`]);
    },
  });
  inserts.sort((a, b) => a[0] - b[0]);
  const pieces = inserts.map(([position, text], i) => bundle.slice(inserts[i - 1]?.[0] ?? 0, position) + text);
  return pieces.join('') + bundle.slice(inserts.at(-1)?.[0] ?? 0);
}

function describe(code: string, lookUp: Lookup): Source {
  if (code.endsWith('{ [native code] }')) throw new Unsupported(`No translation for ${code}`);
  const isMethod = /^(?!function\b)([gs]et )?[\w$]+\(/.test(code);
  const text = isMethod ? `({${code}})` : code;
  const parsed = parseExpressionAt(text, 0, OPTIONS);
  const node = (
    parsed.type === 'ObjectExpression' ? (parsed.properties[0] as { value: unknown }).value : parsed
  ) as FunctionNode;
  const assigned = new Set<string>();
  simple(node, {
    AssignmentExpression: ({ left }) => void (left.type === 'Identifier' && assigned.add(left.name)),
    UpdateExpression: ({ argument }) => void (argument.type === 'Identifier' && assigned.add(argument.name)),
  });
  const first = node.body.type === 'BlockStatement' ? node.body.body[0] : undefined;
  const staysJavaScript = first?.type === 'ExpressionStatement' && first.directive === DIRECTIVE;
  return { node, text, lookUp, assigned, staysJavaScript };
}
