import { Bench, SPIN } from './bench';

/** A GBA whose program does nothing, for a test to drive the devices of. */
export function idleGba({ engine = 'compiled' } = {}) {
  const samples = [];
  const bench = new Bench([SPIN], { engine, host: { sample: (...sides) => samples.push(sides) } });
  /** Writes registers, in the order given. */
  const set = (values) => Object.keys(values).forEach((name) => bench.write(name, values[name]));
  return { bench, gba: bench.gba, samples, set };
}
