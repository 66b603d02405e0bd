/** What the build, the tests and the script runner have in common. */
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');

const BUILT_INS =
  `Array ArrayBuffer BigInt Buffer DataView Float64Array Infinity Int8Array Int16Array Int32Array Map Math
  Number Object Set String Uint8Array Uint16Array Uint32Array WebAssembly`.split(/\s+/);

/**
 * Inside Jest each read of a global crosses the sandbox, some 200 times slower than a local; this makes them locals.
 * `const` would clash with those that Jest's `sandboxInjectedGlobals` has made locals already.
 */
const LOCAL_BUILT_INS = `"use strict"; var { ${BUILT_INS.join(', ')} } = globalThis;`;

exports.BUILT_INS = BUILT_INS;

exports.AOT_SCRIPT = join(__dirname, 'aot/main.ts');

/** Brings the cores' ahead-of-time code up to date, which bundles import as `#aot/NAME`. */
exports.compileCores = (...flags) =>
  execFileSync(process.execPath, [join(__dirname, 'run.cjs'), exports.AOT_SCRIPT, ...flags], { stdio: 'inherit' });

/** `minifySyntax` folds named constants into the code that uses them. */
exports.bundled = {
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  banner: { js: LOCAL_BUILT_INS },
  bundle: true,
  minifySyntax: true,
  logLevel: 'warning',
};
