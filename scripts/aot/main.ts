/** Compiles each core's `aot-plan.ts` into .aot/, unless that is up to date. See docs/ahead-of-time.md. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Plan } from '../../cores/aot/plan';
import { compile } from './compile';
import { bundleOf, Sources } from './sources';
import { Unsupported } from './values';

const ROOT = resolve(__dirname, '../..');
const OUTPUT = join(ROOT, '.aot');

const DECODE = 'const decode = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));\n';

const read = (path: string): string => (existsSync(path) ? readFileSync(path, 'utf8') : '');

async function build(name: string, entry: string, isChecked: boolean): Promise<void> {
  const bundle = bundleOf(entry);
  const inputs = [
    bundle,
    read(join(ROOT, 'package-lock.json')),
    ...readdirSync(__dirname).map((file) => read(join(__dirname, file))),
  ];
  const stamp = `// ${createHash('sha256').update(inputs.join()).digest('hex')}\n`;
  const path = join(OUTPUT, `${name}${isChecked ? '.checked' : ''}.cjs`);
  if (read(path).startsWith(stamp) && !process.env.AOT_EXPLAIN) return;

  const sources = new Sources<{ plan(): Plan }>(bundle);
  const plan = sources.exports.plan();
  const { image, binary } = await compile(sources, plan, isChecked);
  const modules = Object.entries({ ...plan.modules, core: binary });
  const source = (load: (key: string, bytes: Uint8Array) => string): string => {
    const loaders = modules.map(([key, bytes]) => `${key}: () => ${load(key, bytes)}`);
    return `exports.built = { image: JSON.parse(${JSON.stringify(JSON.stringify(image))}), modules: { ${loaders} } };\n`;
  };
  mkdirSync(OUTPUT, { recursive: true });
  if (!isChecked) {
    // Files load several times faster than text. `readBinary` is given by harness/consoles/packaged-modules.ts.
    for (const [key, bytes] of modules) writeFileSync(join(OUTPUT, `${name}-${key}.wasm`), bytes);
    writeFileSync(
      join(OUTPUT, `${name}.packaged.cjs`),
      source((key) => `readBinary('${name}-${key}.wasm')`),
    );
  }
  writeFileSync(path, stamp + DECODE + source((_, bytes) => `decode('${Buffer.from(bytes).toString('base64')}')`));
}

async function main(): Promise<void> {
  for (const name of readdirSync(join(ROOT, 'cores'))) {
    const entry = join(ROOT, 'cores', name, 'aot-plan.ts');
    if (existsSync(entry)) await build(name, entry, process.argv.includes('--checked'));
  }
}

main().catch((error) => {
  console.error(error instanceof Unsupported ? error.message : error);
  process.exitCode = 1;
});
