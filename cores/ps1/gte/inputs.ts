/** How many cycles must lie between a write to a register and what uses it. */
import { GTE_WRITE_DELAY, MAX_WRITE_DELAY } from '../../r3000/gte-writes';
import { Command, COMMAND_COUNT, commandOf } from './commands';
import { Reg } from './registers';

/** For the registers from each key on. */
type Gaps = Partial<Record<Reg, number[]>>;

const LIGHT_ONE: Gaps = { [Reg.LLM]: [0, 0, 0, 0, 0, 0, 2, 1], [Reg.LCM]: [2, 1, 1, 2, 3] };
const COLOR: Gaps = { [Reg.BK]: [0, 0, 0], [Reg.LCM]: [0, 0, 0, 1, 0] };

/** From a command to a write of its input, as psx-spx's "GTE Pipeline Timings" measured them on one console. */
const AFTER: Partial<Record<Command, Gaps>> = {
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
  [Command.OP]: { [Reg.IR1]: [0, 1, 0] },
  [Command.NCLIP]: { [Reg.SXY0]: [0, 1, 1, 1] },
  [Command.AVSZ3]: { [Reg.SZ1]: [0, 0, 0], [Reg.ZSF3]: [0] },
  [Command.AVSZ4]: { [Reg.SZ0]: [0, 0, 0, 0], [Reg.ZSF4]: [0] },
  [Command.GPF]: { [Reg.IR0]: [0, 0, 0, 0] },
  [Command.GPL]: { [Reg.IR0]: [0, 0, 0, 0], [Reg.MAC1]: [0, 0, 0] },
};

/** Those differ by this much with the code's place in the cache. */
const NOISE = 1;

/** A command reads one part of a vector or matrix in each cycle, so only the first two can be missed. */
const FIRST_TWO = [2, 1];
const NORMALS: Gaps = { [Reg.VXY0]: [2] };
const NORMAL: Gaps = { ...NORMALS, [Reg.LLM]: FIRST_TWO };
const LIT_COLOR: Gaps = { [Reg.IR1]: [2], [Reg.BK]: FIRST_TWO, [Reg.LCM]: FIRST_TWO };
const SCALED: Gaps = { [Reg.IR0]: [2], [Reg.IR1]: FIRST_TWO };

/** From a write to a command, as the gte/write-to-use test of pcsx-redux/nugget measured them on six consoles. */
const BEFORE: Partial<Record<Command, Gaps>> = {
  [Command.RTPS]: { [Reg.RT]: [0, 0, 0, 2], [Reg.TR]: [0, 0, 2] },
  [Command.RTPT]: { [Reg.VXY0]: [1], [Reg.RT]: [1, 0, 0, 2], [Reg.TR]: [1, 0, 2] },
  [Command.NCS]: NORMAL,
  [Command.NCCS]: NORMAL,
  [Command.NCDS]: NORMAL,
  [Command.NCT]: NORMALS,
  [Command.NCCT]: NORMALS,
  [Command.NCDT]: NORMALS,
  [Command.CC]: LIT_COLOR,
  [Command.CDP]: LIT_COLOR,
  [Command.DPCS]: { [Reg.RGBC]: [2], [Reg.FC]: FIRST_TWO },
  [Command.DPCT]: { [Reg.RGB0]: [2, 2], [Reg.FC]: FIRST_TWO },
  [Command.DCPL]: { [Reg.RGBC]: [2], [Reg.IR1]: FIRST_TWO, [Reg.FC]: FIRST_TWO },
  [Command.INTPL]: { [Reg.IR1]: FIRST_TWO, [Reg.FC]: FIRST_TWO },
  [Command.SQR]: { [Reg.IR1]: FIRST_TWO },
  [Command.OP]: { [Reg.IR2]: [1, 2], [Reg.RT]: [1, 0, 2, 0, 1] },
  [Command.NCLIP]: { [Reg.SXY0]: [2, 1, 2, 2] },
  [Command.AVSZ3]: { [Reg.SZ1]: FIRST_TWO, [Reg.ZSF3]: [2] },
  [Command.AVSZ4]: { [Reg.SZ1]: FIRST_TWO, [Reg.ZSF4]: [2] },
  [Command.GPF]: SCALED,
  [Command.GPL]: { ...SCALED, [Reg.MAC1]: FIRST_TWO },
};

function tableOf(commands: Partial<Record<Command, Gaps>>): Uint8Array {
  const table = new Uint8Array(COMMAND_COUNT * Reg.Count);
  for (const [command, runs] of Object.entries(commands)) {
    for (const [first, gaps] of Object.entries(runs)) table.set(gaps, Number(command) * Reg.Count + Number(first));
  }
  return table;
}
const GAPS_AFTER = tableOf(AFTER);
const GAPS_BEFORE = tableOf(BEFORE);

const placeOf = (instruction: number, written: Reg): number =>
  commandOf(instruction) * Reg.Count + (written === Reg.IRGB ? Reg.IR1 : written);

/** MVMVA's fields choose a matrix, a vector and a translation. The fourth vector is IR. */
function gapBeforeMvmva(instruction: number, written: Reg): number {
  const vector = (instruction >> 15) & 3;
  if (vector === 3 ? written === Reg.IR1 || written === Reg.IRGB : written === 2 * vector) return GTE_WRITE_DELAY;
  if (written < Reg.RT || written >= Reg.OFX) return 0;
  const stride = Reg.LLM - Reg.RT;
  const matrix = written - Reg.RT - stride * ((instruction >> 17) & 3);
  const translation = written - Reg.TR - stride * ((instruction >> 13) & 3);
  if (matrix >= 0 && matrix < FIRST_TWO.length) return FIRST_TWO[matrix];
  return translation >= 0 && translation < FIRST_TWO.length ? FIRST_TWO[translation] : 0;
}

export function gapBefore(instruction: number, written: Reg): number {
  if (commandOf(instruction) === Command.MVMVA) return gapBeforeMvmva(instruction, written);
  return GAPS_BEFORE[placeOf(instruction, written)];
}

export const gapAfter = (instruction: number, written: Reg): number =>
  Math.max(GAPS_AFTER[placeOf(instruction, written)] - NOISE, 0);

/** Whether a write to one register can change what another reads as. */
function affects(written: Reg, read: Reg): boolean {
  const isColor = read === Reg.IRGB || read === Reg.ORGB;
  if (written === Reg.LZCS) return read === Reg.LZCS || read === Reg.LZCR;
  if (written === Reg.SXYP) return read >= Reg.SXY0 && read <= Reg.SXYP;
  if (written === Reg.IRGB) return isColor || (read >= Reg.IR1 && read <= Reg.IR3);
  if (written >= Reg.IR1 && written <= Reg.IR3 && isColor) return true;
  return written === read || (written === Reg.SXY2 && read === Reg.SXYP);
}

export function gapBeforeRead(written: Reg, read: Reg): number {
  if (written === Reg.IRGB && (read === Reg.IR1 || read === Reg.IR2)) return MAX_WRITE_DELAY;
  return affects(written, read) ? GTE_WRITE_DELAY : 0;
}
