const { transformSync } = require('esbuild');
const { compilerOptions } = require('../tsconfig.json');
const { common } = require('./bundling.cjs');

exports.process = (source, sourcefile) =>
  transformSync(source, {
    ...common,
    banner: common.banner.js,
    loader: 'ts',
    sourcefile,
    sourcemap: true,
    tsconfigRaw: { compilerOptions },
  });
