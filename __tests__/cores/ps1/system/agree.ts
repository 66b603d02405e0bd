import { createHash } from 'node:crypto';
import { Stop } from '../../../../cores/core';
import { Dice } from './generate';
import { Rig, type RigOptions } from './rig';

const STACK_LIMIT = 0x801fef00;

function runInPieces(rig: Rig, cycles: number, pieces: number): void {
  const dice = new Dice(cycles);
  for (let limit = 0; limit < cycles;) {
    limit = pieces === 1 ? cycles : Math.min(limit + 1 + dice.below((2 * cycles) / pieces), cycles);
    while (rig.core.run(limit) !== Stop.Limit);
  }
}

/** All that a run leaves behind. */
export function outcomeOf(source: string, cycles: number, options: RigOptions & { pieces?: number }): object {
  const rig = new Rig(source, options);
  const { core } = rig;
  core.stackLimit = STACK_LIMIT;
  runInPieces(rig, cycles, options.pieces ?? 1);
  // This lands the writes that are on their way to the GTE.
  core.cpu.jump(core.cpu.pc);
  const digest = (data: Uint8Array | string): string => createHash('md5').update(data).digest('hex');
  return {
    cycles: [core.cycles, core.haltedCycles, core.frame],
    registers: Array.from({ length: 38 }, (_, register) => core.cpu.get(register).toString(16)).join(' '),
    memory: digest(new Uint8Array(core.arena.buffer, 0, core.arena.stateSize)),
    reports: [rig.reports.length, digest(rig.reports.join())],
  };
}
