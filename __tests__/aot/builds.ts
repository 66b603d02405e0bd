/** Prints the optimised and checked builds of the toy and of random programs. Jest cannot load Binaryen, an ES module. */
import { join } from 'node:path';
import type { Plan } from '../../cores/aot/plan';
import { compile } from '../../scripts/aot/compile';
import { bundleOf, Sources } from '../../scripts/aot/sources';
import { Unit } from '../../scripts/aot/unit';
import { Unsupported } from '../../scripts/aot/values';
import { planOf } from './plans';
import { bundleOfPrograms } from './programs';

const { AOT_PROGRAMS = 150, AOT_SEED = 1 } = process.env;

async function buildsOf(sources: Sources<unknown>, plan: () => Plan) {
  const builds = await Promise.all([false, true].map((isChecked) => compile(sources, plan(), isChecked)));
  return builds.map(({ image, binary }) => ({ image, binary: Buffer.from(binary).toString('base64') }));
}

async function main() {
  const toy = new Sources<{ plan(): Plan }>(bundleOf(join(__dirname, 'toy.ts')));
  const bundle = bundleOfPrograms(Number(AOT_PROGRAMS), Number(AOT_SEED));
  const random = new Sources<{ programs: unknown[] }>(bundle);
  const { programs } = random.exports;
  const accepted = [...programs.keys()].filter((index) => {
    try {
      return new Unit(planOf([programs[index]]), random, true).compile();
    } catch (error) {
      if (error instanceof Unsupported) return false;
      throw error;
    }
  });
  const builds = await buildsOf(random, () => planOf(accepted.map((index) => programs[index])));
  console.log(JSON.stringify({ toy: await buildsOf(toy, toy.exports.plan), random: { bundle, accepted, builds } }));
}

main();
