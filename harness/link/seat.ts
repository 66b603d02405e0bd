import { type LinkPort, Note } from '../../cores/cable';
import { Stop } from '../../cores/core';
import { AWAIT_IMAGE, reasonToAwaitImage } from '../consoles/gba/link/multiboot';
import { LATENCY, type Post } from '../consoles/gba/link/wires';
import type { Driver } from '../session/driver';
import type { Seating } from '../session/linking';
import { watchers } from '../session/registry';
import type { Session } from '../session/session';
import type { Tape } from '../session/tape';
import type { Link } from './link';

/** One machine on a cable. A `time` is on the cable's clock, and a `cycle` on the machine's own. */
export class Seat implements Seating {
  driver: Driver | undefined;
  /** How far the machine has come. */
  time = 0;
  /** It will post nothing earlier. While the cable runs, that is later than `time` for one that sleeps. */
  silentUntil = 0;
  /** As when it last stopped. */
  isMaster = false;
  /** Frames finished on the cable. */
  frames = 0;
  /** What the wires have yet to hear, oldest first. */
  posts: Post[] = [];
  isRunning = false;
  /** Why it was switched on to wait for a multiboot image, if it was. */
  awaitsImage: string | undefined;
  private readonly port: LinkPort;
  private readonly tape: Tape;
  /** The time at its cycle 0. */
  private offset = 0;
  /** It has been told that no signal comes before this cycle. */
  private floor = 0;
  /** Whether the journal's last frame is one that the cable has begun and not finished. */
  private isInFrame = false;

  /** `original` is the seat of the session from which this one was forked. */
  constructor(
    readonly link: Link,
    readonly session: Session,
    original?: Seat,
  ) {
    this.port = session.program.core.link as LinkPort;
    this.tape = session.tape = (session.tape as Tape).copy();
    session.seat = this;
    if (!original) return;
    ({ time: this.time, frames: this.frames, offset: this.offset, floor: this.floor } = original);
    this.silentUntil = this.time;
    this.isMaster = original.isMaster;
    this.awaitsImage = original.awaitsImage;
    this.posts = original.posts.slice();
  }

  get sessions(): Session[] {
    return this.link.seats.map(({ session }) => session);
  }

  get drivers(): Driver[] {
    return this.link.seats.flatMap(({ driver }) => driver ?? []);
  }

  get isAlive(): boolean {
    return this.link.seats.some(({ isOver }) => !isOver);
  }

  /** An exit takes effect at the end of its frame. */
  get isOver(): boolean {
    return this.session.exitCode !== undefined && !this.session.isMidFrame;
  }

  get isOfFork(): boolean {
    return this.link.isFork;
  }

  get remarks(): string[] {
    return this.link.remarks;
  }

  unplug(): void {
    this.link.unplug();
  }

  runFrame(): void {
    this.link.runFrame(this);
  }

  advance(cycleLimit: number): Stop {
    return this.link.advance(this, cycleLimit);
  }

  fork(): Session {
    // A listener's checkpoint: the others are at no moment to be forked at, and its replays do not need them.
    if (this.link.isRunning) return this.session.forkAlone();
    return this.link.fork().seats[this.link.seats.indexOf(this)].session;
  }

  copyDrivers(original: Seat): void {
    this.link.seats.forEach((seat, index) => (seat.driver ??= original.link.seats[index].driver?.forkOn(seat.session)));
  }

  /** Before the cable first runs. Time 0 is where the next frame ends, so that all machines end theirs together. */
  begin(): void {
    const { session, port } = this;
    const { cycles, frame } = session.change();
    this.offset = -port.frameEnd;
    this.reach(cycles);
    this.floor = cycles + 1;
    // What a test has written since the cable went in is in the registers.
    port.posts.clear();
    this.posts = [];
    port.announce();
    this.collect();
    if (frame > 0 || session.isMidFrame || port.seat === 0) return;
    const parent = this.link.seats[0].session.program;
    this.awaitsImage = reasonToAwaitImage(session.program.recipe, session.pressed[0], parent.recipe);
    if (this.awaitsImage) this.tape.add(cycles, AWAIT_IMAGE, 0);
  }

  receive(signal: number, value: number, time: number): void {
    this.tape.add(Math.max(time - this.offset, this.floor), signal, value);
  }

  serve({ notes }: LinkPort): void {
    const through = notes[Note.Wanted];
    if (this.isRunning) this.time = this.silentUntil = notes[Note.Now] + this.offset;
    this.collect();
    if (through > -Infinity) {
      // One that has overshot the others, as in a long DMA, goes on without them and has their signals late.
      const isKnown = this.settle(through + this.offset);
      this.floor = Math.max(this.floor, through + (isKnown ? 1 : LATENCY));
    }
    this.promise();
  }

  /** Takes what the test has had the port post since the cable last ran. */
  prepare(): void {
    this.session.change();
    this.collect();
  }

  /** Brings the port up to date between runs, for whoever looks at it. */
  refresh(): void {
    this.session.change();
    this.promise();
    this.port.update();
  }

  /** Runs the machine for the test, which answers for its journal. */
  lead(cycleLimit: number): Stop {
    const { session, port } = this;
    session.change();
    this.promise();
    this.isRunning = true;
    try {
      const stop = session.advanceAlone(cycleLimit);
      if (stop === Stop.Frame) this.frames++;
      session.change();
      this.collect();
      this.reach(port.notes[Note.Now]);
      this.isMaster = port.notes[Note.IsMaster] !== 0;
      if (stop === Stop.Limit) this.silentUntil = port.notes[Note.AsleepUntil] + this.offset;
      return stop;
    } finally {
      this.isRunning = false;
    }
  }

  /** Runs it for the cable, to that time or until it has finished so many frames. */
  follow(time: number, frames: number): void {
    while (this.time < time && this.frames < frames) {
      if (!this.isInFrame) this.session.beginFrame();
      this.isInFrame = true;
      if (this.lead(time - this.offset) === Stop.Frame) this.isInFrame = false;
    }
  }

  /** When the cable stops running. The test may now wake the machine, or write to its port. */
  rest(): void {
    const { session } = this;
    if (this.isInFrame) session.journal.replaceFrame({ kind: 'pause', cycle: session.core.cycles });
    this.isInFrame = false;
    this.silentUntil = this.time;
  }

  /** For a machine that ran because another did. */
  report(): void {
    const { panics, gaps, exit } = this.session.monitor;
    if (this.driver && (panics.length > 0 || gaps.length > 0 || exit)) watchers.ran?.(this.driver);
  }

  private settle(time: number): boolean {
    const { program } = this.session;
    program.isWaitingForCable = true;
    try {
      return this.link.settle(time);
    } finally {
      program.isWaitingForCable = false;
    }
  }

  private reach(cycle: number): void {
    this.time = this.silentUntil = this.isOver ? Infinity : cycle + this.offset;
  }

  private collect(): void {
    for (const { posts } = this.port; !posts.isEmpty; posts.remove())
      this.posts.push({ time: posts.cycle + this.offset, output: posts.kind, value: posts.value });
  }

  /** Tells the port all that is known. */
  private promise(): void {
    const { port, link, offset } = this;
    const { notes } = port;
    const { wires } = link;
    this.tape.play(port);
    notes[Note.Floor] = this.floor;
    notes[Note.Planned] = wires.nextUnsent - offset;
    notes[Note.Unheard] = (wires.isBusy ? wires.busyUntil - LATENCY : link.firstUnheard(this)) - offset;
  }
}
