import type { Phase, Picture } from '../../core';
import { DmaChannel, type Board, type Device, type DmaDevice } from '../board';
import { CommandPort, type Unfinished } from './command-port';
import { DisplayMode, DrawMode, GP0_ADDRESS, Gp1, gp1Command, readsRegister, Vram } from './commands';
import { Display } from './display';
import { Download } from './download';
import { DrawQueue } from './draw-queue';
import { FIFO_SIZE } from './fifo';
import { PaletteCache } from './palette-cache';
import { Recorder } from './recorder';
import { blackPicture, Renderer } from './renderer';
import { Scanout } from './scanout';
import { TextureCache } from './texture-cache';
import { VideoClock } from './video-clock';

const VERSION = 2;
const CUT_SHORT = 'A DMA block or list packet ends inside a polygon or line, and the GPU never asks for the rest';
const HALF_FULL =
  'With GP1(04h) at 1, the GPU asks for DMA while its queue is half full: more than 8 words can be lost';

const enum Direction {
  Off,
  Fifo,
  ToGpu,
  FromGpu,
}

/** The parameter of GP1(10h). */
const enum Info {
  TextureWindow = 2,
  AreaTopLeft,
  AreaBottomRight,
  DrawOffset,
  Version = 7,
}

const enum Status {
  DrawMode = 0x7ff,
  MaskShift = 11,
  Field = 1 << 13,
  Reverse = 1 << 14,
  UpperBank = 1 << 15,
  Width368 = 1 << 16,
  ModeShift = 17,
  DisplayOff = 1 << 23,
  Irq = 1 << 24,
  DmaRequest = 1 << 25,
  CommandReady = 1 << 26,
  DownloadReady = 1 << 27,
  DmaReady = 1 << 28,
  Readiness = DmaRequest | CommandReady | DownloadReady | DmaReady,
  DirectionShift = 29,
  OddRow = 1 << 31,
}

const withLow = (word: number, bits: number, value: number): number => (word & (-1 << bits)) | value;

/** The GPU's two ports and its DMA channel. Commands pass through `CommandPort`, `Recorder`, `DrawQueue` and `Renderer`. */
export class Gpu implements Device, DmaDevice {
  readonly display: Display;
  private readonly renderer: Renderer;
  readonly queue: DrawQueue;
  private readonly recorder: Recorder;
  private readonly port: CommandPort;
  private readonly download: Download;
  private readonly scanout: Scanout;
  private direction = Direction.Off;

  constructor(private readonly board: Board) {
    this.renderer = new Renderer(board.arena);
    this.queue = new DrawQueue(board.arena, this.renderer);
    const clock = new VideoClock(board.region);
    const textures = new TextureCache(board.arena, this.queue, this.renderer);
    this.scanout = new Scanout(board, clock, this.queue);
    this.download = new Download(this.queue, this.renderer.vram);
    this.recorder = new Recorder(
      board,
      this.queue,
      textures,
      new PaletteCache(this.queue, this.renderer),
      this.scanout,
    );
    this.port = new CommandPort(board, this.recorder, this.download);
    this.display = new Display(board, clock, this.scanout, this.recorder);
  }

  get scanline(): number {
    return this.display.clock.beamAt(this.board.scheduler.now).scanline;
  }

  get phase(): Phase {
    return this.display.clock.beamAt(this.board.scheduler.now).phase;
  }

  /** Whether the next GP0 word continues a packet. */
  get inPacket(): boolean {
    return this.port.inPacket;
  }

  get unfinished(): Unfinished | undefined {
    return this.port.unfinished;
  }

  screen(): Picture {
    this.queue.flush();
    const { picture } = this.renderer;
    if (!picture) return blackPicture(this.display.width, this.display.height, false);
    return { ...picture, pixels: picture.pixels.slice() };
  }

  vram(): Picture {
    this.queue.flush();
    return this.renderer.read15Bit(0, 0, Vram.Width, Vram.Height);
  }

  read(address: number): number {
    return address === GP0_ADDRESS ? this.readDownload() : this.status();
  }

  peek(address: number): number {
    return address === GP0_ADDRESS ? this.download.next : this.status();
  }

  write(address: number, value: number): void {
    if (address !== GP0_ADDRESS) return this.control(value);
    this.port.write(value);
    if (this.direction === Direction.FromGpu) this.board.dmaRequest(DmaChannel.Gpu);
  }

  stableUntil(address: number, bits = -1): number {
    const { port } = this;
    if (address === GP0_ADDRESS) return this.download.unread > 0 ? 0 : Infinity;
    const { now } = this.board.scheduler;
    const { clock } = this.display;
    let beam = Infinity;
    if (bits & Status.Field) beam = clock.nextStatusChange(now);
    else if (bits & Status.OddRow) beam = clock.nextRowChange(now);
    if (port.idleAt <= now || !(bits & Status.Readiness)) return beam;
    return Math.min(beam, port.fifoEmptyAt > now ? port.fifoEmptyAt : port.idleAt);
  }

  dmaReadyAt(): number {
    const { direction, port } = this;
    if (direction === Direction.FromGpu) return this.download.unread > 0 ? port.fifoEmptyAt : Infinity;
    if (direction === Direction.Off || port.isBlocked) return Infinity;
    return direction === Direction.ToGpu && port.awaitsVertices ? Infinity : port.fifoEmptyAt;
  }

  /** The words come one in each cycle, from when the GPU asked for them, whether or not it has room. */
  dmaWrite(words: Int32Array, start: number, count: number, pc: number): void {
    const { port, board } = this;
    const { now } = board.scheduler;
    const end = start + count;
    const endsAt = Math.max(now, port.fifoEmptyAt) + count;
    while (start < end) {
      const excess = end - start - FIFO_SIZE;
      if (excess > 0 && port.isBackedUpAt(endsAt - excess)) return port.overrun(words, start, end, pc);
      const continues = port.inPacket;
      const taken = port.accept(words, start, end - start, pc);
      board.writeLog.addBurst(GP0_ADDRESS, words, start, taken, pc, continues);
      start += taken;
    }
    if (this.direction === Direction.ToGpu && port.awaitsVertices) {
      board.host.fault('bad-dma', CUT_SHORT, GP0_ADDRESS, pc >>> 0);
    } else if (
      board.findsWarnings &&
      this.direction === Direction.Fifo &&
      count > FIFO_SIZE / 2 &&
      port.idleAt > endsAt
    ) {
      board.host.fault('unportable', HALF_FULL, GP0_ADDRESS, pc >>> 0);
    }
  }

  dmaRead(words: Int32Array, start: number, count: number): void {
    for (let i = 0; i < count; i++) words[start + i] = this.readDownload();
  }

  private readDownload(): number {
    const word = this.download.read();
    if (this.port.isBlocked) this.port.drain(this.board.scheduler.now);
    return word;
  }

  private status(): number {
    const { display, scanout, recorder, port, download, direction } = this;
    const { mode, clock } = display;
    const { now } = this.board.scheduler;
    const handedOn = now >= port.fifoEmptyAt;
    const dmaReady = handedOn && !port.isBlocked && !port.awaitsVertices;
    const downloadReady = handedOn && download.unread > 0;
    const isIdle = now >= port.idleAt && !port.isBlocked && !port.inPacket && download.unread === 0;
    const request =
      direction === Direction.FromGpu
        ? downloadReady
        : direction === Direction.ToGpu
          ? dmaReady
          : direction === Direction.Fifo && port.hasRoom;
    return (
      (recorder.drawMode & Status.DrawMode) |
      (recorder.maskBits << Status.MaskShift) |
      (clock.fieldFlag(now) ? Status.Field : 0) |
      (mode & DisplayMode.Reverse ? Status.Reverse : 0) |
      (recorder.drawMode & DrawMode.UpperBank ? Status.UpperBank : 0) |
      (mode & DisplayMode.Width368 ? Status.Width368 : 0) |
      ((mode & 0x3f) << Status.ModeShift) |
      (scanout.enabled ? 0 : Status.DisplayOff) |
      (port.irq ? Status.Irq : 0) |
      (request ? Status.DmaRequest : 0) |
      (isIdle ? Status.CommandReady : 0) |
      (downloadReady ? Status.DownloadReady : 0) |
      (dmaReady ? Status.DmaReady : 0) |
      (direction << Status.DirectionShift) |
      (clock.showsOddRow(now, scanout.startY) ? Status.OddRow : 0)
    );
  }

  /** GP1. */
  private control(word: number): void {
    const { display, port, board } = this;
    board.writeLog.forgetBeam();
    switch (gp1Command(word)) {
      case Gp1.Reset:
        port.reset(board.scheduler.now);
        port.irq = false;
        this.direction = Direction.Off;
        this.recorder.reset();
        return display.reset();
      case Gp1.ResetCommandBuffer:
        port.reset(board.scheduler.now);
        return board.dmaRequest(DmaChannel.Gpu);
      case Gp1.AcknowledgeIrq:
        port.irq = false;
        break;
      case Gp1.DisplayEnable:
        return this.scanout.setEnabled(!(word & 1));
      case Gp1.DmaDirection:
        this.direction = word & 3;
        return board.dmaRequest(DmaChannel.Gpu);
      case Gp1.DisplayStart:
        return display.setStart(word);
      case Gp1.HorizontalRange:
        return display.setHorizontalRange(word);
      case Gp1.VerticalRange:
        return display.setVerticalRange(word);
      case Gp1.DisplayMode:
        return display.setMode(word);
      case Gp1.VramSize:
        this.recorder.upperBankAllowed = (word & 1) === 1;
        break;
      default:
        if (readsRegister(word)) this.download.answer(this.internalRegister(word & 15));
    }
  }

  /** A setting replaces only as many bits of GPUREAD as it has. Amidog's test, unlike psx-spx, has 0 for the rest. */
  private internalRegister(index: number): number {
    const { recorder } = this;
    const response = this.download.latch;
    switch (index) {
      case Info.TextureWindow:
        return withLow(response, 20, recorder.textureWindow);
      case Info.AreaTopLeft:
        return withLow(response, 20, recorder.areaTopLeft);
      case Info.AreaBottomRight:
        return withLow(response, 20, recorder.areaBottomRight);
      case Info.DrawOffset:
        return withLow(response, 22, recorder.drawOffset);
      case Info.Version:
        return VERSION;
      default:
        return 0;
    }
  }
}
