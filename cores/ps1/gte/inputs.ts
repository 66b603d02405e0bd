/** Which registers each command reads, and how late. */
import { Command, COMMAND_COUNT, commandOf } from './commands';
import { Reg } from './registers';

export const NOT_READ = -1;

/** For the registers from each key on: the instructions that must lie between the command and a write to them. */
type Delays = Partial<Record<Reg, number[]>>;

const LIGHT_ONE: Delays = { [Reg.LLM]: [0, 0, 0, 0, 0, 0, 2, 1], [Reg.LCM]: [2, 1, 1, 2, 3] };
const COLOR: Delays = { [Reg.BK]: [0, 0, 0], [Reg.LCM]: [0, 0, 0, 1, 0] };

/** From psx-spx's "GTE Pipeline Timings", which were measured on one console. */
const DELAYS: Partial<Record<Command, Delays>> = {
  [Command.RTPS]: { [Reg.VXY0]: [0, 0], [Reg.RT]: [0, 0, 0, 0, 0, 0, 0, 0], [Reg.OFX]: [1, 0, 1, 4, 3] },
  [Command.RTPT]: { [Reg.VXY0]: [0, 0, 3, 0, 2, 0], [Reg.RT]: [2, 4, 4, 0, 0, 1, 4, 1], [Reg.OFX]: [5, 4, 5, 7, 6] },
  [Command.NCS]: { ...LIGHT_ONE, [Reg.VXY0]: [0, 0] },
  [Command.NCCS]: { ...LIGHT_ONE, [Reg.VXY0]: [0, 1], [Reg.RGBC]: [3] },
  [Command.NCDS]: { ...LIGHT_ONE, [Reg.VXY0]: [0, 1], [Reg.RGBC]: [3], [Reg.FC]: [2, 3, 4] },
  [Command.NCT]: { [Reg.VXY0]: [0, 2, 0, 1, 1, 3], [Reg.LLM]: [0, 0, 3, 0, 0, 8, 9, 9], [Reg.LCM]: [6, 3, 8, 8, 6] },
  [Command.NCCT]: {
    [Reg.VXY0]: [0, 2, 0, 1, 3, 3, 12],
    [Reg.LLM]: [1, 0, 3, 1, 1, 9, 6, 9],
    [Reg.LCM]: [5, 3, 8, 7, 5],
  },
  [Command.NCDT]: {
    [Reg.VXY0]: [0, 0, 0, 1, 3, 4, 15],
    [Reg.LLM]: [1, 0, 3, 2, 2, 7, 7, 7],
    [Reg.LCM]: [5, 4, 7, 7, 5, 13, 14, 14],
  },
  [Command.CC]: { ...COLOR, [Reg.RGBC]: [0], [Reg.IR1]: [1, 2, 2] },
  [Command.CDP]: { ...COLOR, [Reg.RGBC]: [1], [Reg.IR0]: [2, 2, 3, 2], [Reg.FC]: [0, 2, 0] },
  [Command.DPCS]: { [Reg.RGBC]: [0], [Reg.IR0]: [1], [Reg.FC]: [0, 0, 0] },
  [Command.DPCT]: { [Reg.RGB0]: [4, 4, 0], [Reg.IR0]: [4], [Reg.FC]: [1, 2, 3] },
  [Command.DCPL]: { [Reg.RGBC]: [0], [Reg.IR0]: [0, 1, 0, 1], [Reg.FC]: [0, 0, 0] },
  [Command.INTPL]: { [Reg.IR0]: [1, 0, 1, 0], [Reg.FC]: [0, 0, 0] },
  [Command.SQR]: { [Reg.IR1]: [0, 0, 1] },
  [Command.OP]: { [Reg.IR1]: [0, 1, 0], [Reg.RT]: [0, NOT_READ, 0, NOT_READ, 0] },
  [Command.NCLIP]: { [Reg.SXY0]: [0, 1, 1, 1] },
  [Command.AVSZ3]: { [Reg.SZ1]: [0, 0, 0], [Reg.ZSF3]: [0] },
  [Command.AVSZ4]: { [Reg.SZ0]: [0, 0, 0, 0], [Reg.ZSF4]: [0] },
  [Command.GPF]: { [Reg.IR0]: [0, 0, 0, 0] },
  [Command.GPL]: { [Reg.IR0]: [0, 0, 0, 0], [Reg.MAC1]: [0, 0, 0] },
};

const TABLE = new Int8Array(COMMAND_COUNT * Reg.Count).fill(NOT_READ);
for (const [command, runs] of Object.entries(DELAYS)) {
  for (const [first, delays] of Object.entries(runs)) TABLE.set(delays, Number(command) * Reg.Count + Number(first));
}

/** MVMVA's fields choose a matrix, a vector and a translation. The fourth vector is IR. */
function mvmvaReads(instruction: number, register: number): boolean {
  const stride = Reg.LLM - Reg.RT;
  const matrix = register - Reg.RT - stride * ((instruction >> 17) & 3);
  const translation = register - Reg.TR - stride * ((instruction >> 13) & 3);
  const vector = (instruction >> 15) & 3;
  if (register >= Reg.OFX) return false;
  if (register >= Reg.RT) return (matrix >= 0 && matrix < Reg.TR - Reg.RT) || (translation >= 0 && translation < 3);
  return vector === 3 ? register >= Reg.IR1 && register <= Reg.IR3 : register >> 1 === vector;
}

/** As in `Delays`, or `NOT_READ`. */
export function inputDelay(instruction: number, written: Reg): number {
  const register = written === Reg.IRGB ? Reg.IR1 : written;
  const command = commandOf(instruction);
  if (command === Command.MVMVA) return mvmvaReads(instruction, register) ? 0 : NOT_READ;
  return TABLE[command * Reg.Count + register];
}

/** Whether a write to one register can change what another reads as. */
export function affects(written: Reg, read: Reg): boolean {
  const isColor = read === Reg.IRGB || read === Reg.ORGB;
  if (written === Reg.LZCS) return read === Reg.LZCS || read === Reg.LZCR;
  if (written === Reg.SXYP) return read >= Reg.SXY0 && read <= Reg.SXYP;
  if (written === Reg.IRGB) return isColor || (read >= Reg.IR1 && read <= Reg.IR3);
  if (written >= Reg.IR1 && written <= Reg.IR3 && isColor) return true;
  return written === read || (written === Reg.SXY2 && read === Reg.SXYP);
}
