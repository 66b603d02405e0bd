/** Shows the sanitizer what a channel moves. */
import type { Transfers } from '../../sanitizer/transfers';
import type { AddressSpace } from '../bus/address-space';
import { actsOn } from '../sinks';
import { DmaControl, type DmaChannel, Timing } from './channel';

/** Sound and the tables for each line are read a little past their ends, and are written while they are read. */
const isStream = ({ control, timing }: DmaChannel): boolean =>
  (control & DmaControl.Repeat) !== 0 && timing !== Timing.Immediate;

function checkEnd(transfers: Transfers, channel: DmaChannel, address: number, step: number, isWrite: boolean): void {
  const reach = step * (channel.remaining - 1);
  transfers.checkRange(address + Math.min(reach, 0), Math.abs(reach) + channel.unit, isWrite, channel.pc);
}

export function checkStart(transfers: Transfers, channel: DmaChannel): void {
  const { index, source, sourceStep, timing, pc } = channel;
  if (isStream(channel)) return;
  checkEnd(transfers, channel, source, sourceStep, false);
  checkEnd(transfers, channel, channel.destination, channel.destinationStep, true);
  if (timing !== Timing.Immediate && sourceStep > 0) transfers.await(index, source, sourceStep * channel.remaining, pc);
}

/** After a unit has moved. */
export function checkUnit(
  transfers: Transfers,
  space: AddressSpace,
  channel: DmaChannel,
  from: number,
  to: number,
): void {
  const { index, unit, pc } = channel;
  const unset = isStream(channel) ? 0 : transfers.read(index, from, unit, pc);
  if (unset !== 0 && actsOn(space, to, channel.latch, unset)) transfers.sentUnset(from, to, unset, pc);
  else transfers.written(to, unit, unset, from, pc);
}
