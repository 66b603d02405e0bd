/** The commands of the drive's microcontroller, and what each needs. */

export const enum Command {
  Nop = 0x01,
  Setloc,
  Play,
  Forward,
  Backward,
  ReadN,
  MotorOn,
  Stop,
  Pause,
  Init,
  Mute,
  Demute,
  Setfilter,
  Setmode,
  Getparam,
  GetlocL,
  GetlocP,
  Setsession,
  GetTN,
  GetTD,
  SeekL,
  SeekP,
  Test = 0x19,
  GetID,
  ReadS,
  Reset,
  GetQ,
  ReadTOC,
}

/** The least and the most, where it is not none. */
export const PARAMETER_COUNTS: Partial<Record<Command, readonly [number, number]>> = {
  [Command.Setloc]: [3, 3],
  [Command.Play]: [0, 1],
  [Command.Setfilter]: [2, 2],
  [Command.Setmode]: [1, 1],
  [Command.Setsession]: [1, 1],
  [Command.GetTD]: [1, 1],
  [Command.Test]: [1, 16],
  [Command.Reset]: [0, 16],
  [Command.GetQ]: [2, 2],
};
/**
 * A console refuses Mute and Demute too. But there a program never starts with an empty drive, and the SDKs send
 * them as they start up.
 */
export const NEED_NO_DISC = [
  Command.Mute,
  Command.Demute,
  Command.Nop,
  Command.Init,
  Command.Setmode,
  Command.Getparam,
  Command.Test,
  Command.GetID,
  Command.Reset,
];

export const exists = (command: number): boolean =>
  (command >= Command.Nop && command <= Command.SeekP) || (command >= Command.Test && command <= Command.ReadTOC);
