/** What a test may say about a write, checked so that a slip cannot make `.not` pass. */
import type { MatcherContext } from 'expect';
import { fieldMask, type Field } from '../../cores/registers';
import { checkBits, checkInteger, shown } from '../../harness/base/arguments';
import { InputError } from '../../harness/base/errors';
import { hex } from '../../harness/base/format';
import { unknownName } from '../../harness/base/suggest';
import type { NamedRegister } from '../../harness/trace/register-map';
import type { RegisterWrite } from '../../harness/trace/register-write';
import { checkShape, isAsymmetric, isRecord } from './argument-shape';

export interface WritePattern {
  readonly register: NamedRegister;
  /** `DISPCNT = 0x0403` */
  readonly text: string;
  /** 0 for a write that matches; for another, more the further off it is. */
  distance(write: RegisterWrite): number;
}

type Distance = WritePattern['distance'];

const bitCount = (bits: number): number => (bits >>> 0).toString(2).replaceAll('0', '').length;

export const fieldNames = ({ fields = {}, commands, meanings }: NamedRegister): string[] =>
  commands ? ['command', ...Object.values(commands).flatMap(Object.keys)] : Object.keys({ ...fields, ...meanings });

function numberDistance(register: NamedRegister, value: number): Distance {
  const wanted = checkBits(`A value for ${register.name}`, value, register.width);
  return ({ placedValue, joinedValue, shift }) => {
    // Where this part is zero, the other one has matched already.
    if (joinedValue === wanted && placedValue !== 0) return 0;
    // A zero stored to the upper part of a register does not make the register zero.
    return (wanted === 0 && shift > 0 ? 1 : 0) + bitCount(placedValue ^ wanted);
  };
}

function checkField(what: string, field: Field, value: unknown): unknown {
  if (isAsymmetric(value)) return value;
  const bits = bitCount(fieldMask(field));
  const least = typeof field !== 'number' && field[2] ? -(2 ** (bits - 1)) : 0;
  const number = checkInteger(
    what,
    bits === 1 && typeof value === 'boolean' ? Number(value) : value,
    least,
    least + 2 ** bits - 1,
  );
  return typeof field === 'number' ? number === 1 : number;
}

function checkFields(register: NamedRegister, given: Record<string, unknown>): [string, unknown][] {
  const { name, fields = {}, commands, meanings } = register;
  const { command } = given;
  const isNamed = commands && typeof command === 'string';
  if (isNamed && !Object.hasOwn(commands, command)) {
    throw new InputError(unknownName(`${name} command`, command, Object.keys(commands)));
  }
  const known = isNamed ? ['command', ...Object.keys(commands[command])] : fieldNames(register);
  return Object.entries(given).map(([key, value]) => {
    if (!known.includes(key)) throw new InputError(unknownName(`${isNamed ? command : name} field`, key, known));
    if (key in fields) return [key, checkField(`${name}.${key}`, fields[key], value)];
    const shapes = isNamed
      ? commands[command]
      : (meanings ?? Object.values(commands ?? {}).find((each) => key in each));
    if (shapes?.[key]) checkShape(`${name}.${key}`, shapes[key], value);
    return [key, value];
  });
}

function fieldsDistance(context: MatcherContext, register: NamedRegister, given: Record<string, unknown>): Distance {
  const wanted = checkFields(register, given);
  const testers = [...context.customTesters, context.utils.subsetEquality];
  return ({ fields }) =>
    wanted.reduce((sum, [key, value]) => {
      if (key in fields && context.equals(fields[key], value, testers)) return sum;
      // Another command is further off than the right one with every argument wrong.
      return sum + (key === 'command' ? wanted.length : 1);
    }, 0);
}

function distanceFor(context: MatcherContext, register: NamedRegister, value: unknown): Distance {
  if (value === undefined) return () => 0;
  if (typeof value === 'number') return numberDistance(register, value);
  if (isRecord(value)) return fieldsDistance(context, register, value);
  if (!isAsymmetric(value)) {
    throw new InputError(`A written value is a number, some fields or an asymmetric matcher, not ${shown(value)}`);
  }
  // `expect.objectContaining` is about the fields; every other asymmetric matcher is about the number.
  if (!isRecord(value.sample)) return ({ placedValue }) => Number(!value.asymmetricMatch(placedValue));
  checkFields(register, value.sample);
  return ({ fields }) => Number(Object.keys(fields).length === 0 || !value.asymmetricMatch(fields));
}

export function writePattern(context: MatcherContext, register: NamedRegister, value: unknown): WritePattern {
  return {
    register,
    distance: distanceFor(context, register, value),
    get text() {
      if (value === undefined) return register.name;
      return `${register.name} = ${typeof value === 'number' ? hex(checkBits('', value, register.width), register.width / 4) : context.utils.stringify(value)}`;
    },
  };
}
