const { transformSync } = require('esbuild');
const { compilerOptions } = require('../tsconfig.json');
const { common } = require('./bundling.cjs');

/** esbuild exports through getters, which take a third of the interpreters' time. */
const PLAIN_EXPORTS = 'module.exports = { __esModule: true, ...module.exports };';

exports.process = (source, sourcefile) =>
  transformSync(source, {
    ...common,
    banner: common.banner.js,
    footer: sourcefile.endsWith('.ts') ? PLAIN_EXPORTS : '',
    loader: 'ts',
    sourcefile,
    sourcemap: true,
    tsconfigRaw: { compilerOptions },
  });
