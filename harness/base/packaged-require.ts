/**
 * How the built package loads what waits in `parts.ts` and `libraries.ts`. Jest's own `require` refuses to load a file
 * in a concurrent test once another test has ended.
 */
import { readFileSync } from 'node:fs';
import Module from 'node:module';
import { join } from 'node:path';

/** Into the test's own realm, so that what a part makes is of the test's `Object`, `Array` and `Error`. */
export function requirePart(name: string): unknown {
  const filename = join(__dirname, name);
  const part = { exports: {} };
  const source = `(function (module, exports, require, __dirname) {${readFileSync(filename, 'utf8')}\n})`;
  (0, eval)(`${source}\n//# sourceURL=${encodeURI(filename)}`)(part, part.exports, require, __dirname);
  return part.exports;
}

/** Through Node's own `Module`, of which Jest gives a test a subclass. */
export function requireOutside(name: string): unknown {
  const { createRequire = Module.createRequire }: Partial<typeof Module> = Object.getPrototypeOf(Module);
  return createRequire(join(__dirname, 'index.cjs'))(name);
}
