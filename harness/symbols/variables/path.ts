import { shown } from '../../base/arguments';
import { InputError } from '../../base/errors';

/** A member's name or an index. */
export type Step = string | number;

const NAME = String.raw`[\p{L}_$][\p{L}\p{N}_$]*`;
const SOURCE_FILE = String.raw`[\w.-]+\.\w+:(?!:)`;
const ROOT = new RegExp(`^(?:${SOURCE_FILE})?${NAME}(?:::${NAME})*`, 'u');
const STEP = new RegExp(String.raw`(?:\.|->)(${NAME}|\d+)|\[\s*(0x[\da-f]+|\d+)\s*\]`, 'iuy');

/** `world.c:enemies[2].pos.x` gives the variable's name, with its file or namespace, and the steps into it. */
export function parsePath(path: string): { name: string; steps: Step[] } {
  const name = typeof path === 'string' ? ROOT.exec(path)?.[0] : undefined;
  const refuse = (): never => {
    throw new InputError(`${shown(path)} is not the path of a variable, such as "enemies[2].pos.x"`);
  };
  if (!name) return refuse();
  const steps: Step[] = [];
  for (STEP.lastIndex = name.length; STEP.lastIndex < path.length;) {
    const [, member, index] = STEP.exec(path) ?? refuse();
    steps.push(member ?? Number(index));
  }
  return { name, steps };
}
