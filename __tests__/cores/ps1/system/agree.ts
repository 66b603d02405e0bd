import { createHash } from 'node:crypto';
import { Stop } from '../../../../cores/core';
import type { CompiledEngine } from '../../../../cores/ps1/compiler/engine';
import type { Tally } from '../../../../cores/ps1/compiler/tally';
import { Probed } from '../../probed';
import { Dice } from './generate';
import { DATA, Rig, type RigOptions } from './rig';

const STACK_LIMIT = 0x801fef00;

function runInPieces(rig: Rig, cycles: number, pieces: number): void {
  const dice = new Dice(cycles);
  for (let limit = 0; limit < cycles;) {
    limit = pieces === 1 ? cycles : Math.min(limit + 1 + dice.below((2 * cycles) / pieces), cycles);
    while (rig.core.run(limit) !== Stop.Limit);
  }
}

interface Options extends RigOptions {
  readonly pieces?: number;
  /** Every probe is on, and must find the same. */
  readonly probes?: boolean;
}

/** The part of the arena that both engines have. */
const STATE_SIZE = new Rig('nop').core.arena.stateSize;

function runFor(source: string, cycles: number, options: Options): { rig: Rig; found?: object } {
  const rig = new Rig(source, options);
  rig.core.stackLimit = STACK_LIMIT;
  const probed = options.probes ? new Probed(rig.core, [DATA, 0x1f800000]) : undefined;
  runInPieces(rig, cycles, options.pieces ?? 1);
  const found = probed?.finish();
  // This lands the writes that are on their way to the GTE.
  rig.core.cpu.jump(rig.core.cpu.pc);
  return { rig, found };
}

/** All that a run leaves behind. */
function outcomeOf({ rig: { core, reports, batched, samples }, found }: ReturnType<typeof runFor>): object {
  const digest = (data: NodeJS.ArrayBufferView | string): string => createHash('md5').update(data).digest('hex');
  return {
    found,
    cycles: [core.cycles, core.haltedCycles, core.frame],
    registers: Array.from({ length: 38 }, (_, register) => core.cpu.get(register).toString(16)).join(' '),
    memory: digest(new Uint8Array(core.arena.buffer, 0, STATE_SIZE)),
    video: [core.vram(), core.screen()].map(({ pixels }) => digest(pixels)),
    sound: digest(samples.join()),
    reports: [reports.length, digest(reports.join()), digest(batched.join())],
  };
}

/** Expects a program to end the same on both engines, and gives what the compiled one did. */
export function expectAgreement(source: string, cycles: number, { pieces, ...options }: Options = {}): Tally {
  const expected = outcomeOf(runFor(source, cycles, { ...options, engine: 'interpreter' }));
  const actual = runFor(source, cycles, { ...options, engine: 'compiled', pieces });
  expect({ source, ...outcomeOf(actual) }).toEqual({ source, ...expected });
  return (actual.rig.core.engine as CompiledEngine).tally;
}
