/** Loads a bundle so that the syntax of each of its functions, and the variables that it sees, can be looked up. */
import { type AnyNode, type Function as FunctionNode, parse, parseExpressionAt, type Program } from 'acorn';
import { ancestor, simple } from 'acorn-walk';
import { buildSync } from 'esbuild';
import { Changes } from './changes';
import { refuse, Unsupported } from './values';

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
  readonly inlining: 'always' | 'never' | undefined;
}

const OPTIONS = { ecmaVersion: 'latest', allowSuperOutsideMethod: true, checkPrivateFields: false } as const;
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
  readonly changes: Changes;
  /** The bundle's own copy of `cores/aot/copy-words.ts`, if it has one. */
  readonly copyWords: unknown;
  private readonly topLevel: Lookup;
  private readonly closures = new WeakMap<AnyFunction, Lookup>();
  private readonly parsed = new Map<AnyFunction, Source>();

  /** `bundle` is CommonJS. */
  constructor(bundle: string) {
    const module = { exports: {} };
    const program = parse(bundle, OPTIONS);
    const { text, closures } = noteClosures(bundle, program);
    const note = (func: AnyFunction, lookUp: Lookup, number: number): AnyFunction => {
      this.closures.set(func, this.constantsOnly(lookUp, closures[number]));
      return func;
    };
    this.changes = new Changes(program, bundle);
    this.topLevel = new Function('module', '__note', `${text}\nreturn ${LOOKUP};`)(module, note);
    this.exports = module.exports as Exports;
    this.copyWords = this.variable('copyWords');
  }

  of(func: AnyFunction): Source {
    let source = this.parsed.get(func);
    const lookUp = this.closures.get(func) ?? this.constantsOnly(this.topLevel);
    if (!source) this.parsed.set(func, (source = describe(String(func), lookUp)));
    return source;
  }

  /** What a module's variable holds now, if there is one of this name. */
  variable(name: string): unknown {
    return this.topLevel(`typeof ${name} === 'undefined' ? undefined : ${name}`);
  }

  private constantsOnly(lookUp: Lookup, ancestors?: readonly AnyNode[]): Lookup {
    return (name) => {
      const change = this.changes.ofVariable(name, ancestors);
      if (change) refuse(`${name} would be compiled as a constant, but \`${change}\` changes it. Keep it in a field`);
      if (name === 'arguments') refuse('No translation for arguments');
      try {
        return lookUp(name);
      } catch {
        return refuse(`${name} is out of reach: only an arrow function sees the variables of the function around it`);
      }
    };
  }
}

/** Passes each arrow function that is made in an inner scope through `__note`, with a way into that scope. */
function noteClosures(bundle: string, program: Program): { text: string; closures: AnyNode[][] } {
  const closures: AnyNode[][] = [];
  const inserts: [position: number, text: string][] = [];
  ancestor(program, {
    ArrowFunctionExpression(node, _state, ancestors) {
      if (!ancestors.slice(0, -1).some(({ type }) => /Function|Class|Block|For/.test(type))) return;
      inserts.push([node.start, ' __note('], [node.end, `, ${LOOKUP}, ${closures.push([...ancestors]) - 1})`]);
    },
  });
  inserts.sort((a, b) => a[0] - b[0]);
  const pieces = inserts.map(([position, text], i) => bundle.slice(inserts[i - 1]?.[0] ?? 0, position) + text);
  return { text: pieces.join('') + bundle.slice(inserts.at(-1)?.[0] ?? 0), closures };
}

function describe(code: string, lookUp: Lookup): Source {
  if (code.endsWith('{ [native code] }')) throw new Unsupported(`No translation for ${code}`);
  if (/^(async\b|\*|function\s*\*)/.test(code)) refuse('No translation for an async function or a generator');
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
  const directive = first?.type === 'ExpressionStatement' ? first.directive : undefined;
  return {
    node,
    text,
    lookUp,
    assigned,
    staysJavaScript: directive === 'use javascript',
    inlining: directive === 'use inline' ? 'always' : directive === 'use no inline' ? 'never' : undefined,
  };
}
