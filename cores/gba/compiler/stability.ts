import type { Width } from '../../core';
import type { Mainboard } from '../mainboard';
import { Io } from '../bus/io-map';

/** As long as no event comes. */
export const FOR_EVER = 1 << 28;

/** Registers that only a store or a scheduled event changes. */
const changesOnlyByEvent = (offset: number): boolean =>
  offset < Io.Sound ||
  (offset >= Io.Dma && offset < Io.DmaEnd) ||
  (offset & ~3) === Io.Keyinput ||
  (offset >= Io.Ie && offset <= Io.Ime + 2);

/** By how many cycles a read of I/O space could be put off and surely give the same, if no event came between. */
export function stableFor({ video, timers, serial, scheduler }: Mainboard, address: number, width: Width): number {
  const offset = (address - Io.Base) >>> 0;
  const first = offset & (width === 32 ? ~3 : ~1);
  let until: number;
  if ((offset & ~3) === Io.Dispstat) until = video.stableUntil(first);
  else if (offset >= Io.Timers && offset < Io.TimersEnd) until = timers.stableUntil(first);
  else if ((offset >= Io.Siomulti0 && offset < Io.Keyinput) || first === Io.Rcnt)
    until = Math.max(serial.stableUntil(first, width), scheduler.now + 1);
  else return changesOnlyByEvent(offset) ? FOR_EVER : 0;
  return Math.min(until - scheduler.now - 1, FOR_EVER) | 0;
}
