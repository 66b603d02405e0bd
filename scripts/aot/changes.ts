/** What a bundle's code changes once its modules are loaded and its objects constructed. None of that is a constant. */
import type * as Syntax from 'acorn';
import { fullAncestor } from 'acorn-walk';

type Ancestors = readonly Syntax.AnyNode[];

/** A key that is worked out at run time. */
export const ANY_KEY = '*';

/** The way to an object: from a module's variable, from `this` in a class's method, or from somewhere unknown. */
export interface Path {
  readonly variable?: string;
  readonly className?: string;
  readonly method?: string;
  readonly keys: readonly string[];
}

export interface Change {
  readonly holder: Path;
  readonly key: string;
  /** By a method such as `push`, which tells something only of a list. */
  readonly isByMethod: boolean;
  /** The code that does it. */
  readonly text: string;
}

interface Declaration {
  readonly scope: Syntax.AnyNode;
  /** Where a constant has its value from. */
  readonly from?: { readonly node: Syntax.AnyNode; readonly keys: readonly string[] };
  readonly position?: number;
}

const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|set|copyWithin)$/;
const REFLECTION = /^(Object|Reflect)\.(assign|set|definePropert(y|ies)|deleteProperty)\b/;
/** These have done with their callback when they return. */
const ITERATORS = /^(forEach|map|flatMap|from|reduce)$/;
/** How many constants and calls an object is followed through. */
const MAX_ALIASES = 4;

const isFunction = (node: Syntax.AnyNode): node is Syntax.FunctionDeclaration => node.type.includes('Function');
const isScope = (node: Syntax.AnyNode): boolean => isFunction(node) || /^(Program|Block|For|SwitchS)/.test(node.type);

function keyOf({ computed }: { computed: boolean }, key: Syntax.AnyNode): string {
  if (key.type === 'Literal') return String(key.value);
  return !computed && key.type === 'Identifier' ? key.name : ANY_KEY;
}

function nameOf(node: Syntax.AnyNode): string | undefined {
  if (node.type === 'MemberExpression') return keyOf(node, node.property);
  if (node.type === 'MethodDefinition') return keyOf(node, node.key);
  if (node.type === 'Identifier') return node.name;
  return 'id' in node && node.id ? nameOf(node.id) : undefined;
}

/** The variables and members that a pattern gives a value to, each with the keys that lead to that value. */
function targetsOf(
  pattern: Syntax.AnyNode | null,
  keys: readonly string[] = [],
): [Syntax.AnyNode, readonly string[]][] {
  if (!pattern) return [];
  if (pattern.type === 'AssignmentPattern') return targetsOf(pattern.left, keys);
  if (pattern.type === 'RestElement') return targetsOf(pattern.argument, keys);
  if (pattern.type === 'ArrayPattern') return pattern.elements.flatMap((item) => targetsOf(item, [...keys, ANY_KEY]));
  if (pattern.type === 'ObjectPattern') return pattern.properties.flatMap((property) => targetsOf(property, keys));
  if (pattern.type === 'Property') return targetsOf(pattern.value, [...keys, keyOf(pattern, pattern.key)]);
  return [[pattern, keys]];
}

export class Changes {
  readonly ofMembers: Change[] = [];
  /** The variables that are declared as `scratch(...)`. */
  readonly scratch: string[] = [];
  /** By scope, the variables that another function assigns to, with the code that does. */
  private readonly ofVariables = new Map<Syntax.AnyNode, Map<string, string>>();
  private readonly declarations = new Map<Syntax.AnyNode, Map<string, Declaration>>();
  /** By the callee's name. */
  private readonly calls = new Map<string | undefined, Ancestors[]>();

  constructor(
    private readonly program: Syntax.Program,
    bundle: string,
  ) {
    const textOf = ({ start, end }: Syntax.Node): string => bundle.slice(start, end).split('\n')[0];
    const writes: [target: Syntax.AnyNode, isWhole: boolean, Ancestors][] = [];
    fullAncestor(program, (node, _state, path) => {
      const write = (pattern: Syntax.AnyNode, isWhole = false): void => {
        for (const [target] of targetsOf(pattern)) writes.push([target, isWhole, [...path]]);
      };
      if (node.type === 'AssignmentExpression') write(node.left);
      else if (node.type === 'UpdateExpression') write(node.argument);
      else if (node.type === 'UnaryExpression' && node.operator === 'delete') write(node.argument);
      else if (node.type === 'VariableDeclarator') this.declareVariables(node, path);
      else if (isFunction(node))
        node.params.forEach((each, position) => this.declare(each, node, () => ({ position })));
      else if (node.type === 'CallExpression') {
        const { callee } = node;
        const name = nameOf(callee);
        (this.calls.get(name) ?? this.calls.set(name, []).get(name))?.push([...path]);
        if (REFLECTION.test(textOf(callee))) write(node.arguments[0], true);
        else if (callee.type === 'MemberExpression' && MUTATORS.test(name ?? '')) write(callee.object, true);
      }
    });
    for (const [target, isWhole, ancestors] of writes) {
      const text = textOf(ancestors[ancestors.length - 1]);
      if (isWhole) this.noteMember(target, ANY_KEY, ancestors, text);
      else if (target.type === 'Identifier') this.noteVariable(target.name, ancestors, text);
      else if (target.type === 'MemberExpression')
        this.noteMember(target.object, keyOf(target, target.property), ancestors, text);
    }
  }

  /** The code that changes the variable which this name means inside these nodes, if any does. */
  ofVariable(name: string, ancestors: Ancestors = [this.program]): string | undefined {
    const scope = this.declarationOf(name, ancestors)?.scope;
    return scope && this.ofVariables.get(scope)?.get(name);
  }

  private declare(pattern: Syntax.AnyNode, scope: Syntax.AnyNode, more: (keys: readonly string[]) => object): void {
    const names = this.declarations.get(scope) ?? new Map<string, Declaration>();
    this.declarations.set(scope, names);
    for (const [name, keys] of targetsOf(pattern)) names.set(nameOf(name) as string, { scope, ...more(keys) });
  }

  private declareVariables({ id, init }: Syntax.VariableDeclarator, ancestors: Ancestors): void {
    const scope = ancestors.findLast(isScope) ?? this.program;
    if (init?.type === 'CallExpression' && nameOf(init.callee) === 'scratch') this.scratch.push(nameOf(id) as string);
    if (scope.type === 'ForOfStatement')
      this.declare(id, scope, (keys) => ({ from: { node: scope.right, keys: [ANY_KEY, ...keys] } }));
    else this.declare(id, scope, (keys) => (init ? { from: { node: init, keys } } : {}));
  }

  private declarationOf(name: string, ancestors: Ancestors): Declaration | undefined {
    const scope = ancestors.findLast((node) => this.declarations.get(node)?.has(name));
    return scope && this.declarations.get(scope)?.get(name);
  }

  private noteVariable(name: string, ancestors: Ancestors, text: string): void {
    const scope = this.declarationOf(name, ancestors)?.scope;
    if (!scope || !this.runsLater(ancestors.slice(ancestors.indexOf(scope) + 1), false)) return;
    this.ofVariables.set(scope, new Map(this.ofVariables.get(scope)).set(name, text));
  }

  private noteMember(object: Syntax.AnyNode, key: string, ancestors: Ancestors, text: string): void {
    const last = ancestors[ancestors.length - 1];
    const isByMethod = last.type === 'CallExpression' && !REFLECTION.test(text);
    for (const holder of this.pathsOf(object, ancestors, MAX_ALIASES)) {
      // A module's object outlives the constructor of any one core.
      if (this.runsLater(ancestors, !holder.variable)) this.ofMembers.push({ holder, key, isByMethod, text });
    }
  }

  /** False if the code has had its last turn once the outermost of these nodes, or else a constructor, has run. */
  private runsLater(ancestors: Ancestors, isConstructorEarly: boolean, depth = MAX_ALIASES): boolean {
    const index = ancestors.findLastIndex(isFunction);
    if (index < 0) return !isConstructorEarly && ancestors.some(({ type }) => type === 'PropertyDefinition');
    const [parent, func] = [ancestors[index - 1], ancestors[index]];
    if (parent?.type === 'MethodDefinition' && parent.kind === 'constructor') return !isConstructorEarly;
    if (parent?.type === 'CallExpression' && (parent.callee === func || ITERATORS.test(nameOf(parent.callee) ?? '')))
      return this.runsLater(ancestors.slice(0, index), isConstructorEarly, depth);
    const calls = depth > 0 ? this.callsOf(func, parent) : [];
    return calls.length === 0 || calls.some((call) => this.runsLater(call, isConstructorEarly, depth - 1));
  }

  private callsOf(func: Syntax.AnyNode, parent: Syntax.AnyNode | undefined): Ancestors[] {
    const name = nameOf(func) ?? (parent && nameOf(parent));
    return (name && this.calls.get(name)) || [];
  }

  private pathsOf(node: Syntax.AnyNode, ancestors: Ancestors, depth: number): Path[] {
    const further = (paths: Path[], keys: readonly string[]): Path[] =>
      paths.map((path) => ({ ...path, keys: [...path.keys, ...keys] }));
    if (node.type === 'MemberExpression')
      return further(this.pathsOf(node.object, ancestors, depth), [keyOf(node, node.property)]);
    if (node.type === 'ConditionalExpression')
      return [node.consequent, node.alternate].flatMap((arm) => this.pathsOf(arm, ancestors, depth));
    if (node.type === 'ThisExpression') {
      const index = ancestors.findLastIndex(({ type }) => /^(Class(Decl|Expr)|ObjectExpr)/.test(type));
      const isClass = index > 0 && ancestors[index].type !== 'ObjectExpression';
      if (!isClass) return [{ keys: [] }];
      const method = ancestors.slice(index).find(({ type }) => type === 'MethodDefinition');
      return [
        {
          className: nameOf(ancestors[index - 1]) ?? nameOf(ancestors[index]),
          method: method && nameOf(method),
          keys: [],
        },
      ];
    }
    const declaration = node.type === 'Identifier' && depth > 0 ? this.declarationOf(node.name, ancestors) : undefined;
    if (!declaration) return [{ keys: [] }];
    const { scope, from, position } = declaration;
    if (scope === this.program) return [{ variable: nameOf(node), keys: [] }];
    const index = ancestors.indexOf(scope);
    if (from) return further(this.pathsOf(from.node, ancestors.slice(0, index + 1), depth - 1), from.keys);
    // A parameter may be anything, and also each module's object that is passed for it.
    const calls = position === undefined ? [] : this.callsOf(scope, ancestors[index - 1]);
    const passed = calls.flatMap((call) => {
      const argument = (call[call.length - 1] as Syntax.CallExpression).arguments[position as number];
      return argument && this.runsLater(call, false) ? this.pathsOf(argument, call, Math.min(depth - 1, 1)) : [];
    });
    return [{ keys: [] }, ...passed.filter(({ variable }) => variable)];
  }
}
