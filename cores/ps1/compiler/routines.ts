/**
 * What compiled code calls, itself in WebAssembly, so that a block stays small. Each routine takes the budget third, and
 * gives it back less the stall. A load or a store also takes its place, and passes any but the common cases to
 * `Handover.step`.
 */
import { built } from '#aot/ps1';
import { moduleFrom } from '../../aot/install';
import { Load, Store } from '../../compiler/wasm/code';
import { type Import, instantiate, ModuleBuilder, type Signature } from '../../compiler/wasm/module';
import { BusRoutines } from './bus-routines';
import type { Layout } from './layout';
import { MultiplyRoutines } from './multiply-routines';
import { Var } from './routine-writer';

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
  Count,
}

const ACCESS: Signature = { parameters: 4, returns: true };
const MULTIPLY: Signature = { parameters: 3, returns: true };

/** In the order of `Routine`. `step` is `Handover.step`. */
export function makeRoutines(memory: WebAssembly.Memory, layout: Layout, step: Import): Import[] {
  const module = built
    ? moduleFrom(built.modules.routines)
    : new WebAssembly.Module(writeRoutines(memory, layout, step));
  return instantiate(module, [memory, step.call]).map((call, routine: Routine) => ({
    ...(routine < Routine.Mult ? ACCESS : MULTIPLY),
    call,
    isWasm: true,
  }));
}

/** The same for every core, so the build does this once. */
export function writeRoutines(memory: WebAssembly.Memory, layout: Layout, step: Import): Uint8Array<ArrayBuffer> {
  const bus = (): BusRoutines => new BusRoutines(layout, ACCESS);
  const multiplier = (): MultiplyRoutines => new MultiplyRoutines(layout, MULTIPLY);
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
  ];
  const module = new ModuleBuilder(memory, [step]);
  for (const code of bodies) module.add(code.signature, code.locals, code.get(Var.Now));
  return module.binary();
}
