/** The low bits of a GTE instruction. */
export const enum Command {
  RTPS = 0x01,
  NCLIP = 0x06,
  OP = 0x0c,
  DPCS = 0x10,
  INTPL = 0x11,
  MVMVA = 0x12,
  NCDS = 0x13,
  CDP = 0x14,
  NCDT = 0x16,
  NCCS = 0x1b,
  CC = 0x1c,
  NCS = 0x1e,
  NCT = 0x20,
  SQR = 0x28,
  DCPL = 0x29,
  DPCT = 0x2a,
  AVSZ3 = 0x2d,
  AVSZ4 = 0x2e,
  RTPT = 0x30,
  GPF = 0x3d,
  GPL = 0x3e,
  NCCT = 0x3f,
}

export const COMMAND_COUNT = 64;

export const commandOf = (instruction: number): Command => instruction & (COMMAND_COUNT - 1);

const CYCLES = Object.assign(new Uint8Array(COMMAND_COUNT), {
  [Command.RTPS]: 15,
  [Command.NCLIP]: 8,
  [Command.OP]: 6,
  [Command.DPCS]: 8,
  [Command.INTPL]: 8,
  [Command.MVMVA]: 8,
  [Command.NCDS]: 19,
  [Command.CDP]: 13,
  [Command.NCDT]: 44,
  [Command.NCCS]: 17,
  [Command.CC]: 11,
  [Command.NCS]: 14,
  [Command.NCT]: 30,
  [Command.SQR]: 5,
  [Command.DCPL]: 8,
  [Command.DPCT]: 17,
  [Command.AVSZ3]: 5,
  [Command.AVSZ4]: 6,
  [Command.RTPT]: 23,
  [Command.GPF]: 5,
  [Command.GPL]: 5,
  [Command.NCCT]: 39,
});

/** 0 for a command number that has no documented meaning. */
export const commandCycles = (instruction: number): number => CYCLES[commandOf(instruction)];
