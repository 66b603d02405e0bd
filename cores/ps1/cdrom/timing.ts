/** How long the drive takes, in CPU cycles. The responses are psx-spx's averages; seeks and spin-up are estimates. */
import { CYCLES_PER_SECOND } from '../board';
import { Mode, SECTORS_PER_SECOND } from './sector';

export const enum Delay {
  FirstResponse = 0xc4e1,
  FirstResponseWhenStopped = 0x5cf4,
  FirstResponseOfInit = 0x13cce,
  /** From the acknowledging of one interrupt to the next that was waiting. */
  NextInterrupt = 2000,
  /** An estimate. On a console, PSXSDK's polling loop sees a response before the kernel's handler can take it. */
  Irq = 200,
  GetId = 0x4a00,
  AlreadyDone = 0x1df2,
  /** From the log of JaCzekanski's cdrom/timing test. */
  Init = 400_000,
  PauseAtSingleSpeed = 0x21181c,
  PauseAtDoubleSpeed = 0x10bd93,
  StopAtSingleSpeed = 0xd38aca,
  StopAtDoubleSpeed = 0x18a6076,
}

export const SPIN_UP_CYCLES = CYCLES_PER_SECOND;
export const READ_TOC_CYCLES = CYCLES_PER_SECOND;
/** From psx-spx. */
export const GET_Q_TIMEOUT_CYCLES = 6 * CYCLES_PER_SECOND;

const MILLISECOND = CYCLES_PER_SECOND / 1000;
const SHORTEST_SEEK = 10 * MILLISECOND;
/** About half a second from the first sector of a full disc to its last. */
const SEEK_PER_ROOT_OF_DISTANCE = 0.85 * MILLISECOND;

export const sectorCycles = (mode: number): number =>
  CYCLES_PER_SECOND / SECTORS_PER_SECOND / (mode & Mode.DoubleSpeed ? 2 : 1);

export const seekCycles = (from: number, to: number): number =>
  Math.round(SHORTEST_SEEK + SEEK_PER_ROOT_OF_DISTANCE * Math.sqrt(Math.abs(to - from)));
