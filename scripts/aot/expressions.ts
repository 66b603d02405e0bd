import type * as Syntax from 'acorn';
import { callArrayMethod, copyWords, holdsIntegers, isTypedArray } from './arrays';
import type { Frame } from './frame';
import { objectIn, readMember, writeMember } from './members';
import { binary, BUILT_INS, negate, not, type Use, useOfOperands } from './operators';
import type { AnyFunction } from './sources';
import { known, refuse, requireDefined, truth, Unsupported, type Value } from './values';

const isNullish = (value: Value): boolean => value.is === 'known' && value.value == null;

/** Ends an optional chain whose object is known to be missing. */
class ShortCircuit extends Error {}

export function evaluate(frame: Frame, node: Syntax.AnyNode, use: Use = 'exact'): Value {
  return frame.at(node, () => translate(frame, node, use));
}

/** As `Boolean(node)`, which lets the operands of `&&` and `||` be of any kind. */
export function condition(frame: Frame, node: Syntax.AnyNode): Value {
  if (node.type !== 'LogicalExpression' || node.operator === '??')
    return frame.at(node, () => truth(evaluate(frame, node)));
  const rest = (): Value => condition(frame, node.right);
  const left = condition(frame, node.left);
  return node.operator === '&&'
    ? frame.body.branch(left, rest, () => known(false))
    : frame.body.branch(left, () => known(true), rest);
}

function translate(frame: Frame, node: Syntax.AnyNode, use: Use): Value {
  const { body, unit } = frame;
  switch (node.type) {
    case 'Literal':
      return known(node.value);
    case 'Identifier':
      return frame.read(node.name);
    case 'ThisExpression':
      return frame.this;
    case 'MemberExpression':
      return readMember(frame, ...operandsOf(frame, node));
    case 'ChainExpression':
      try {
        return evaluate(frame, node.expression, use === 'dropped' ? use : 'exact');
      } catch (error) {
        if (error instanceof ShortCircuit) return known(undefined);
        throw error;
      }
    case 'CallExpression':
      return call(frame, node, use);
    case 'UnaryExpression':
      return unary(frame, node, use);
    case 'BinaryExpression': {
      const [a, b] = [node.left, node.right].map((side) => evaluate(frame, side, useOfOperands(node.operator, use)));
      if ([a, b].some(isNullish)) [a, b].forEach(requireDefined);
      return body.splitAll([a, b], ([left, right]) => binary(node.operator, left, right, use, unit.isChecked));
    }
    case 'LogicalExpression':
      return logical(frame, node.operator, evaluate(frame, node.left), () => evaluate(frame, node.right));
    case 'ConditionalExpression':
      return body.branch(
        condition(frame, node.test),
        () => evaluate(frame, node.consequent, use === 'wrapped' ? 'exact' : use),
        () => evaluate(frame, node.alternate, use === 'wrapped' ? 'exact' : use),
      );
    case 'AssignmentExpression':
      return assign(frame, node, use);
    case 'UpdateExpression': {
      const target = targetOf(frame, node.argument);
      const old = target.read();
      const next = target.write(binary(node.operator === '++' ? '+' : '-', old, known(1), 'exact', unit.isChecked));
      return node.prefix ? next : old;
    }
    case 'SequenceExpression':
      for (const expression of node.expressions.slice(0, -1)) evaluate(frame, expression, 'dropped');
      return evaluate(frame, node.expressions[node.expressions.length - 1], use);
    default:
      throw new Unsupported(`No translation for a ${node.type}`);
  }
}

function operandsOf(frame: Frame, node: Syntax.MemberExpression): [holder: Value, key: Value] {
  if (node.property.type === 'PrivateIdentifier') refuse(`No translation for #${node.property.name}`);
  const holder = evaluate(frame, node.object);
  if (node.optional) requireDefined(holder);
  if (node.optional && isNullish(holder)) throw new ShortCircuit();
  return [holder, node.computed ? evaluate(frame, node.property) : known((node.property as Syntax.Identifier).name)];
}

function unary(frame: Frame, { operator, argument }: Syntax.UnaryExpression, use: Use): Value {
  const { isChecked } = frame.unit;
  if (operator === '!') return not(condition(frame, argument));
  if (operator === '~') return binary('^', evaluate(frame, argument, 'truncated'), known(-1), use, isChecked);
  const value = evaluate(frame, argument, operator === 'void' ? 'dropped' : 'exact');
  if (operator === 'void') return known(undefined);
  if (operator !== '-') throw new Unsupported(`No translation for ${operator}`);
  return negate(value, use, isChecked);
}

function logical({ body }: Frame, operator: string, left: Value, right: () => Value): Value {
  if (operator === '&&') return body.branch(left, right, () => left);
  if (operator === '||') return body.branch(left, () => left, right);
  requireDefined(left);
  return body.split(left, (option) => (isNullish(option) ? right() : option));
}

interface Target {
  readonly use: Use;
  read(): Value;
  write(value: Value): Value;
}

function targetOf(frame: Frame, node: Syntax.AnyNode): Target {
  if (node.type === 'Identifier') {
    return {
      use: 'exact',
      read: () => frame.read(node.name),
      write: (value) => (frame.write(node.name, value), value),
    };
  }
  if (node.type !== 'MemberExpression') throw new Unsupported(`No translation for assigning to a ${node.type}`);
  const [holder, key] = operandsOf(frame, node);
  return {
    use: holder.is === 'known' && isTypedArray(holder.value) && holdsIntegers(holder.value) ? 'truncated' : 'exact',
    read: () => readMember(frame, holder, key),
    write: (value) => (writeMember(frame, holder, key, value), value),
  };
}

function assign(frame: Frame, { left, operator: spelling, right }: Syntax.AssignmentExpression, outer: Use): Value {
  const { use: stored, read, write } = targetOf(frame, left);
  // An assignment gives what was assigned, not what the element has kept of it.
  const use = outer === 'dropped' || outer === 'truncated' ? stored : 'exact';
  const operator = spelling.slice(0, -1) as Syntax.BinaryOperator;
  if (spelling === '=') return write(evaluate(frame, right, use));
  if (/&&|\|\||\?\?/.test(operator)) return logical(frame, operator, read(), () => write(evaluate(frame, right)));
  return write(
    binary(operator, read(), evaluate(frame, right, useOfOperands(operator, use)), use, frame.unit.isChecked),
  );
}

function call(frame: Frame, node: Syntax.CallExpression, use: Use): Value {
  const { body, unit } = frame;
  const { callee } = node;
  const isMethod = callee.type === 'MemberExpression' && !callee.computed;
  const [target, key] = isMethod ? operandsOf(frame, callee) : [evaluate(frame, callee), known('')];
  const name = String(key.is === 'known' && key.value);
  if (node.optional) {
    const func = isMethod ? readMember(frame, target, key) : target;
    requireDefined(func);
    if (isNullish(func)) throw new ShortCircuit();
  }
  const truncates = target.is === 'known' && target.value === Math && name === 'imul';
  const values = node.arguments.map((argument) => evaluate(frame, argument, truncates ? 'truncated' : 'exact'));
  return body.splitAll([target, ...values], ([option, ...parameters]) => {
    const self = isMethod ? objectIn(option) : undefined;
    if (isTypedArray(self)) return callArrayMethod(frame, self, name, parameters);
    if (self && unit.graph.isOutside(self)) return unit.callOut(frame, self, name, parameters, use !== 'dropped');
    const func = objectIn(self ? readMember(frame, option, key) : option) as AnyFunction;
    // A checked build takes the function as it is written, with a test of each index.
    if (!unit.isChecked && func === unit.sources.copyWords) return copyWords(frame, parameters);
    const builtIn = BUILT_INS.get(func);
    if (!builtIn) return unit.call(frame, func, self, name, parameters, use !== 'dropped');
    const constants = parameters.flatMap((value) => (value.is === 'known' ? [value.value] : []));
    if (constants.length === parameters.length) return known(func(...(constants as never[])));
    return builtIn(...parameters.map((value) => body.keep(value, value.code)));
  });
}
