/** Puts a wait into words. */
import type { PolledEvent } from '../../cores/core';
import { hex } from '../base/format';
import { isAmong } from '../consoles/registers';
import { namesOf } from '../consoles/waits';
import type { Program } from '../session/program';
import { readableName } from '../symbols/demangle';
import type { Storm } from './handlers';
import { isOnStack, type Loop } from './loop';
import type { Rehearsal } from './rehearsal';

const MAX_NAMES = 3;

const anyOf = (names: readonly string[]): string => [...new Set(names)].slice(0, MAX_NAMES).join(' or ');

const eventName = ({ kind, spec }: PolledEvent): string => `class ${hex(kind)} and spec ${hex(spec)}`;

function registerName({ core }: Program, address: number): string {
  const readable = Object.entries(core.spec.registers).filter(([, { access }]) => access !== 'w');
  return readable.find(([, register]) => isAmong(address, register))?.[0] ?? hex(address);
}

function variableName({ symbols }: Program, address: number): string | undefined {
  const all = symbols?.unlessDamaged(symbols.table)?.all;
  const symbol = all?.find(
    ({ address: start, size, isFunction }) => !isFunction && address >= start && address < start + size,
  );
  return symbol && `\`${readableName(symbol.name)}\``;
}

/** Those of a loop's variables that something else could change. */
export const sharedVariables = ({ variables, stackPointer }: Loop): Loop['variables'] =>
  variables.filter(({ address }) => !isOnStack(address, stackPointer));

/** What follows "it": `polls GPUSTAT`. Undefined for a loop with no way out. */
export function awaitedBy({ core, waits, program }: Rehearsal, loop: Loop): string | undefined {
  const sleep = loop.isInFirmware ? waits.sleep?.(core, loop.interrupts) : undefined;
  if (sleep) return `waits in ${sleep.name}`;
  if (loop.events.length > 0) return `waits for the event of ${anyOf(loop.events.map(eventName))}`;
  const registers = loop.registers.map(({ address }) => address);
  if (registers.includes(waits.buttonsAddress ?? NaN)) return 'waits for a button';
  if (registers.length > 0) return `polls ${anyOf(registers.map((address) => registerName(program, address)))}`;
  const shared = sharedVariables(loop);
  // One that the loop itself counts is not waited for.
  const variables = (shared.length > 0 ? shared : loop.variables).filter(
    ({ address }) => loop.repeats || !loop.stores.has(address),
  );
  if (variables.length === 0) return undefined;
  const named = variables.flatMap(({ address }) => variableName(program, address) ?? []);
  return `waits for ${anyOf(named) || `the variable at ${hex(variables[0].address)}`} to change`;
}

/** Why what a loop waits for does not come. */
export function obstacleOf(rehearsal: Rehearsal, loop: Loop): string | undefined {
  const { core, waits } = rehearsal;
  const sleep = loop.isInFirmware ? waits.sleep?.(core, loop.interrupts) : undefined;
  if (sleep) return sleep.obstacle;
  if (loop.events.length > 0 && loop.events.every(({ obstacle }) => obstacle)) return loop.events[0].obstacle;
  if (loop.registers.length > 0)
    return loop.registers.map(({ address }) => waits.obstacle(core, address)).find(Boolean);
  return loop.variables.length > 0 && !loop.admitsInterrupts ? noInterrupts(rehearsal) : undefined;
}

/** For a program that has set one up. */
export function noInterrupts({ core, waits }: Rehearsal): string | undefined {
  const { blockedBy, isWanted } = waits.interrupts(core);
  return blockedBy && isWanted ? `no interrupt can come, since ${blockedBy}` : undefined;
}

export const withCause = (what: string, cause: string | undefined): string => (cause ? `${what}, but ${cause}` : what);

export function describeStorm({ waits }: Rehearsal, { stuck, sources }: Storm): string {
  const starves = 'so the main program never runs';
  return stuck
    ? `The ${namesOf(waits.interruptNames, stuck)} interrupt is never acknowledged, ${starves}. ${waits.howToAcknowledge}`
    : `The ${namesOf(waits.interruptNames, sources)} interrupt comes again before its handler returns, ${starves}.`;
}
