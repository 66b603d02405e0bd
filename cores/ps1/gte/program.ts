import { asHalfwords, type Arena } from '../../arena';
import { Code, Op } from '../../compiler/wasm/code';
import { instantiate, ModuleBuilder, type WasmFunction } from '../../compiler/wasm/module';
import { addScaled, colorLight, fade, fromIr, light, pushColor, scale, tint, tinted } from './color';
import { Command, COMMAND_COUNT } from './commands';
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

/** Takes an instruction whose command is a documented one. */
export const RUN = { parameters: 1, returns: true };

/** The commands as WebAssembly, which the interpreter and compiled code both call. */
export class Program {
  readonly run: WasmFunction;
  private readonly addresses: Addresses;

  /** `prebuilt` is what `binary` gave for another arena with the same layout. */
  constructor(
    private readonly arena: Arena,
    registers: Int32Array,
    prebuilt?: WebAssembly.Module,
  ) {
    const reciprocals = asHalfwords(arena.shared(2 * geometry.RECIPROCAL_COUNT));
    for (let index = 0; index < reciprocals.length; index++) reciprocals[index] = geometry.reciprocal(index);
    this.addresses = {
      registers: registers.byteOffset,
      reciprocals: reciprocals.byteOffset,
      garbage: arena.shared(MATRIX_SIZE).byteOffset,
    };
    this.run = instantiate(prebuilt ?? new WebAssembly.Module(this.binary()), [arena.memory]).pop() as WasmFunction;
  }

  /** A function for each command, and last the one that chooses among them. */
  binary(): Uint8Array<ArrayBuffer> {
    const module = new ModuleBuilder(this.arena.memory);
    const commands = Object.keys(STEPS).map(Number) as Command[];
    for (const command of commands) {
      const code = new Datapath(this.addresses);
      for (const step of STEPS[command]) step(code);
      module.add(SIGNATURE, LOCALS, code);
    }
    const code = new Code();
    const labels = commands.map(() => code.block()).reverse();
    code.get(Local.Instruction).with(Op.And, COMMAND_COUNT - 1);
    code.brTable(Array.from({ length: COMMAND_COUNT }, (_, command) => labels[Math.max(commands.indexOf(command), 0)]));
    commands.forEach((_, index) => code.end().get(Local.Instruction).call(index).const(0).op(Op.Return));
    module.add(RUN, {}, code);
    return module.binary();
  }
}
