import type { EventId } from '../../scheduler';
import { DmaChannel, type Board, type Device, type DmaDevice } from '../board';
import { CAPTURE_LENGTH, CAPTURE_SIGNALS } from './capture';
import type { CdAudio } from './cd-audio';
import { MAX_SILENT_TICKS, Mixer } from './mixer';
import { Control, Port, Ports, transferMode, TransferMode, VOICE_COUNT, VoicePort } from './ports';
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

/** The sound processor's registers and DMA channel. It catches up when touched; only its interrupt needs an event. */
export class Spu implements Device, DmaDevice {
  private readonly ports: Ports;
  private readonly ram: SoundRam;
  private readonly mixer: Mixer;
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
    const isRecent = board.scheduler.now < (mixer.clock + MAX_SILENT_TICKS) * CYCLES_PER_TICK;
    if (board.mixing || !this.wasSilent || !isRecent) {
      mixer.catchUp();
      this.wasSilent = mixer.isSilent;
    }
  }

  read(address: number): number {
    const port = portAt(address);
    if (port === Port.Status) return this.status();
    return (this.changingValue(port) ?? this.ports.signed[port]) & 0xffff;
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
    if (port !== Port.Status)
      return this.changingValue(port) === undefined ? Infinity : nextMultiple(now, CYCLES_PER_TICK);
    const changes = [
      this.modeAppliedAt,
      this.transfer.readyAt,
      this.transfer.busyUntil,
      nextMultiple(now, CAPTURE_HALF_CYCLES),
    ];
    return Math.min(...changes.filter((cycle) => cycle > now));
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

  /** Undefined for a register that only a write changes. */
  private changingValue(port: Port): number | undefined {
    const { voices, mainVolumes } = this.mixer;
    if (port < Port.MainVolume) {
      if (port % VoicePort.Count < VoicePort.Envelope) return undefined;
      this.catchUp();
      const voice = voices[(port / VoicePort.Count) | 0];
      return port % VoicePort.Count === VoicePort.Envelope ? voice.adsr.level : voice.repeat >> 2;
    }
    if (port >= Port.CurrentVoiceVolumes && port < Port.CurrentVoiceVolumesEnd) {
      this.catchUp();
      const voice = voices[(port - Port.CurrentVoiceVolumes) >> 1];
      return (port & 1 ? voice.right : voice.left).level;
    }
    const pair = port & ~1;
    if (pair !== Port.Ended && pair !== Port.CurrentMainVolume) return undefined;
    this.catchUp();
    if (pair === Port.CurrentMainVolume) return mainVolumes[port & 1].level;
    let ended = 0;
    for (let index = 0; index < VOICE_COUNT; index++) if (voices[index].ended) ended |= 1 << index;
    return ended >> ((port & 1) << 4);
  }

  private status(): number {
    const { now } = this.board.scheduler;
    const { signed } = this.ports;
    const mode = now < this.modeAppliedAt ? this.oldMode : signed[Port.Control] & Status.Mode;
    const busy = now < this.transfer.busyUntil;
    const wantsDma = transferMode(mode) >= TransferMode.DmaWrite && now >= this.transfer.readyAt;
    const request = transferMode(mode) === TransferMode.DmaWrite ? Status.WriteRequest : Status.ReadRequest;
    const secondHalf = signed[Port.TransferControl] & CAPTURE_SIGNALS && Math.floor(now / CAPTURE_HALF_CYCLES) & 1;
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
    const voice = this.mixer.voices[(port / VoicePort.Count) | 0];
    switch (port % VoicePort.Count) {
      case VoicePort.VolumeLeft:
        return voice.left.write(ports.unsigned(port));
      case VoicePort.VolumeRight:
        return voice.right.write(ports.unsigned(port));
      case VoicePort.Pitch:
        voice.pitch = ports.unsigned(port);
        break;
      case VoicePort.Adsr1:
      case VoicePort.Adsr2:
        return voice.adsr.configure(ports.pair(port & ~1));
      case VoicePort.Envelope:
        return voice.adsr.setLevel(ports.signed[port]);
      case VoicePort.Repeat:
        voice.repeat = ports.address(port);
    }
  }

  private writeCommon(port: Port, value: number): void {
    const { mixer, ports, ram, transfer } = this;
    const voices = value << ((port & 1) << 4);
    switch (port) {
      case Port.MainVolume:
      case Port.MainVolume + 1:
        return mixer.mainVolumes[port & 1].write(value);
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
      this.board.scheduler.at(this.irqCheck, (this.mixer.clock + quietTicks + 1) * CYCLES_PER_TICK);
  }
}
