import type { EventId } from '../../scheduler';
import { notState } from '../../state';
import { type Board, DmaChannel, Irq } from '../board';
import {
  endsPolyline,
  Family,
  Gp0,
  GP0_ADDRESS,
  packetLength,
  Render,
  transferWords,
  vertexStride,
  waitsForDrawing,
} from './commands';
import type { Download } from './download';
import { CommandFifo, FIFO_SIZE, PacketEdges } from './fifo';
import type { Recorder } from './recorder';

const MAX_PACKET_WORDS = 12;
/** A block of DMA is taken whole, but not beyond this many cycles of drawing: it could ask for hours of it. */
const MAX_BACKLOG = 1 << 24;
const OVERFLOW = "The GPU's 16-word queue overflowed and lost commands: wait for GPUSTAT before sending more";
const OVERRUN = "A DMA block or list packet overflowed the GPU's 16-word queue and lost commands: split it";

/** The packet that GP0 is in the middle of, and the words that it lacks or, for a download, has unread. */
export interface Unfinished {
  readonly kind: 'upload' | 'download' | 'command' | 'polyline';
  readonly words: number;
}

/**
 * GP0: gathers words into packets, and keeps the time at which they are done. While the GPU is busy, one packet from
 * the CPU is held, and the words behind it wait in the FIFO. DMA waits for an empty FIFO by itself, so its packets are
 * handed on at once, ahead of their time, unless one block has more than the FIFO holds.
 */
export class CommandPort {
  /** When the last command that was handed on leaves the FIFO, and when it is finished. */
  fifoEmptyAt = 0;
  idleAt = 0;
  irq = false;
  /** The CPU's words have to wait. */
  isBlocked = false;

  private readonly fifo = new CommandFifo();
  private readonly edges = new PacketEdges();
  private readonly oneWord = notState(new Int32Array(1));
  /** `packet` is whole, and waits. */
  private isHeld = false;
  /** When the words that are being taken came, or were let through. */
  private takenAt = -0;
  private fillEndsAt = -0;
  private readonly drainEvent: EventId;
  private readonly packet = new Int32Array(MAX_PACKET_WORDS);
  private received = 0;
  private uploadWords = 0;
  /** The segment that a line drew last: colour, vertex, colour, vertex. */
  private readonly segment = new Int32Array(4);
  private inPolyline = false;
  private expectsColor = false;
  private readonly irqEvent: EventId;

  constructor(
    private readonly board: Board,
    private readonly recorder: Recorder,
    private readonly download: Download,
  ) {
    this.irqEvent = board.scheduler.define(() => this.interrupt());
    this.drainEvent = board.scheduler.define((due) => this.drain(due));
  }

  /** Whether the next word continues a packet. */
  get inPacket(): boolean {
    return this.isBlocked ? this.edges.inPacket : this.received > 0 || this.uploadWords > 0 || this.inPolyline;
  }

  /** Programs that were checked on a console send up to eight words each time that they see this. */
  get hasRoom(): boolean {
    return this.fifo.count <= FIFO_SIZE / 2;
  }

  get unfinished(): Unfinished | undefined {
    if (this.download.unread > 0) return { kind: 'download', words: this.download.unread };
    if (this.uploadWords > 0) return { kind: 'upload', words: this.uploadWords };
    if (this.inPolyline) return { kind: 'polyline', words: 1 };
    return this.received > 0 ? { kind: 'command', words: packetLength(this.packet[0]) - this.received } : undefined;
  }

  /** A polygon or line stops asking for DMA as soon as its first word has come. */
  get awaitsVertices(): boolean {
    const family = this.packet[0] >>> 29;
    return this.inPolyline || (this.received > 0 && (family === Family.Polygon || family === Family.Line));
  }

  reset(now: number): void {
    this.received = this.uploadWords = this.download.unread = 0;
    this.inPolyline = this.isHeld = this.isBlocked = false;
    this.fifo.clear();
    this.fifoEmptyAt = this.idleAt = now;
    this.board.scheduler.cancel(this.irqEvent);
    this.board.scheduler.cancel(this.drainEvent);
    this.recorder.clearCache();
  }

  /** A word from the CPU. */
  write(word: number): void {
    const { board, fifo } = this;
    if (this.isBlocked && fifo.overflowsNext) {
      board.host.fault('gpu-overflow', OVERFLOW, GP0_ADDRESS, board.pc);
      // Gentler than a console, so that test programs made on emulators, which clear and then print, can be read.
      if (this.edges.hasUpload && this.idleAt === this.fillEndsAt) this.hurry();
    }
    if (this.isBlocked) return this.enqueue(word, board.pc | 0);
    this.takenAt = board.scheduler.now;
    this.takeOne(word, board.pc | 0);
    if (this.mustWait()) {
      this.block();
      this.drain(this.takenAt);
    } else if (this.received === 0) board.dmaRequest(DmaChannel.Gpu);
  }

  /** Words from DMA. Takes them up to the end of the current packet at most, and gives how many. */
  accept(words: Int32Array, start: number, count: number, pc: number): number {
    this.takenAt = this.board.scheduler.now;
    // Only a transfer that does not heed the GPU's request can come now.
    this.hurry();
    this.recorder.pc = pc;
    const taken = this.take(words, start, count);
    if (this.isHeld) this.release();
    return taken;
  }

  /** Between two packets from DMA: whether the next word will still be in the FIFO at `cycle`. */
  isBackedUpAt(cycle: number): boolean {
    if (this.isBlocked || this.received > 0 || this.idleAt <= cycle) return false;
    return this.uploadWords > 0 || this.recorder.startsAt > cycle;
  }

  /** Words from DMA that pile up in the FIFO, which does not hold them. */
  overrun(words: Int32Array, start: number, end: number, pc: number): void {
    const { board } = this;
    board.host.fault('gpu-overflow', OVERRUN, GP0_ADDRESS, pc >>> 0);
    this.takenAt = board.scheduler.now;
    this.block();
    for (let at = start; at < end; at++) {
      board.writeLog.addBurst(GP0_ADDRESS, words, at, 1, pc, this.inPacket);
      this.enqueue(words[at], pc);
    }
    this.hurry();
  }

  /** Lets through what need wait no longer at `cycle`. */
  drain(cycle: number): void {
    this.takenAt = cycle;
    while (this.isBlocked && !this.mustWait()) this.advance();
    if (!this.isBlocked) this.board.dmaRequest(DmaChannel.Gpu);
    else if (!this.download.isRunning) this.board.scheduler.at(this.drainEvent, this.idleAt);
  }

  /** Hands on all that waits, ahead of its time. */
  private hurry(): void {
    while (this.isBlocked) this.advance();
  }

  private mustWait(): boolean {
    if (!this.isHeld && !this.inPolyline) return false;
    return this.idleAt > this.takenAt || this.download.isRunning;
  }

  private block(): void {
    const { edges, packet } = this;
    this.isBlocked = true;
    this.fifo.clear();
    edges.restart(this.inPolyline, this.uploadWords);
    if (this.isHeld) for (let i = 0; i < packetLength(packet[0]); i++) edges.see(packet[i]);
  }

  private enqueue(word: number, pc: number): void {
    this.fifo.push(word, pc);
    this.edges.see(word);
  }

  private advance(): void {
    const { fifo } = this;
    if (this.isHeld) this.release();
    else if (fifo.count === 0) this.isBlocked = false;
    else {
      const pc = fifo.nextPc;
      this.takeOne(fifo.shift(), pc);
    }
  }

  private takeOne(word: number, pc: number): void {
    this.oneWord[0] = word;
    this.recorder.pc = pc;
    this.take(this.oneWord, 0, 1);
    if (this.isHeld && !(waitsForDrawing(this.packet[0]) && this.mustWait())) this.release();
  }

  private release(): void {
    this.isHeld = false;
    this.execute(this.packet, 0);
  }

  /** A packet that is gathered in `packet` ends up held. */
  private take(words: Int32Array, start: number, count: number): number {
    if (this.uploadWords > 0) return this.continueUpload(words, start, Math.min(count, this.uploadWords));
    if (this.inPolyline) return this.continuePolyline(words[start]);
    const { packet, received } = this;
    const length = packetLength(received > 0 ? packet[0] : words[start]);
    if (received === 0 && count >= length && count > 1) {
      this.execute(words, start);
      return length;
    }
    const taken = Math.min(count, length - received);
    for (let i = 0; i < taken; i++) packet[received + i] = words[start + i];
    this.received = (received + taken) % length;
    this.isHeld = this.received === 0;
    if (!this.isHeld) this.showTexpage();
    return taken;
  }

  /** GPUSTAT has a polygon's texture page as soon as that word has come. */
  private showTexpage(): void {
    const command = this.packet[0];
    if (command >>> 29 !== Family.Polygon || !(command & Render.Textured)) return;
    const at = 2 + vertexStride(command);
    if (this.received > at) this.recorder.setTexpage(this.packet[at]);
  }

  private execute(words: Int32Array, at: number): void {
    const { recorder } = this;
    switch (words[at] >>> 29) {
      case Family.Polygon:
        if (!this.start()) return;
        // Vertices are taken from the FIFO only as drawing needs them.
        this.fifoEmptyAt = this.idleAt += recorder.polygon(words, at);
        break;
      case Family.Line:
        return this.beginLine(words, at);
      case Family.Rectangle:
        if (this.start()) this.idleAt += recorder.rectangle(words, at);
        break;
      case Family.Copy:
        if (this.start()) this.idleAt += recorder.copy(words, at);
        break;
      case Family.Upload:
        this.fifoEmptyAt = this.idleAt;
        this.uploadWords = transferWords(words[at + 2]);
        return recorder.beginUpload(words[at + 1], words[at + 2]);
      case Family.Download:
        this.fifoEmptyAt = this.idleAt;
        return this.download.begin(words[at + 1], words[at + 2]);
      case Family.Environment:
        return recorder.set(words[at]);
      default:
        return this.executeMisc(words, at);
    }
  }

  private executeMisc(words: Int32Array, at: number): void {
    switch (words[at] >>> 24) {
      case Gp0.ClearCache:
        return this.recorder.clearCache();
      case Gp0.Fill:
        if (this.start()) this.fillEndsAt = this.idleAt += this.recorder.fill(words, at);
        break;
      case Gp0.RequestIrq:
        if (this.idleAt > this.takenAt) this.board.scheduler.at(this.irqEvent, this.idleAt);
        else this.interrupt();
    }
  }

  private interrupt(): void {
    if (!this.irq) this.board.raise(Irq.Gpu);
    this.irq = true;
  }

  /** A command begins when those before it are done. False if it is lost. */
  private start(): boolean {
    if (this.idleAt - this.takenAt > MAX_BACKLOG) {
      this.recorder.report('gpu-overflow', OVERFLOW);
      return false;
    }
    this.recorder.startsAt = this.fifoEmptyAt = this.idleAt = Math.max(this.idleAt, this.takenAt);
    return true;
  }

  private continueUpload(words: Int32Array, start: number, count: number): number {
    this.uploadWords -= count;
    this.recorder.startsAt = Math.max(this.idleAt, this.takenAt);
    this.recorder.upload(words, start, count, this.uploadWords);
    return count;
  }

  private beginLine(words: Int32Array, at: number): void {
    const { segment } = this;
    const shaded = (words[at] & Render.Shaded) !== 0;
    segment[0] = words[at];
    segment[1] = words[at + 1];
    segment[2] = words[shaded ? at + 2 : at];
    this.inPolyline = (words[at] & Render.Polyline) !== 0;
    this.drawSegment(words[at + (shaded ? 3 : 2)]);
  }

  private continuePolyline(word: number): number {
    const startsVertex = this.expectsColor || !(this.segment[0] & Render.Shaded);
    if (startsVertex && endsPolyline(word)) {
      this.inPolyline = false;
    } else if (this.expectsColor) {
      this.segment[2] = word;
      this.expectsColor = false;
    } else {
      this.drawSegment(word);
    }
    return 1;
  }

  /** Draws as far as `vertex`, where the next segment then starts. */
  private drawSegment(vertex: number): void {
    const { segment } = this;
    segment[3] = vertex;
    if (this.start()) this.fifoEmptyAt = this.idleAt += this.recorder.line(segment);
    segment[0] = (segment[0] & ~0xffffff) | (segment[2] & 0xffffff);
    segment[1] = vertex;
    this.expectsColor = (segment[0] & Render.Shaded) !== 0;
  }
}
