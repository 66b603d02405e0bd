/**
 * Runs a TypeScript file bundled as the package is, so that it is as fast: `node scripts/run.cjs FILE [ARGUMENTS]`.
 * With AOT_CHECKED set, it gets the checked cores.
 */
const { buildSync } = require('esbuild');
const Module = require('node:module');
const { resolve } = require('node:path');
const { AOT_SCRIPT, bundled, compileCores } = require('./bundling.cjs');

process.argv.splice(1, 1);
const entry = resolve(process.argv[1]);
const root = resolve(__dirname, '..');
const isChecked = Boolean(process.env.AOT_CHECKED);
const checkedCores = ['gba', 'ps1'].map((name) => [`#aot/${name}`, resolve(root, `.aot/${name}.checked.cjs`)]);
if (entry !== AOT_SCRIPT) compileCores(...(isChecked ? ['--checked'] : []));
const { outputFiles } = buildSync({
  ...bundled,
  entryPoints: [entry],
  alias: isChecked && entry !== AOT_SCRIPT ? Object.fromEntries(checkedCores) : {},
  tsconfig: resolve(root, 'tsconfig.json'),
  nodePaths: [resolve(root, 'node_modules')],
  external: ['binaryen', 'esbuild', 'playwright-core', 'gecko-profiler-demangle'],
  write: false,
});
const script = new Module(entry);
script.filename = entry;
script.paths = module.paths;
script._compile(outputFiles[0].text, entry);
