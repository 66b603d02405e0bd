import type { Plan } from '../../cores/aot/plan';
import { Arena } from '../../cores/arena';

/** A core with one part for each class. */
export function coreOf(programs) {
  const outside = { heard: [], hear: (value) => void outside.heard.push(value) };
  return { arena: new Arena(1 << 20), outside, parts: programs.map((Program) => new Program(outside)) };
}

/** Compiles the method `run` of each part. */
export function planOf(programs): Plan {
  const core = coreOf(programs);
  const entries = core.parts.map((part) => [part, 'run', ...Array(part.run.length).fill('i32')]);
  return {
    core,
    entries,
    outside: [core.outside],
    constants: [],
    floats: [],
    variants: [],
    modules: {},
    isState: () => true,
  };
}
