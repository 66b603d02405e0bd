import type { Probes } from '../../probes/probes';
import { type AddressSpace, NOT_MEMORY } from '../bus/address-space';
import type { DmaChannel } from './channel';
import { isPastEnd } from '../bus/mirrors';
import { isRom, type Memory, Offset, Region, Size } from '../bus/memory';

/** Within a block of this size no memory but the palette and OAM has a mirror or a gap. */
const PLAIN_BLOCK = 0x4000;
const MAX_UNITS = 0x10000;

/** How many units lie between `address` and the last unit of its block, in the direction of `step`. */
function unitsInBlock(address: number, step: number): number {
  const region = address >>> 24;
  const size = region === Region.Palette || region === Region.Oam ? Size.Oam : PLAIN_BLOCK;
  const offset = address & (size - 1);
  return (step > 0 ? (size - offset) / step - 1 : step < 0 ? offset / -step : MAX_UNITS) | 0;
}

export interface RunBoard {
  readonly memory: Memory;
  readonly space: AddressSpace;
  readonly probes: Probes;
  ramChanged(offset: number, length: number): void;
}

/** How many of the next `limit` units have both ends in plain memory with no marks. */
export function runLength(board: RunBoard, channel: DmaChannel, limit: number): number {
  const { space } = board;
  const { source, destination, sourceStep, destinationStep, unit } = channel;
  const from = space.locate(source);
  const to = space.locate(destination);
  if (from === NOT_MEMORY || to === NOT_MEMORY || isRom(destination >>> 24)) return 0;
  if (isPastEnd(source) || isPastEnd(destination)) return 0;
  let count = Math.min(limit, unitsInBlock(source, sourceStep), unitsInBlock(destination, destinationStep));
  if (isRom(source >>> 24)) count = Math.min(count, (space.plainRomAfter(source) / unit) | 0);
  const { shadow } = board.probes;
  for (let i = 0; shadow.hasMarks && i < count; i++) {
    if (!shadow.isClear(from + i * sourceStep, unit) || !shadow.isClear(to + i * destinationStep, unit)) count = i;
  }
  return count;
}

/** Moves so many of those at once. */
export function moveRun(board: RunBoard, channel: DmaChannel, count: number): void {
  const { memory, space } = board;
  const { source, destination, sourceStep, destinationStep, unit } = channel;
  const from = space.locate(source);
  const to = space.locate(destination);
  const units = unit === 4 ? memory.words : memory.halfwords;
  const [readStep, writeStep] = [(sourceStep / unit) | 0, (destinationStep / unit) | 0];
  let value = 0;
  for (let left = count, read = (from / unit) | 0, write = (to / unit) | 0; left > 0; left--) {
    units[write] = value = units[read];
    read += readStep;
    write += writeStep;
  }
  channel.latch = unit === 4 ? value : value | (value << 16);
  channel.source = (source + count * sourceStep) | 0;
  channel.destination = (destination + count * destinationStep) | 0;
  const span = (count - 1) * destinationStep;
  if (to < Offset.Vram) board.ramChanged(Math.min(to, to + span), (Math.abs(span) + unit) | 0);
}
