import { createHash } from 'node:crypto';
import type { Core, Engine } from '../../cores/core';
import type { Thresholds } from '../../cores/compiler/thresholds';
import { parseInput } from '../../harness/api';
import { driverOf } from '../../harness/api/internals';
import { Machine } from '../../harness/api/machine';
import { Driver } from '../../harness/session/driver';
import { Program } from '../../harness/session/program';
import { Session } from '../../harness/session/session';

const KIB = 1024;
/** Start and size. The PS1's video memory is seen through `vram`. */
const MEMORIES = {
  gba: [
    [0x02000000, 256 * KIB],
    [0x03000000, 32 * KIB],
    [0x04000000, KIB],
    [0x05000000, KIB],
    [0x06000000, 96 * KIB],
    [0x07000000, KIB],
  ],
  ps1: [
    [0x80000000, 2048 * KIB],
    [0x1f800000, KIB],
  ],
};
const REGISTERS = { gba: [...Array(16).keys(), 25], ps1: [...Array(38).keys()] };
const FRAMES_PER_MEMORY_CHECK = 64;

type Fact = readonly [what: string, value: string];

const digest = (data: NodeJS.ArrayBufferView | string): string => createHash('md5').update(data).digest('hex');

function memoryOf(core: Core): Fact[] {
  return MEMORIES[core.spec.name].map(([start, size]) => {
    const words = new Uint32Array(size / 4);
    for (let index = 0; index < words.length; index++) words[index] = core.peek(start + 4 * index, 32);
    return [`the memory at 0x${start.toString(16)}`, digest(words)];
  });
}

/** The same machine at boot, on a core that compiles code at other thresholds. */
export function withThresholds(machine: Machine, thresholds: Partial<Thresholds>): Machine {
  const { session, origin } = driverOf(machine);
  const { recipe, symbols } = session.program;
  const program = new Program({ ...recipe, options: { ...recipe.options, thresholds } }, symbols);
  return new Machine(new Driver(Session.start(program, session.settings), origin));
}

/** All that a test could learn from a run, frame by frame. */
function record(machine: Machine, replay: string): Fact[] {
  const { session } = driverOf(machine);
  const facts: Fact[] = [];
  const note = (...more: Fact[]): unknown =>
    facts.push(...more.map(([what, value]): Fact => [`${what} in frame ${session.core.frame}`, value]));
  let traced = 0;
  const stopListening = session.on('frame', () => {
    const { core, trace } = session;
    let writes = 0;
    trace.scan(traced, ({ address, value, width, by, pc, cycle }) => {
      for (const part of [address, value, width, by, pc, cycle])
        writes = Math.imul(writes ^ part, 0x01000193) ^ (writes >>> 15);
    });
    traced = trace.count;
    note(
      ['the cycles', `${core.cycles} (${core.haltedCycles} halted)`],
      ['the registers', REGISTERS[core.spec.name].map((register) => core.cpu.get(register).toString(16)).join(' ')],
      ['the trace', `${traced} writes, hashed to ${writes}`],
    );
    if (core.frame % FRAMES_PER_MEMORY_CHECK === 0) note(...memoryOf(core));
  });
  machine.play(parseInput(replay));
  stopListening();

  const { log, faults, panic, exitCode } = machine;
  note(
    ['the picture', digest(driverOf(machine).picture().pixels)],
    ['the log', digest(JSON.stringify(log))],
    ['the faults', JSON.stringify({ faults, panic, exitCode })],
    ['the save', digest(machine.save())],
    ...memoryOf(session.core),
  );
  if (session.core.vram) note(['video memory', digest(session.core.vram().pixels)]);
  return facts;
}

/** Plays a replay on both engines, and tells where they first part, if they do. */
export function firstDifference(boot: (engine: Engine) => Machine, replay: string): string | undefined {
  const expected = record(boot('interpreter'), replay);
  const actual = record(boot('compiled'), replay);
  const index = expected.findIndex((fact, at) => fact.join() !== actual[at]?.join());
  if (index < 0) return undefined;
  return `${expected[index][0]}: ${expected[index][1]} when interpreted, ${actual[index]?.[1]} when compiled`;
}
