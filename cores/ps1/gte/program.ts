import { asHalfwords, type Arena } from '../../arena';
import { Code, Load, Op } from '../../compiler/wasm/code';
import { ModuleBuilder, type Import, type WasmFunction } from '../../compiler/wasm/module';
import { addScaled, colorLight, fade, fromIr, light, pushColor, scale, tint, tinted } from './color';
import { Command, COMMAND_COUNT, commandOf } from './commands';
import { Datapath, Local, LOCALS, SIGNATURE, type Addresses } from './datapath';
import * as geometry from './geometry';
import { Reg } from './registers';

const MATRIX_SIZE = 2 * 9;

/** Writes a part of a command. */
type Step = (code: Datapath) => unknown;

/** For V0, V1 and V2 in turn. */
const thrice =
  (...steps: Step[]): Step =>
  (code) => {
    const next = code.loop();
    for (const step of steps) step(code);
    code.get(Local.Vector).with(Op.Add, geometry.VECTOR_BYTES).tee(Local.Vector);
    code
      .with(Op.Ne, 3 * geometry.VECTOR_BYTES)
      .brIf(next)
      .end();
  };

const fadeTint: Step = (code) => fade(code, tinted);
const fadeColor =
  (source: Reg): Step =>
  (code) =>
    fade(code, (_, axis) => code.channel(source, axis).with(Op.Shl, 16));

const STEPS: Record<Command, Step[]> = {
  [Command.RTPS]: [geometry.project, geometry.cueDepth],
  [Command.RTPT]: [thrice(geometry.project), geometry.cueDepth],
  [Command.NCLIP]: [geometry.normalClip],
  [Command.AVSZ3]: [(code) => geometry.averageZ(code, Reg.SZ1, Reg.ZSF3)],
  [Command.AVSZ4]: [(code) => geometry.averageZ(code, Reg.SZ0, Reg.ZSF4)],
  [Command.MVMVA]: [geometry.multiplyAndAdd],
  [Command.OP]: [geometry.crossProduct],
  [Command.SQR]: [geometry.square],
  [Command.NCS]: [light, colorLight, pushColor],
  [Command.NCT]: [thrice(light, colorLight, pushColor)],
  [Command.NCCS]: [light, colorLight, tint, pushColor],
  [Command.NCCT]: [thrice(light, colorLight, tint, pushColor)],
  [Command.NCDS]: [light, colorLight, fadeTint, pushColor],
  [Command.NCDT]: [thrice(light, colorLight, fadeTint, pushColor)],
  [Command.CC]: [colorLight, tint, pushColor],
  [Command.CDP]: [colorLight, fadeTint, pushColor],
  [Command.DCPL]: [fadeTint, pushColor],
  [Command.DPCS]: [fadeColor(Reg.RGBC), pushColor],
  [Command.DPCT]: [thrice(fadeColor(Reg.RGB0), pushColor)],
  [Command.INTPL]: [(code) => fade(code, fromIr), pushColor],
  [Command.GPF]: [scale, pushColor],
  [Command.GPL]: [addScaled, pushColor],
};

/** The commands as WebAssembly, which the interpreter and compiled code both call. Each is built when it is first run. */
export class Program {
  private readonly functions = new Array<WasmFunction | undefined>(COMMAND_COUNT).fill(undefined);
  private readonly addresses: Addresses;

  constructor(
    private readonly arena: Arena,
    registers: Int32Array,
  ) {
    const reciprocals = asHalfwords(arena.shared(2 * geometry.RECIPROCAL_COUNT));
    for (let index = 0; index < reciprocals.length; index++) reciprocals[index] = geometry.reciprocal(index);
    this.addresses = {
      registers: registers.byteOffset,
      reciprocals: reciprocals.byteOffset,
      garbage: arena.shared(MATRIX_SIZE).byteOffset,
    };
  }

  /** The function takes the instruction, whose command must be a documented one. */
  functionFor(instruction: number): WasmFunction {
    const command = commandOf(instruction);
    return (this.functions[command] ??= this.build(command));
  }

  /** For compiled code: runs an instruction without going through JavaScript, once its command has been built. */
  makeImport(): Import {
    const table = new WebAssembly.Table({ element: 'anyfunc', initial: COMMAND_COUNT });
    const installed = this.arena.shared(COMMAND_COUNT);
    const install = (instruction: number): void => {
      table.set(commandOf(instruction), this.functionFor(instruction));
      installed[commandOf(instruction)] = 1;
    };
    const module = new ModuleBuilder(this.arena.memory, [{ ...SIGNATURE, call: install }], table);
    const code = new Code();
    const command = (): Code => code.get(Local.Instruction).with(Op.And, COMMAND_COUNT - 1);
    command().load(Load.U8, installed.byteOffset).op(Op.Eqz).if().get(Local.Instruction).call(0).end();
    code.get(Local.Instruction);
    module.add(SIGNATURE, {}, command().callIndirect(module.signature(SIGNATURE)));
    return { ...SIGNATURE, call: module.instantiate()[0], isWasm: true };
  }

  private build(command: Command): WasmFunction {
    const code = new Datapath(this.addresses);
    for (const step of STEPS[command]) step(code);
    const module = new ModuleBuilder(this.arena.memory);
    module.add(SIGNATURE, LOCALS, code);
    return module.instantiate()[0];
  }
}
