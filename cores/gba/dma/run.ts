import type { Probes } from '../../probes/probes';
import { type AddressSpace, NOT_MEMORY } from '../bus/address-space';
import type { DmaChannel } from './channel';
import { isPastEnd } from '../bus/mirrors';
import { isRom, type Memory, Offset, Region, Size } from '../bus/memory';

/** Within a block of this size no memory but the palette and OAM has a mirror or a gap. */
const PLAIN_BLOCK = 0x4000;
const MAX_UNITS = 0x10000;
/** Fewer units than this are quicker one by one. */
const LEAST_COPY = 16;
const BOTH_HALVES = 0x10001;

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

function moveEach(memory: Memory, channel: DmaChannel, from: number, to: number, count: number): void {
  const { sourceStep, destinationStep, unit } = channel;
  for (let left = count, read = from, write = to; left > 0; left--, read += sourceStep, write += destinationStep) {
    if (unit === 4) memory.words[write >> 2] = memory.words[read >> 2];
    else memory.halfwords[write >> 1] = memory.halfwords[read >> 1];
  }
}

/** Moves so many of those at once. */
export function moveRun(board: RunBoard, channel: DmaChannel, count: number): void {
  const { memory, space } = board;
  const { source, destination, sourceStep, destinationStep, unit } = channel;
  const from = space.locate(source);
  const to = space.locate(destination);
  const size = count * unit;
  // DMA copies upwards unit by unit, which repeats the start of a source that lies just below.
  const isCopy = sourceStep === unit && destinationStep === unit && (to <= from || to >= from + size);
  if (isCopy && count >= LEAST_COPY) memory.bytes.copyWithin(to, from, from + size);
  else moveEach(memory, channel, from, to, count);
  const last = to + (count - 1) * destinationStep;
  channel.latch = unit === 4 ? memory.words[last >> 2] : Math.imul(memory.halfwords[last >> 1], BOTH_HALVES);
  channel.source = (source + count * sourceStep) | 0;
  channel.destination = (destination + count * destinationStep) | 0;
  const span = (count - 1) * destinationStep;
  if (to < Offset.Vram) board.ramChanged(Math.min(to, to + span), (Math.abs(span) + unit) | 0);
}
