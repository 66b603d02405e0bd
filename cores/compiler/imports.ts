import { isCompiled } from '../aot/install';
import type { Import } from './wasm/module';

type Method = ((...parameters: never[]) => number) | ((...parameters: never[]) => void);

/** Lets compiled code call methods that take integers and give one; no result counts as 0. */
export function importsOf<Name extends string>(object: Record<Name, Method>, names: readonly Name[]): Import[] {
  return names.map((name) => {
    const isWasm = isCompiled(object, name);
    const call = object[name] as Import['call'];
    return { parameters: call.length, returns: true, call: isWasm ? call : call.bind(object), isWasm };
  });
}
