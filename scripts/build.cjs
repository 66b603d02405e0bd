/** Builds the package into dist/. `--no-types` leaves out the declarations, which take most of the time. */
const { buildSync } = require('esbuild');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { dependencies, peerDependencies } = require('../package.json');
const { bundled } = require('./bundling.cjs');

process.chdir(join(__dirname, '..'));

const ENTRIES = {
  index: 'index.ts',
  setup: 'matchers/setup.ts',
  property: 'harness/property/index.ts',
  coverage: 'matchers/coverage/reporter.ts',
};

/** pixelmatch is ESM only, which Jest cannot require; pngjs reads globals for each pixel, which in Jest is slow. */
const INLINED = ['pixelmatch', 'pngjs'];

const library = {
  ...bundled,
  external: [...Object.keys({ ...dependencies, ...peerDependencies }), '@jest/globals'],
  outdir: 'dist/lib',
};

// Jest's default transform passes over .cjs files, even where the package is linked and not in node_modules.
const commonJs = { ...library, outExtension: { '.js': '.cjs' } };
buildSync({ ...commonJs, entryPoints: ENTRIES });
buildSync({
  ...commonJs,
  entryPoints: { cli: 'harness/cli/main.ts' },
  banner: { js: `#!/usr/bin/env node\n${bundled.banner.js}` },
});
// ESM imports the other entries as they are. This one must get the same copy of fast-check as the test has.
buildSync({ ...library, entryPoints: { property: ENTRIES.property }, format: 'esm', outExtension: { '.js': '.mjs' } });

buildSync({
  entryPoints: ['harness/web/browser/report.ts', 'harness/web/browser/play.ts'],
  bundle: true,
  minify: true,
  target: 'es2022',
  outdir: 'dist/web',
  logLevel: 'warning',
});

const notice = (name) =>
  `This package includes ${name}, under this licence:\n\n${readFileSync(join('node_modules', name, 'LICENSE'), 'utf8')}`;
writeFileSync('dist/THIRD-PARTY-NOTICES', INLINED.map(notice).join('\n\n'));

if (!process.argv.includes('--no-types'))
  require('./declarations.cjs').writeDeclarations(Object.values(ENTRIES), 'dist/types');
