/** Runs a TypeScript file bundled as the package is, so that it is as fast: `node scripts/run.cjs FILE [ARGUMENTS]`. */
const { buildSync } = require('esbuild');
const Module = require('node:module');
const { resolve } = require('node:path');
const { AOT_SCRIPT, bundled, compileCores } = require('./bundling.cjs');

process.argv.splice(1, 1);
const entry = resolve(process.argv[1]);
const root = resolve(__dirname, '..');
if (entry !== AOT_SCRIPT) compileCores();
const { outputFiles } = buildSync({
  ...bundled,
  entryPoints: [entry],
  tsconfig: resolve(root, 'tsconfig.json'),
  nodePaths: [resolve(root, 'node_modules')],
  external: ['binaryen', 'esbuild', 'playwright-core', 'gecko-profiler-demangle'],
  write: false,
});
const script = new Module(entry);
script.filename = entry;
script.paths = module.paths;
script._compile(outputFiles[0].text, entry);
