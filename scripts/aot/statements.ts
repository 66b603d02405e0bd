import type * as Syntax from 'acorn';
import type { Arm } from './body';
import { condition, evaluate } from './expressions';
import type { Frame } from './frame';
import { objectIn, readMember } from './members';
import { binary } from './operators';
import { asInt, DeadEnd, i32, kindOf, known, numeric, refuse, requireDefined, Unsupported, type Value } from './values';

/** A `switch` whose cases lie further apart than this compares them one by one. */
const MAX_TABLE = 256;
const DEFAULT = Symbol('default');

/** Throws `DeadEnd` if it never reaches its end. */
export function execute(frame: Frame, node: Syntax.AnyNode): void {
  frame.at(node, () => frame.scoped(() => translate(frame, node)));
}

function translate(frame: Frame, node: Syntax.AnyNode): void {
  switch (node.type) {
    case 'EmptyStatement':
      return;
    case 'ExpressionStatement':
      return void evaluate(frame, node.expression, 'dropped');
    case 'BlockStatement':
      return sequence(frame, node.body);
    case 'ReturnStatement':
      return frame.return(node.argument ? evaluate(frame, node.argument) : known(undefined));
    case 'IfStatement':
      return void frame.body.branch(
        condition(frame, node.test),
        () => execute(frame, node.consequent),
        () => void (node.alternate && execute(frame, node.alternate)),
      );
    case 'ForStatement':
      if (node.init?.type === 'VariableDeclaration')
        return declare(frame, declarationsOf(node.init), () => loop(frame, node));
      if (node.init) evaluate(frame, node.init, 'dropped');
      return loop(frame, node);
    case 'WhileStatement':
    case 'DoWhileStatement':
      return loop(frame, node);
    case 'ForOfStatement':
      return unroll(frame, node);
    case 'SwitchStatement':
      return choose(frame, node);
    case 'BreakStatement':
    case 'ContinueStatement':
      if (node.label) throw new Unsupported('No translation for a label');
      return frame.exits[node.type === 'BreakStatement' ? 'break' : 'continue']?.();
    default:
      throw new Unsupported(`No translation for a ${node.type}`);
  }
}

function sequence(frame: Frame, [first, ...rest]: readonly Syntax.AnyNode[]): void {
  if (!first) return;
  if (first.type === 'VariableDeclaration') return declare(frame, declarationsOf(first), () => sequence(frame, rest));
  execute(frame, first);
  sequence(frame, rest);
}

function declarationsOf({ kind, declarations }: Syntax.VariableDeclaration): Syntax.VariableDeclarator[] {
  return kind === 'let' || kind === 'const' ? declarations : refuse(`No translation for ${kind}`);
}

/** What follows a constant that is one of several objects is compiled once for each. */
function declare(frame: Frame, [first, ...rest]: readonly Syntax.VariableDeclarator[], then: () => void): void {
  if (!first) return then();
  const { id, init } = first;
  if (id.type === 'ArrayPattern' && init?.type === 'ArrayExpression') {
    const pairs = id.elements.map((element, i) => ({ ...first, id: element, init: init.elements[i] }));
    return declare(frame, [...(pairs as Syntax.VariableDeclarator[]), ...rest], then);
  }
  const whole = init ? evaluate(frame, init) : known(undefined);
  frame.body.split(whole, (value) =>
    frame.scoped(() => {
      if (!init && id.type === 'Identifier') frame.declare(id, undefined);
      else bind(frame, id, { ...value, isElement: whole.isElement });
      declare(frame, rest, then);
    }),
  );
}

export function bind(frame: Frame, pattern: Syntax.AnyNode, value: Value): void {
  if (pattern.type === 'Identifier') return frame.declare(pattern, value);
  if (pattern.type === 'AssignmentPattern') {
    requireDefined(value);
    if (value.is === 'choice') refuse('No translation for a default of one of several objects');
    const isMissing = value.is === 'known' && value.value === undefined;
    return bind(frame, pattern.left, isMissing ? evaluate(frame, pattern.right) : value);
  }
  if (pattern.type !== 'ObjectPattern') throw new Unsupported(`No translation for a ${pattern.type}`);
  for (const property of pattern.properties) {
    if (property.type !== 'Property' || property.computed || property.key.type !== 'Identifier')
      throw new Unsupported('A name is needed');
    const key = known(property.key.name);
    bind(
      frame,
      property.value,
      frame.at(pattern, () => readMember(frame, value, key)),
    );
  }
}

/** A block that `write` may leave early, by calling the function that it is given. */
function escapable({ body }: Frame, write: (escape: () => never) => void): void {
  const label = body.label();
  const ways: (readonly string[])[] = [];
  const escape = (): never => {
    ways.push(body.unset);
    return body.leave(`(br ${label})`);
  };
  const { lines, value, unset } = body.capture(() => write(escape));
  body.add(`(block ${label} ${lines.join('\n')})`);
  if (!value && ways.length === 0) throw new DeadEnd();
  body.meet([...ways, unset]);
}

function turn(frame: Frame, statement: Syntax.Statement, leave: () => never): void {
  escapable(frame, (next) => {
    frame.exits = { break: leave, continue: next };
    execute(frame, statement);
  });
}

function loop(frame: Frame, node: Syntax.ForStatement | Syntax.WhileStatement | Syntax.DoWhileStatement): void {
  const { body } = frame;
  escapable(frame, (leave) => {
    const test = (): unknown => node.test && body.branch(condition(frame, node.test), () => undefined, leave);
    const again = body.label();
    const { lines } = body.capture(() => {
      if (node.type !== 'DoWhileStatement') test();
      turn(frame, node.body, leave);
      if (node.type === 'DoWhileStatement') test();
      if (node.type === 'ForStatement' && node.update) evaluate(frame, node.update, 'dropped');
    });
    body.leave(`(loop ${again} ${lines.join('\n')} (br ${again}))`);
  });
}

function unroll(frame: Frame, node: Syntax.ForOfStatement): void {
  const { left } = node;
  const list = evaluate(frame, node.right);
  const items = objectIn(list);
  if (left.type !== 'VariableDeclaration' || !Array.isArray(items)) throw new Unsupported('A plain array is needed');
  readMember(frame, list, known('length'));
  escapable(frame, (leave) => {
    for (const index of items.keys()) {
      bind(frame, declarationsOf(left)[0].id, readMember(frame, list, known(index)));
      turn(frame, node.body, leave);
    }
  });
}

function choose(frame: Frame, { discriminant, cases }: Syntax.SwitchStatement): void {
  const { body } = frame;
  const subject = evaluate(frame, discriminant);
  const tests = cases.map(({ test }) => {
    if (!test) return DEFAULT;
    const { lines, value } = body.capture(() => evaluate(frame, test));
    return value?.is === 'known' && lines.length === 0 ? value.value : refuse('A case has to be a constant');
  });
  const caseOf = (value: unknown): number => tests.indexOf(tests.indexOf(value) < 0 ? DEFAULT : value);
  escapable(frame, (leave) => {
    frame.exits = { ...frame.exits, break: leave };
    if (subject.is === 'known') {
      const start = caseOf(subject.value);
      return sequence(frame, start < 0 ? [] : cases.slice(start).flatMap(({ consequent }) => consequent));
    }
    const labels = cases.map(() => body.label());
    const none = body.label();
    const values = tests.filter((test) => test !== DEFAULT);
    let text = jumpOn(subject, values, (value) => labels[caseOf(value)] ?? none);
    let last: Arm | undefined;
    for (const [index, { consequent }] of cases.entries()) {
      last = body.capture(() => frame.scoped(() => sequence(frame, consequent)));
      text = `(block ${labels[index]} ${text}) ${last.lines.join('\n')}`;
    }
    body.add(`(block ${none} ${text})`);
    if (!last || !tests.includes(DEFAULT)) return;
    if (!last.value) throw new DeadEnd();
    body.meet([last.unset]);
  });
}

function jumpOn(subject: Value, tests: readonly unknown[], labelOf: (value: unknown) => string): string {
  const values = tests as readonly number[];
  const least = Math.min(...values);
  const length = Math.max(...values) - least + 1;
  const { kind } = numeric(subject);
  const isOfItsKind = (test: unknown): boolean => kindOf(known(test)) === 'u31' || kindOf(known(test)) === kind;
  if (kind !== 'f64' && kind !== 'bool' && length > 0 && length <= MAX_TABLE && tests.every(isOfItsKind)) {
    const labels = Array.from({ length }, (_, index) => labelOf(least + index));
    return `(br_table ${labels.join(' ')} ${labelOf(DEFAULT)} (i32.sub ${asInt(subject)} ${i32(least)}))`;
  }
  const jumps = tests.map(
    (test) => `(br_if ${labelOf(test)} ${asInt(binary('===', subject, known(test), 'exact', false))})`,
  );
  return `${jumps.join(' ')} (br ${labelOf(DEFAULT)})`;
}
