import type { EventId } from '../../scheduler';
import { Irq, type Board } from '../board';
import { endsPolyline, Family, Gp0, packetLength, Render, transferHeight, transferWidth } from './commands';
import type { Recorder } from './recorder';

export const GP0_ADDRESS = 0x1f801810;
const MAX_PACKET_WORDS = 12;
/**
 * The FIFO holds 16 words and a console loses the rest. Here they wait, but only for this many cycles of
 * drawing, since a program could otherwise ask for hours of it within one frame.
 */
const MAX_BACKLOG = 1 << 24;

export const transferWords = (size: number): number => (transferWidth(size) * transferHeight(size) + 1) >> 1;

/** GP0: gathers words into packets, hands them on at once, and keeps the time at which they would be done. */
export class CommandPort {
  /** When the last command leaves the FIFO, and when it is finished. */
  fifoEmptyAt = 0;
  idleAt = 0;
  irq = false;
  /** The download in progress. */
  downloadPosition = 0;
  downloadSize = 0;
  downloadWords = 0;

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
  ) {
    this.irqEvent = board.scheduler.define(() => this.interrupt());
  }

  /** Whether the next word continues a packet. */
  get inPacket(): boolean {
    return this.received > 0 || this.uploadWords > 0 || this.inPolyline;
  }

  /** A polygon or line stops asking for DMA as soon as its first word has come. */
  get awaitsVertices(): boolean {
    const family = this.packet[0] >>> 29;
    return this.inPolyline || (this.received > 0 && (family === Family.Polygon || family === Family.Line));
  }

  reset(now: number): void {
    this.received = this.uploadWords = this.downloadWords = 0;
    this.inPolyline = false;
    this.fifoEmptyAt = this.idleAt = now;
    this.board.scheduler.cancel(this.irqEvent);
    this.recorder.clearCache();
  }

  /** Takes words up to the end of the current packet at most, and gives how many. */
  accept(words: Int32Array, start: number, count: number): number {
    if (this.uploadWords > 0) return this.continueUpload(words, start, Math.min(count, this.uploadWords));
    if (this.inPolyline) return this.continuePolyline(words[start]);
    const { packet, received } = this;
    const length = packetLength(received > 0 ? packet[0] : words[start]);
    if (received === 0 && count >= length) {
      this.execute(words, start);
      return length;
    }
    const taken = Math.min(count, length - received);
    for (let i = 0; i < taken; i++) packet[received + i] = words[start + i];
    this.received = (received + taken) % length;
    if (this.received === 0) this.execute(packet, 0);
    return taken;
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
        this.downloadPosition = words[at + 1];
        this.downloadSize = words[at + 2];
        this.downloadWords = transferWords(words[at + 2]);
        break;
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
        if (this.start()) this.idleAt += this.recorder.fill(words, at);
        break;
      case Gp0.RequestIrq:
        if (this.idleAt > this.board.scheduler.now) this.board.scheduler.at(this.irqEvent, this.idleAt);
        else this.interrupt();
    }
  }

  private interrupt(): void {
    if (!this.irq) this.board.raise(Irq.Gpu);
    this.irq = true;
  }

  /** A command begins when those before it are done. False if it is lost. */
  private start(): boolean {
    const { board } = this;
    const { now } = board.scheduler;
    if (this.idleAt - now > MAX_BACKLOG) {
      board.host.fault(
        'unsupported',
        'GP0 commands came far faster than the GPU draws, and were lost',
        GP0_ADDRESS,
        board.pc,
      );
      return false;
    }
    this.fifoEmptyAt = this.idleAt = Math.max(this.idleAt, now);
    return true;
  }

  private continueUpload(words: Int32Array, start: number, count: number): number {
    this.uploadWords -= count;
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
