/** What is wrong with the way a channel is set up. */
import { Io } from '../bus/io-map';
import { isRom, Region } from '../bus/memory';
import type { Faults } from '../faults';
import { AddressControl, type DmaChannel, DmaControl, DmaRegister, Timing } from './channel';

/** When a channel is enabled. `written` is the control register with the bits that it does not keep. */
export function checkControl(faults: Faults, channel: DmaChannel, written: number): void {
  const { timing, pc } = channel;
  const registers = Io.Base + Io.Dma + DmaRegister.End * channel.index;
  const control = registers + DmaRegister.Control;
  if (channel.sourceControl === AddressControl.Reload) {
    faults.report('reserved-value', 'DMA has no source address control 3', control, pc);
  }
  if (timing === Timing.Prohibited) faults.report('reserved-value', 'DMA 0 has no special start timing', control, pc);
  if (channel.control & DmaControl.GamePakDrq) {
    faults.report('unsupported', 'DMA on request of the cartridge is not emulated', control, pc);
  }
  // A count that is stored as one word with the control bits runs over into the unused ones.
  const count = channel.countRegister | ((written & DmaControl.Unused) << 16);
  if (timing !== Timing.Fifo && count > channel.maxCount) {
    const message =
      channel.index === 3
        ? 'DMA 3 moves at most 65,536 units, and ignores the high bits of a larger count'
        : 'DMA 0 to 2 move at most 16,384 units, and ignore the high bits of a larger count';
    faults.report('bad-dma', message, registers + DmaRegister.Count, pc);
  }
}

/** When a channel first starts: sound libraries arm theirs with no address and set it later. */
export function checkAddresses(faults: Faults, channel: DmaChannel): void {
  const { givenSource: source, givenDestination: destination, timing, unit, pc } = channel;
  const unreadable = whyUnreachable(source, channel.sourceMask, false);
  if (unreadable) faults.report('bad-dma', unreadable, source, pc);
  else if (
    isRom(source >>> 24) &&
    source >>> 24 !== Region.Eeprom &&
    channel.sourceStep <= 0 &&
    channel.remaining > 1
  ) {
    faults.report(
      'bad-dma',
      'DMA reads the ROM upwards, even from a source that is to be fixed or to fall',
      source,
      pc,
    );
  }
  const unwritable = whyUnreachable(destination, channel.destinationMask, true);
  if (unwritable) faults.report('bad-dma', unwritable, destination, pc);
  else if (timing === Timing.Fifo && !isFifo(destination)) {
    faults.report('bad-dma', 'Sound DMA must write to FIFO_A or FIFO_B', destination, pc);
  } else if (timing === Timing.Capture && isFifo(destination)) {
    faults.report('bad-dma', 'Only DMA 1 and 2 follow a sound FIFO: DMA 3 starts with each line', destination, pc);
  }
  if ((source | destination) & (unit - 1)) {
    const message = 'DMA ignores the low bits of an address that is no multiple of its unit';
    faults.report('misaligned-access', message, source & (unit - 1) ? source : destination, pc);
  }
}

const isFifo = (address: number): boolean => (address & ~4) === Io.Base + Io.FifoA;

function whyUnreachable(address: number, mask: number, isWrite: boolean): string | undefined {
  const region = address >>> 24;
  if (region < Region.Ewram || region > Region.SaveMirror) {
    return isWrite ? 'DMA to the BIOS or unmapped memory is lost' : 'DMA cannot read the BIOS or unmapped memory';
  }
  if (isRom(region) && address > mask) {
    return isWrite ? 'Only DMA 3 can write to the cartridge' : 'DMA 0 cannot read the cartridge';
  }
  return region >= Region.Save ? 'DMA cannot move bytes, which is all that the save chip takes' : undefined;
}
