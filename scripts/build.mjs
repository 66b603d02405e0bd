/** Builds the package into dist/. `--for-tests` leaves out the declarations, which are slow, and adds the checked cores. */
import { build } from 'esbuild';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundled, compileCores } from './bundling.cjs';
import { splitParts } from './parts.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const ENTRIES = {
  index: 'index.ts',
  setup: 'matchers/setup.ts',
  property: 'harness/property/index.ts',
  coverage: 'matchers/coverage/reporter.ts',
};
const CORES = { 'gba-core': 'cores/gba/index.ts', 'ps1-core': 'cores/ps1/index.ts' };

/** pixelmatch is ESM only, which Jest cannot require; pngjs reads globals for each pixel, which in Jest is slow. */
const INLINED = ['pixelmatch', 'pngjs'];

const packagedCores = {
  name: 'packaged-cores',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/cores\/modules$/ }, () => ({ path: resolve('harness/consoles/packaged-modules.ts') })),
};

/** No module of the harness is imported for its effects, so one whose exports are not used is left out, tables and all. */
const pureModules = {
  name: 'pure-modules',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) => {
      if (kind !== 'import-statement' || resolveDir.startsWith(resolve('cores'))) return undefined;
      const file = [`${path}.ts`, `${path}/index.ts`].map((name) => resolve(resolveDir, name)).find(existsSync);
      return file && { path: file, sideEffects: false };
    }),
};

const parts = splitParts({ inlined: INLINED, outside: ['@babel/code-frame', 'adm-zip', 'jschardet', 'iconv-lite'] });

const library = {
  ...bundled,
  external: [...Object.keys({ ...dependencies, ...peerDependencies }), '@jest/globals'],
  plugins: [packagedCores, parts.plugin, pureModules],
  outdir: 'dist/lib',
  // Jest's default transform passes over .cjs files, even where the package is linked and not in node_modules.
  outExtension: { '.js': '.cjs' },
};

const isForTests = process.argv.includes('--for-tests');
compileCores();
if (isForTests) compileCores('--checked');

await Promise.all([
  build({ ...library, entryPoints: ENTRIES }),
  build({ ...library, entryPoints: CORES, conditions: ['packaged-core'], minifyWhitespace: true, lineLimit: 200 }),
  build({
    ...library,
    entryPoints: { cli: 'harness/cli/main.ts', 'explore-worker': 'harness/cli/explore/worker.ts' },
    banner: { js: `#!/usr/bin/env node\n${bundled.banner.js}` },
  }),
  // ESM imports the other entries as they are. This one must get the same copy of fast-check as the test has.
  build({ ...library, entryPoints: { property: ENTRIES.property }, format: 'esm', outExtension: { '.js': '.mjs' } }),
  build({
    entryPoints: ['report', 'review', 'play', 'explore'].map((page) => `harness/web/browser/${page}.ts`),
    bundle: true,
    minify: true,
    target: 'es2022',
    outdir: 'dist/web',
    logLevel: 'warning',
  }),
]);
await build({ ...library, entryPoints: parts.entryPoints });
for (const file of readdirSync('.aot'))
  if (file.endsWith('.wasm')) copyFileSync(join('.aot', file), join('dist/lib', file));

function notice(name) {
  const folder = join('node_modules', name);
  const licence = readdirSync(folder).find((file) => /^license$/i.test(file));
  return `This package includes ${name}, under this licence:\n\n${readFileSync(join(folder, licence), 'utf8')}`;
}
writeFileSync('dist/THIRD-PARTY-NOTICES', [...INLINED, 'leven'].map(notice).join('\n\n'));

if (!isForTests) {
  const { writeDeclarations } = await import('./declarations.cjs');
  writeDeclarations(Object.values(ENTRIES), 'dist/types');
}
