/** Prints the toy's optimised and checked builds. Binaryen is an ES module, which Jest cannot load. */
import { join } from 'node:path';
import type { Plan } from '../../cores/aot/plan';
import { compile } from '../../scripts/aot/compile';
import { bundleOf, Sources } from '../../scripts/aot/sources';

const sources = new Sources<{ plan(): Plan }>(bundleOf(join(__dirname, 'toy.ts')));
Promise.all([false, true].map((isChecked) => compile(sources, sources.exports.plan(), isChecked))).then((builds) =>
  console.log(JSON.stringify(builds.map(({ image, binary }) => ({ image, binary: [...binary] })))),
);
