import type { EventId } from '../../scheduler';
import { DmaChannel, type Board, type Device, type DmaDevice } from '../board';
import { CAPTURE_LENGTH, CAPTURE_SIGNALS } from './capture';
import type { CdAudio } from './cd-audio';
import { MAIN_VOLUME, MAX_SILENT_TICKS, Mixer } from './mixer';
import { Control, Port, Ports, transferMode, TransferMode, VoicePort } from './ports';
import { CYCLES_PER_TICK } from './sample';
import { signedHalfwords, SoundRam } from './sound-ram';
import { Transfer } from './transfer';

const enum Status {
  Mode = 0x3f,
  Irq = 1 << 6,
  DmaRequest = 1 << 7,
  /** psx-spx has these two the other way round; RobertPeip's DMA tests wait on bit 9 for a write. */
  ReadRequest = 1 << 8,
  WriteRequest = 1 << 9,
  Busy = 1 << 10,
  SecondHalf = 1 << 11,
}

const NORMAL_TRANSFERS = 4;
const IRQ_ENABLED = Control.Enable | Control.IrqEnable;
const CAPTURE_HALF_CYCLES = (CAPTURE_LENGTH / 2) * CYCLES_PER_TICK;

const portAt = (address: number): Port => (address >> 1) & (Port.Count - 1);
const nextMultiple = (cycle: number, period: number): number => (Math.floor(cycle / period) + 1) * period;
const ifAfter = (now: number, cycle: number): number => (cycle > now ? cycle : Infinity);

function changesByItself(port: Port): boolean {
  if (port < Port.MainVolume) return port % VoicePort.Count >= VoicePort.Envelope;
  const pair: Port = port & ~1;
  const isVoiceVolume = port >= Port.CurrentVoiceVolumes && port < Port.CurrentVoiceVolumesEnd;
  return isVoiceVolume || pair === Port.Ended || pair === Port.CurrentMainVolume;
}

/** The sound processor's registers and DMA channel. It catches up when touched; only its interrupt needs an event. */
export class Spu implements Device, DmaDevice {
  readonly mixer: Mixer;
  private readonly ports: Ports;
  private readonly ram: SoundRam;
  private readonly transfer: Transfer;
  private readonly irqCheck: EventId;
  /** SPUSTAT shows the mode from before the last write to SPUCNT until the next tick. */
  private oldMode = 0;
  private modeAppliedAt = 0;
  private wasSilent = false;

  constructor(
    private readonly board: Board,
    cdAudio: CdAudio,
  ) {
    this.ports = new Ports(signedHalfwords(board, Port.Count));
    this.ports.signed[Port.TransferControl] = NORMAL_TRANSFERS;
    this.ram = new SoundRam(board);
    this.mixer = new Mixer(board, this.ram, this.ports, cdAudio);
    this.transfer = new Transfer(board, this.ram, this.ports);
    cdAudio.listener = this.mixer;
    this.irqCheck = board.scheduler.define(() => this.checkIrq());
  }

  /** Brings the sound up to the present. To be called before `Board.mixing` can change. */
  catchUp(): void {
    this.mixer.catchUp();
  }

  /** The same between runs, but silence is left to pile up: it is quick to work out, and mostly never asked for. */
  keepUp(): void {
    const { board, mixer } = this;
    const isRecent = board.scheduler.now < (mixer.ticksDone + MAX_SILENT_TICKS) * CYCLES_PER_TICK;
    if (board.mixing || !this.wasSilent || !isRecent) {
      mixer.catchUp();
      this.wasSilent = mixer.isSilent;
    }
  }

  read(address: number): number {
    const port = portAt(address);
    if (port === Port.Status) return this.status();
    return (changesByItself(port) ? this.changingValue(port) : this.ports.signed[port]) & 0xffff;
  }

  peek(address: number): number {
    return this.read(address);
  }

  write(address: number, value: number): void {
    const port = portAt(address);
    this.catchUp();
    this.wasSilent = false;
    if (port === Port.Control) this.delayMode();
    this.ports.signed[port] = value;
    if (port < Port.MainVolume) this.writeVoice(port);
    else this.writeCommon(port, value & 0xffff);
    this.checkIrqAfter(0);
  }

  stableUntil(address: number): number {
    const port = portAt(address);
    const { now } = this.board.scheduler;
    if (port !== Port.Status) return changesByItself(port) ? nextMultiple(now, CYCLES_PER_TICK) : Infinity;
    const { readyAt, busyUntil } = this.transfer;
    const transferChangesAt = Math.min(ifAfter(now, readyAt), ifAfter(now, busyUntil));
    return Math.min(transferChangesAt, ifAfter(now, this.modeAppliedAt), nextMultiple(now, CAPTURE_HALF_CYCLES));
  }

  dmaReadyAt(toDevice: boolean): number {
    const mode = transferMode(this.ports.signed[Port.Control]);
    return mode === (toDevice ? TransferMode.DmaWrite : TransferMode.DmaRead) ? this.transfer.readyAt : Infinity;
  }

  /** A block comes eight times as fast as the FIFO empties, so what does not fit is lost. */
  dmaWrite(words: Int32Array, start: number, count: number, pc: number): void {
    const { transfer } = this;
    this.catchUp();
    if (transfer.isFull) transfer.flush(pc);
    for (let at = 2 * start; at < 2 * (start + count); at++) transfer.push(words[at >> 1] >> ((at & 1) << 4));
    transfer.flush(pc);
    this.checkIrqAfter(0);
  }

  dmaRead(words: Int32Array, start: number, count: number): void {
    this.catchUp();
    for (let at = start; at < start + count; at++) words[at] = this.transfer.read() | (this.transfer.read() << 16);
  }

  /** For a register that `changesByItself`. */
  private changingValue(port: Port): number {
    const { voices, volumes } = this.mixer;
    this.catchUp();
    if (port < Port.MainVolume) {
      const voice = (port / VoicePort.Count) | 0;
      return port % VoicePort.Count === VoicePort.Envelope ? voices.adsrs.levels[voice] : voices.repeats[voice] >> 2;
    }
    if (port >= Port.CurrentVoiceVolumes) return volumes.levels[port - Port.CurrentVoiceVolumes];
    if (port >= Port.CurrentMainVolume) return volumes.levels[MAIN_VOLUME + (port & 1)];
    return voices.ended >> ((port & 1) << 4);
  }

  private status(): number {
    const { now } = this.board.scheduler;
    const { signed } = this.ports;
    const mode = now < this.modeAppliedAt ? this.oldMode : signed[Port.Control] & Status.Mode;
    const busy = now < this.transfer.busyUntil;
    const wantsDma = transferMode(mode) >= TransferMode.DmaWrite && now >= this.transfer.readyAt;
    const request = transferMode(mode) === TransferMode.DmaWrite ? Status.WriteRequest : Status.ReadRequest;
    const secondHalf = signed[Port.TransferControl] & CAPTURE_SIGNALS ? Math.floor(now / CAPTURE_HALF_CYCLES) & 1 : 0;
    return (
      mode |
      (this.ram.irq ? Status.Irq : 0) |
      (wantsDma ? Status.DmaRequest | request : 0) |
      (busy ? Status.Busy : 0) |
      (secondHalf ? Status.SecondHalf : 0)
    );
  }

  private delayMode(): void {
    this.oldMode = this.status() & Status.Mode;
    this.modeAppliedAt = nextMultiple(this.board.scheduler.now, CYCLES_PER_TICK);
  }

  private writeVoice(port: Port): void {
    const { ports } = this;
    const { voices, volumes } = this.mixer;
    const voice = (port / VoicePort.Count) | 0;
    switch (port % VoicePort.Count) {
      case VoicePort.VolumeLeft:
      case VoicePort.VolumeRight:
        return volumes.write(2 * voice + (port & 1), ports.unsigned(port));
      case VoicePort.Pitch:
        voices.pitches[voice] = ports.unsigned(port);
        break;
      case VoicePort.Adsr1:
      case VoicePort.Adsr2:
        return voices.adsrs.configure(voice, ports.pair(port & ~1));
      case VoicePort.Envelope:
        return voices.adsrs.setLevel(voice, ports.signed[port]);
      case VoicePort.Repeat:
        voices.repeats[voice] = ports.address(port);
    }
  }

  private writeCommon(port: Port, value: number): void {
    const { mixer, ports, ram, transfer } = this;
    const voices = value << ((port & 1) << 4);
    switch (port) {
      case Port.MainVolume:
      case Port.MainVolume + 1:
        return mixer.volumes.write(MAIN_VOLUME + (port & 1), value);
      case Port.KeyOn:
      case Port.KeyOn + 1:
        mixer.keyOns |= voices;
        break;
      case Port.KeyOff:
      case Port.KeyOff + 1:
        mixer.keyOffs |= voices;
        break;
      case Port.ReverbBase:
        return mixer.reverb.restart();
      case Port.IrqAddress:
        ram.irqAddress = ports.address(port);
        break;
      case Port.TransferAddress:
        return transfer.seek(ports.address(port));
      case Port.TransferData:
        transfer.push(value);
        return this.writeManually();
      case Port.Control:
        ram.irqEnabled = (value & IRQ_ENABLED) === IRQ_ENABLED;
        if (!(value & Control.IrqEnable)) ram.irq = false;
        this.writeManually();
        return this.board.dmaRequest(DmaChannel.Spu);
      default:
        if (port >= Port.dAPF1 && port < Port.vIN) mixer.reverb.placeTaps();
    }
  }

  private writeManually(): void {
    if (transferMode(this.ports.signed[Port.Control]) === TransferMode.ManualWrite) this.transfer.flush(this.board.pc);
  }

  private checkIrq(): void {
    this.catchUp();
    if (this.ram.isWatched) this.checkIrqAfter(this.mixer.ticksBeforeIrq());
  }

  private checkIrqAfter(quietTicks: number): void {
    if (this.ram.isWatched)
      this.board.scheduler.at(this.irqCheck, (this.mixer.ticksDone + quietTicks + 1) * CYCLES_PER_TICK);
  }
}
