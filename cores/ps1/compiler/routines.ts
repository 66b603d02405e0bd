/**
 * What compiled code calls, itself in WebAssembly, so that a block stays small. Each routine takes the budget last
 * and gives it back less the stall. If the case is not a common one, it gives 0 and changes nothing.
 */
import { built } from '#aot/ps1';
import { moduleFrom } from '../../aot/install';
import { Load, Store } from '../../compiler/wasm/code';
import { type Import, instantiate, ModuleBuilder } from '../../compiler/wasm/module';
import { BusRoutines } from './bus-routines';
import type { Layout } from './layout';
import { MultiplyRoutines } from './multiply-routines';
import { LOCALS, SIGNATURE, Var } from './routine-writer';

export const enum Routine {
  /** (address, where the register is, budget). */
  Lb,
  Lh,
  Lwl,
  Lw,
  Lbu,
  Lhu,
  Lwr,
  /** The same, but it waits for its data and leaves the load ahead of it alone. */
  Lwc2,
  /** (address, value, budget). */
  Sb,
  Sh,
  Swl,
  Sw,
  Swr,
  /** (s, t, budget). */
  Mult,
  Multu,
  Div,
  Divu,
  /** (physical address, where its line's tag is, budget). */
  Refill,
  Count,
}

/** In the order of `Routine`. */
export function makeRoutines(memory: WebAssembly.Memory, layout: Layout): Import[] {
  const module = built ? moduleFrom(built.modules.routines) : new WebAssembly.Module(writeRoutines(memory, layout));
  return instantiate(module, [memory]).map((call) => ({ ...SIGNATURE, call, isWasm: true }));
}

/** The same for every core, so the build does this once. */
export function writeRoutines(memory: WebAssembly.Memory, layout: Layout): Uint8Array<ArrayBuffer> {
  const bus = (): BusRoutines => new BusRoutines(layout);
  const multiplier = (): MultiplyRoutines => new MultiplyRoutines(layout);
  const bodies = [
    bus().loadWhole(Load.S8, 1),
    bus().loadWhole(Load.S16, 2),
    bus().loadPart(true),
    bus().loadWhole(Load.I32, 4),
    bus().loadWhole(Load.U8, 1),
    bus().loadWhole(Load.U16, 2),
    bus().loadPart(false),
    bus().loadForGte(),
    bus().storeWhole(Store.I8, 1),
    bus().storeWhole(Store.I16, 2),
    bus().storePart(true),
    bus().storeWhole(Store.I32, 4),
    bus().storePart(false),
    multiplier().multiply(true),
    multiplier().multiply(false),
    multiplier().divide(true),
    multiplier().divide(false),
    bus().refill(),
  ];
  const module = new ModuleBuilder(memory);
  for (const code of bodies) module.add(SIGNATURE, LOCALS, code.get(Var.Now));
  return module.binary();
}
