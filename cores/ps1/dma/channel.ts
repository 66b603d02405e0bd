import { DmaChannel, type DmaDevice } from '../board';

export const enum Chcr {
  FromRam = 1 << 0,
  Backward = 1 << 1,
  Chopping = 1 << 8,
  ModeShift = 9,
  DmaWindowShift = 16,
  CpuWindowShift = 20,
  Start = 1 << 24,
  Force = 1 << 28,
  Pause = 1 << 29,
  Writable = 0x71770703,
  OtcWritable = 0x51000000,
}

export const enum SyncMode {
  Burst,
  Slice,
  List,
  Reserved,
}

export const ADDRESS_MASK = 0xffffff;
export const END_MARKER = 0xffffff;
const END_BIT = 1 << 23;

/** The registers of one channel, and how far it has come. */
export class Channel {
  madr = 0;
  bcr = 0;
  chcr = 0;
  device: DmaDevice | undefined = undefined;
  /** The instruction that started the transfer. */
  pc = 0;
  /** Blocks or nodes moved so far. */
  steps = 0;
  /** All its data has moved; it reports that at `dueAt`. */
  finished = false;
  /** It has been reported as waiting for DPCR. */
  isStranded = false;
  /** It does nothing before this cycle. */
  dueAt = 0;

  constructor(readonly number: DmaChannel) {
    this.setControl(0);
  }

  get isActive(): boolean {
    return (this.chcr & Chcr.Start) !== 0;
  }

  get fromRam(): boolean {
    return (this.chcr & Chcr.FromRam) !== 0;
  }

  get mode(): SyncMode {
    return (this.chcr >> Chcr.ModeShift) & 3;
  }

  /** In words. Zero stands for 0x10000. */
  get blockSize(): number {
    return ((this.bcr - 1) & 0xffff) + 1;
  }

  /** The cycle from which the channel wants the bus. A burst that has begun needs no more requests, nor a list's end. */
  get requestAt(): number {
    const { chcr, mode } = this;
    if (mode === SyncMode.Reserved || (mode === SyncMode.Slice && chcr & Chcr.Chopping)) return Infinity;
    if (chcr & Chcr.Force) return mode === SyncMode.Burst && chcr & Chcr.Pause ? Infinity : 0;
    if (mode === SyncMode.Burst && this.steps > 0) return 0;
    const readyAt = this.deviceReadyAt;
    return readyAt === Infinity && mode === SyncMode.List && this.steps > 0 && this.madr & END_BIT ? 0 : readyAt;
  }

  /** It is forced to go on, though its device wants nothing. */
  get isUnasked(): boolean {
    return (this.chcr & Chcr.Force) !== 0 && this.deviceReadyAt === Infinity;
  }

  private get deviceReadyAt(): number {
    return this.device ? Number(this.device.dmaReadyAt(this.fromRam)) : Infinity;
  }

  setControl(value: number): void {
    const isOtc = this.number === DmaChannel.Otc;
    this.chcr = isOtc ? (value & Chcr.OtcWritable) | Chcr.Backward : value & Chcr.Writable;
  }
}
