/** Shows the sanitizer what a channel moves. */
import type { Transfers } from '../../sanitizer/transfers';
import { DmaChannel, RAM_SIZE } from '../board';
import type { AddressSpace } from '../bus/address-space';
import { KSEG0 } from '../kernel/layout';
import { gpuActsOn } from '../sinks';
import { ADDRESS_MASK, type Channel, Chcr, SyncMode } from './channel';

/** Lengths are rounded up to whole blocks, so the last one may run on into whatever follows the data. */
const spareWords = (channel: Channel): number => (channel.mode === SyncMode.Slice ? channel.blockSize - 1 : 0);

export function checkStart(transfers: Transfers, space: AddressSpace, channel: Channel): void {
  const { number, mode, fromRam, pc } = channel;
  if (mode === SyncMode.List) return awaitList(transfers, space, channel);
  const words = Math.min(Math.imul(channel.blockSize, mode === SyncMode.Slice ? channel.bcr >>> 16 : 1), RAM_SIZE >> 2);
  const length = 4 * (fromRam ? words - spareWords(channel) : words);
  if (length <= 0) return;
  const start = KSEG0 | ((channel.chcr & Chcr.Backward ? channel.madr + 4 - length : channel.madr) & (RAM_SIZE - 4));
  transfers.checkRange(start, length, !fromRam, pc);
  if (fromRam) transfers.await(number, start, length, pc);
}

function awaitList(transfers: Transfers, space: AddressSpace, { number, madr, pc }: Channel): void {
  for (let address = madr & ~3; address < space.control.ramLimit;) {
    const header = space.ram.memory.read(address, 32);
    if (!transfers.await(number, KSEG0 | address, 4 + 4 * (header >>> 24), pc)) return;
    address = header & ADDRESS_MASK & ~3;
  }
}

/** After so many words have moved. */
export function checkWords(
  transfers: Transfers,
  space: AddressSpace,
  channel: Channel,
  first: number,
  words: number,
  isWrite: boolean,
): void {
  const { number, pc } = channel;
  const checked = channel.finished ? words - spareWords(channel) : words;
  for (let i = 0; i < words; i++) {
    const address = KSEG0 | ((first + 4 * i) & (RAM_SIZE - 1));
    if (isWrite) transfers.written(address, 4, 0, 0, pc);
    else if (i < checked) {
      const unset = transfers.read(number, address, 4, pc);
      if (unset === 0) continue;
      const matters = number === DmaChannel.Gpu ? gpuActsOn(space.ram.memory.read(address, 32), unset) : unset === -1;
      if (matters) transfers.sentUnset(address, 0, unset, pc);
    }
  }
}
