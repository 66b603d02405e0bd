import { type Arena, asWords } from '../arena';
import type { Scheduler } from '../scheduler';
import { BUCKETS, Field, Hash, NO_SITE, type Site, type Sites } from './sites';
import { Code, Load, Op, Store } from './wasm/code';
import { type Import, ModuleBuilder, type Signature, type WasmFunction } from './wasm/module';

/** A compiled function takes the number of a block, and gives the site at which to go on. */
export const COMPILED_FUNCTION: Signature = { parameters: 1, returns: true };

/** Added to a site that a function gives: the interpreter has to execute the instruction there. */
export const INTERPRET = 1;

/** The words through which compiled code, the dispatcher and JavaScript talk. */
export const enum Port {
  Budget,
  /** The target of a computed jump, for which a function gives NO_SITE. */
  JumpAddress,
  JumpContext,
  /** How many calls units have made of each other since the dispatcher last had control. */
  Calls,
  Count,
}

export const MAX_FUNCTIONS = 1 << 13;

/** The loop, itself in WebAssembly, that goes from one compiled function to the next. */
export class Dispatcher {
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: MAX_FUNCTIONS });
  private readonly loop: WasmFunction;

  constructor(
    arena: Arena,
    private readonly scheduler: Scheduler,
    sites: Sites,
    private readonly ports: Int32Array,
  ) {
    const module = new ModuleBuilder(arena.memory, [], this.table);
    module.add(COMPILED_FUNCTION, { i32: 2 }, dispatchLoop(sites, ports, module.signature(COMPILED_FUNCTION)));
    [this.loop] = module.instantiate();
  }

  install(index: number, func: WasmFunction): void {
    this.table.set(index, func);
  }

  functionAt(index: number): WasmFunction {
    return this.table.get(index) as WasmFunction;
  }

  run(site: Site): number {
    const { ports, scheduler } = this;
    ports[Port.Budget] = scheduler.budget;
    const exit = this.loop(site);
    scheduler.budget = ports[Port.Budget];
    return exit;
  }
}

/** Imports that pass through one module share one costly bridge to JavaScript each. */
export function bridge(arena: Arena, imports: readonly Import[]): readonly Import[] {
  if (imports.every(({ isWasm }) => isWasm)) return imports;
  const module = new ModuleBuilder(arena.memory, imports);
  imports.forEach((func, index) => {
    const code = new Code();
    for (let parameter = 0; parameter < func.parameters; parameter++) code.get(parameter);
    module.add(func, {}, code.call(index));
  });
  const bridges = module.instantiate();
  return imports.map((func, index) => (func.isWasm ? func : { ...func, call: bridges[index] }));
}

export const allocatePorts = (arena: Arena): Int32Array => asWords(arena.shared(4 * Port.Count));

export const portAddress = (ports: Int32Array, port: Port): number => ports.byteOffset + 4 * port;

function dispatchLoop(sites: Sites, ports: Int32Array, signature: number): Code {
  const [SITE, SITE_OFFSET, SCRATCH] = [0, 1, 2];
  const code = new Code();
  const port = (which: Port): number => portAddress(ports, which);
  const fieldAddress = (which: Field): number => sites.words.byteOffset + 4 * which;
  const field = (which: Field): Code => code.get(SITE_OFFSET).load(Load.I32, fieldAddress(which));
  const locate = (): Code => code.get(SITE).with(Op.Shl, 2).set(SITE_OFFSET);

  const miss = code.block();
  const leave = code.block();
  const cross = code.loop();
  locate();
  field(Field.Function).op(Op.Eqz).brIf(leave);
  code.get(SITE_OFFSET);
  field(Field.Heat).with(Op.Sub, 1).tee(SCRATCH).store(Store.I32, fieldAddress(Field.Heat));
  code.get(SCRATCH).op(Op.Eqz).brIf(leave);
  const enter = code.loop();
  code.beginWrite().const(0).write(port(Port.Calls));
  field(Field.Block);
  field(Field.Function).callIndirect(signature).tee(SITE);
  code.with(Op.And, INTERPRET).brIf(leave);
  code.get(SITE).brIf(cross);

  code.read(port(Port.JumpAddress)).with(Op.ShrU, Hash.AddressShift);
  code.read(port(Port.JumpContext)).with(Op.Mul, Hash.ContextFactor).with(Op.ShrU, Hash.ContextShift);
  code
    .op(Op.Xor)
    .with(Op.And, BUCKETS - 1)
    .with(Op.Shl, 2);
  code.load(Load.I32, sites.buckets.byteOffset).set(SITE);
  const search = code.loop();
  code.get(SITE).op(Op.Eqz).brIf(miss);
  locate();
  field(Field.Address).read(port(Port.JumpAddress)).op(Op.Xor);
  field(Field.Context).read(port(Port.JumpContext)).op(Op.Xor);
  code.op(Op.Or).if();
  field(Field.Next).set(SITE).br(search);
  code.end().end();

  field(Field.Function).op(Op.Eqz).brIf(miss);
  field(Field.JumpCycles).tee(SCRATCH).with(Op.LtS, 0).brIf(miss);
  code.beginWrite().read(port(Port.Budget)).get(SCRATCH).op(Op.Sub).write(port(Port.Budget));
  code.br(enter).end().end();

  code.end().get(SITE).op(Op.Return);
  return code.end().const(NO_SITE);
}
