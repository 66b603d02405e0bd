import type { FaultKind, Host, Width } from '../core';
import { fieldValue, type Register } from '../registers';
import { AddressControl, type DmaChannel, DmaControl, DmaRegister, Timing } from './dma/channel';
import { ioOffset } from './bus/io';
import { Io } from './bus/io-map';
import { isRom, Region, Size } from './bus/memory';
import { GBA_REGISTERS } from './registers';

const enum Permission {
  Read = 1,
  Write = 2,
}

/** By byte of I/O space. */
const PERMISSIONS = new Uint8Array(Io.Memcnt + 4);
for (const { address, width, access } of Object.values<Register>(GBA_REGISTERS)) {
  const permission = (access.includes('r') ? Permission.Read : 0) | (access.includes('w') ? Permission.Write : 0);
  PERMISSIONS.fill(permission, address - Io.Base, address - Io.Base + (width >> 3));
}

/** An access is sound if any byte of it is. */
function permissionsOf(offset: number, width: Width): number {
  let permissions = 0;
  for (let byte = 0; byte < width >> 3; byte++) permissions |= PERMISSIONS[offset + byte];
  return permissions;
}

const MISALIGNED_WORD = {
  load: 'A word loaded from an address that is no multiple of 4 is not the four bytes there',
  store: 'A word stored at an address that is no multiple of 4 lands at the multiple below',
};
const MISALIGNED_HALFWORD = {
  load: 'A halfword loaded from an odd address is not the two bytes there',
  store: 'A halfword stored at an odd address lands at the even one below',
};
const BYTE_TO_VIDEO: Readonly<Record<number, string>> = {
  [Region.Palette]: 'A byte written to the palette fills both halves of the colour',
  [Region.Vram]: 'A byte written to VRAM fills its whole halfword, or among the sprite tiles is lost',
  [Region.Oam]: 'A byte written to OAM is lost',
};

const LAST_VIDEO_MODE = 5;
const RESERVED_PSG_VOLUME = 3;
const LOCKING_EWRAM_WAIT = 15;

/** Tells the host of mistakes that hardware forgives in silence. */
export class Faults {
  /** Reports so far. Wraps round. */
  count = 0;
  /** Where a loop that clears the registers one after another would write next. */
  private sweepAddress = 0;
  private sweepPc = 0;

  constructor(
    private readonly host: Host,
    private readonly culprit: { readonly pc: number },
  ) {}

  get pc(): number {
    return this.culprit.pc;
  }

  isRegister(offset: number, width: Width): boolean {
    return permissionsOf(offset, width) !== 0;
  }

  isWriteOnly(offset: number, width: Width): boolean {
    return permissionsOf(offset, width) === Permission.Write;
  }

  unmapped(address: number, isWrite: boolean, pc: number): void {
    if (address >>> 0 < Size.Bios) {
      const message = isWrite
        ? 'A write through a null pointer is lost'
        : 'A read through a null pointer gives garbage';
      this.report('null-access', message, address, pc);
    } else {
      const message = isWrite ? 'A write to unmapped memory is lost' : 'A read of unmapped memory gives garbage';
      this.report('unmapped-access', message, address, pc);
    }
  }

  stackOverflow(sp: number): void {
    this.report('stack-overflow', "The stack grew into the program's data", sp, this.pc);
  }

  pastRom(address: number): void {
    this.report('unmapped-access', 'A read past the end of the ROM gives garbage', address, this.pc);
  }

  romWrite(address: number, pc: number): void {
    this.report('read-only-write', 'A write to ROM is lost', address, pc);
  }

  misaligned(address: number, width: Width, isWrite: boolean): void {
    // The save chip is a byte wide, and takes any address.
    if (address >>> 25 === Region.Save >> 1) return;
    const messages = width === 32 ? MISALIGNED_WORD : MISALIGNED_HALFWORD;
    this.report('misaligned-access', isWrite ? messages.store : messages.load, address, this.pc);
  }

  byteToVideo(address: number, pc: number): void {
    'use javascript';
    this.report('byte-write-to-video', BYTE_TO_VIDEO[address >>> 24], address, pc);
  }

  checkIoRead(address: number, width: Width, floats: boolean): void {
    const offset = ioOffset(address);
    const permissions = offset < 0 ? 0 : permissionsOf(offset, width);
    if (permissions === Permission.Write) {
      this.report('write-only-read', 'A write-only register does not read back what was written', address, this.pc);
    } else if (permissions === 0 && floats) {
      this.report('unmapped-access', 'A read of an I/O address with no register gives garbage', address, this.pc);
    }
  }

  checkIoWrite(offset: number, width: Width, value: number, pc: number): void {
    const address = Io.Base + offset;
    const permissions = permissionsOf(offset, width);
    if (permissions === 0) return this.unusedWrite(address, width, value, pc);
    const sweeps = this.sweeps(address, width, value, pc);
    if (permissions === Permission.Read && !sweeps) {
      this.report('read-only-write', 'A write to a read-only register is lost', address, pc);
    }
    if (offset === Io.Dispcnt && (value & 7) > LAST_VIDEO_MODE) {
      this.report('reserved-value', 'DISPCNT has no video mode 6 or 7', address, pc);
    } else if (offset === Io.SoundcntH || (offset === Io.SoundcntH - 2 && width === 32)) {
      this.checkSoundMix(offset === Io.SoundcntH ? value : value >> 16, pc);
    } else if (offset >= Io.Memcnt) {
      this.checkMemcnt(value << ((offset & 3) << 3), offset === Io.Memcnt, pc);
    }
  }

  /** Zeros are left alone: start-up code clears whole blocks of registers, gaps and all. */
  unusedWrite(address: number, width: Width, value: number, pc: number): void {
    this.sweeps(address, width, value, pc);
    if (value !== 0) this.report('unmapped-access', 'A write to an I/O address with no register is lost', address, pc);
  }

  /** When a channel is enabled. */
  checkDmaControl(channel: DmaChannel): void {
    const { timing, pc } = channel;
    const control = Io.Base + Io.Dma + DmaRegister.End * channel.index + DmaRegister.Control;
    if (channel.sourceControl === AddressControl.Reload) {
      this.report('reserved-value', 'DMA has no source address control 3', control, pc);
    }
    if (timing === Timing.Prohibited) this.report('reserved-value', 'DMA 0 has no special start timing', control, pc);
    if (channel.control & DmaControl.GamePakDrq) {
      this.report('unsupported', 'DMA on request of the cartridge is not emulated', control, pc);
    }
  }

  /** When a channel first starts: sound libraries arm theirs with no address and set it later. */
  checkDmaAddresses(channel: DmaChannel): void {
    const { givenSource: source, givenDestination: destination, timing, unit, pc } = channel;
    const unreadable = whyUnreachable(source, channel.sourceMask, false);
    if (unreadable) this.report('bad-dma', unreadable, source, pc);
    const unwritable = whyUnreachable(destination, channel.destinationMask, true);
    if (unwritable) this.report('bad-dma', unwritable, destination, pc);
    else if (timing === Timing.Fifo && (destination & ~4) !== Io.Base + Io.FifoA) {
      this.report('bad-dma', 'Sound DMA must write to FIFO_A or FIFO_B', destination, pc);
    }
    if ((source | destination) & (unit - 1)) {
      const message = 'DMA ignores the low bits of an address that is no multiple of its unit';
      this.report('misaligned-access', message, source & (unit - 1) ? source : destination, pc);
    }
  }

  private checkSoundMix(value: number, pc: number): void {
    'use javascript';
    const { address, fields } = GBA_REGISTERS.SOUNDCNT_H;
    if (fieldValue(fields.psgVolume, value) === RESERVED_PSG_VOLUME) {
      this.report('reserved-value', 'SOUNDCNT_H has no PSG volume 3', address, pc);
    }
  }

  private checkMemcnt(value: number, hasLowByte: boolean, pc: number): void {
    'use javascript';
    const { address, fields } = GBA_REGISTERS.MEMCNT;
    if (fieldValue(fields.ewramWait, value) === LOCKING_EWRAM_WAIT) {
      this.report('reserved-value', 'EWRAM with no wait state locks a GBA up', address, pc);
    }
    if (hasLowByte && (fieldValue(fields.disableWram, value) || !fieldValue(fields.ewram, value))) {
      this.report('unsupported', 'Turning work RAM off is not emulated', address, pc);
    }
  }

  /** Whether this is one more zero from an instruction that has just written one to the address before. */
  private sweeps(address: number, width: Width, value: number, pc: number): boolean {
    const continues = value === 0 && address === this.sweepAddress && (pc | 0) === this.sweepPc;
    this.sweepAddress = value === 0 ? address + (width >> 3) : 0;
    this.sweepPc = pc | 0;
    return continues;
  }

  private report(kind: FaultKind, message: string, address: number, pc: number): void {
    this.count = (this.count + 1) & 0xfffffff;
    this.host.fault(kind, message, address >>> 0, pc >>> 0);
  }
}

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
