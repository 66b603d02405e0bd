import { Victim } from '../arm7/stacks';
import type { FaultKind, Host, WarningKind, Width } from '../core';
import { fieldValue, type Register } from '../registers';
import { ioOffset } from './bus/io';
import { Io } from './bus/io-map';
import { Region, Size } from './bus/memory';
import { firstWaits } from './bus/waitstates';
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

const OVERFLOWS: Readonly<Record<number, string>> = {
  [Victim.Data]: "The stack grew into the program's data",
  [Victim.MainStack]: 'The small stack of an interrupt handler (160 bytes, as a rule) grew into the main stack',
  [Victim.InterruptStack]: 'The stack grew into that of the interrupt handlers',
  [Victim.SupervisorStack]: "The stack grew into that of the BIOS's calls",
};

const LAST_VIDEO_MODE = 5;
const RESERVED_PSG_VOLUME = 3;
const FAST_EWRAM_WAIT = 14;
const LOCKING_EWRAM_WAIT = 15;
/** What retail cartridges are made for. */
const LEAST_ROM_WAITS = 3;
const ROM_MIRRORS = [0, 1, 2];

/** Tells the host of mistakes that hardware forgives in silence. */
export class Faults {
  /** Reports so far. Wraps round. */
  count = 0;
  /** Where a loop that clears the registers one after another would write next. */
  private sweepAddress = 0;
  private sweepPc = 0;

  constructor(
    private readonly host: Host,
    private readonly culprit: { readonly pc: number; readonly findsWarnings: boolean },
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

  stackOverflow(sp: number, victim: Victim): void {
    'use javascript';
    this.report('stack-overflow', OVERFLOWS[victim], sp, this.pc);
  }

  wideSaveAccess(address: number, isWrite: boolean, pc: number): void {
    const message = isWrite
      ? 'The save chip is a byte wide: it keeps one byte of a halfword or a word'
      : 'The save chip is a byte wide: a halfword or a word is one byte repeated';
    this.report('bad-save-access', message, address, pc);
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
    } else if (offset === Io.Waitcnt) {
      if (this.culprit.findsWarnings) this.checkWaitcnt(value, pc);
    } else if (offset >= Io.Memcnt) {
      this.checkMemcnt(value << ((offset & 3) << 3), offset === Io.Memcnt, pc);
    }
  }

  /** Zeros are left alone: start-up code clears whole blocks of registers, gaps and all. */
  unusedWrite(address: number, width: Width, value: number, pc: number): void {
    this.sweeps(address, width, value, pc);
    if (value !== 0) this.report('unmapped-access', 'A write to an I/O address with no register is lost', address, pc);
  }

  report(kind: FaultKind | WarningKind, message: string, address: number, pc: number): void {
    this.count = (this.count + 1) & 0xfffffff;
    this.host.fault(kind, message, address >>> 0, pc >>> 0);
  }

  private checkWaitcnt(value: number, pc: number): void {
    'use javascript';
    const { address } = GBA_REGISTERS.WAITCNT;
    if (ROM_MIRRORS.some((mirror) => firstWaits(value, mirror) < LEAST_ROM_WAITS)) {
      this.report('unportable', 'ROM wait states faster than 3,1 are too fast for many cartridges', address, pc);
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
    } else if (fieldValue(fields.ewramWait, value) === FAST_EWRAM_WAIT && this.culprit.findsWarnings) {
      this.report(
        'unportable',
        'EWRAM with one wait state locks a Game Boy Micro up, and a DS ignores it',
        address,
        pc,
      );
    }
    if (hasLowByte && (fieldValue(fields.disableWram, value) || !fieldValue(fields.ewram, value))) {
      this.report('unsupported', 'Turning work RAM off is not emulated', address, pc);
    }
  }

  /** Whether this is one more zero from an instruction that has just written one to the address before. */
  sweeps(address: number, width: Width, value: number, pc: number): boolean {
    'use inline';
    const continues = value === 0 && address === this.sweepAddress && (pc | 0) === this.sweepPc;
    this.sweepAddress = value === 0 ? address + (width >> 3) : 0;
    this.sweepPc = pc | 0;
    return continues;
  }
}
