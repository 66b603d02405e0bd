/**
 * Stands in for `cores/modules.ts` in the built package. Jest loads modules afresh for each test file, and V8 would
 * warm a core up again each time. So a core is loaded outside of Jest's sandbox, once for each process.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInThisContext } from 'node:vm';
import type { ConsoleName } from '../../cores/core';
import type { CoreModule } from '../../cores/recipe';

const readBinary = (name: string): Uint8Array => readFileSync(join(__dirname, name));

function load(filename: string): CoreModule {
  const module = { exports: {} };
  runInThisContext(`(function (module, readBinary) {${readFileSync(filename, 'utf8')}\n})`, { filename })(
    module,
    readBinary,
  );
  return module.exports as CoreModule;
}

export function coreModule(name: ConsoleName): CoreModule {
  const filename = join(__dirname, `${name}-core.cjs`);
  const outside = runInThisContext('globalThis') as Record<symbol, CoreModule | undefined>;
  return (outside[Symbol.for(filename)] ??= load(filename));
}
