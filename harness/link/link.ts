import { UNPLUGGED } from '../../cores/cable';
import { Stop } from '../../cores/core';
import { InputError } from '../base/errors';
import { MULTIBOOT_HELLO } from '../consoles/gba/link/multiboot';
import { LATENCY, type Post, type Send, Wires } from '../consoles/gba/link/wires';
import { type Life, lifeAlone } from '../session/life';
import type { Session } from '../session/session';
import { Tape } from '../session/tape';
import { Seat } from './seat';
import { StandoffWatch } from './standoff-watch';

/**
 * A machine that is brought up to one that waits for it is run this much further, so that the other need not ask again
 * so soon. What is left of `LATENCY` is for the instruction that crosses the limit.
 */
const HEAD_START = 40;

/**
 * Runs the machines on a cable, each on a core of its own. One runs on for as long as the others cannot matter to it.
 * When it touches its port, or could be interrupted, they are brought up to its time from within that instruction.
 * Every post is heard in the order of time, so it makes no difference who goes first.
 */
export class Link {
  readonly wires: Wires;
  /** Whether it is there only to keep a fork company. */
  isFork = false;
  seats: readonly Seat[];
  /** The same for a cable and its forks, until one runs. */
  private moment: object;
  private hasBegun: boolean;
  private readonly standoff: StandoffWatch;
  /** While it runs: the frame with which it stops. */
  private lastFrame: number | undefined;

  private constructor(sessions: readonly Session[], original?: Link) {
    const send: Send = (seat, signal, value, time) => this.seats[seat].receive(signal, value, time);
    this.wires = original?.wires.clone(send) ?? new Wires(sessions.length, send);
    this.seats = sessions.map((session, index) => new Seat(this, session, original?.seats[index]));
    this.moment = original?.moment ?? {};
    this.hasBegun = original?.hasBegun ?? false;
    this.standoff = original?.standoff.clone() ?? new StandoffWatch();
  }

  /** No two of the sessions may be of one `Program`, and none on a cable. */
  static between(sessions: readonly Session[]): Link {
    sessions.forEach((session, seat) => {
      session.tape ??= new Tape();
      session.perform({ kind: 'link', seat });
    });
    return new Link(sessions);
  }

  /** If these are forks of all machines of a cable, made at one moment, gives a cable that goes on as that one would. */
  static rejoin(sessions: readonly Session[]): Link | undefined {
    const seats = sessions.map(({ seat }) => seat as Seat | undefined);
    const first = seats[0]?.link;
    const fits = (seat: Seat | undefined, index: number): seat is Seat =>
      seat?.link.moment === first?.moment && seat?.link.seats[index] === seat;
    if (first?.seats.length !== seats.length || !seats.every(fits)) return undefined;
    first.seats = seats;
    return new Link(sessions, first);
  }

  get isRunning(): boolean {
    return this.lastFrame !== undefined;
  }

  get remarks(): string[] {
    const waiting = this.seats.flatMap(({ awaitsImage }, seat) =>
      awaitsImage ? `player ${seat + 1} was switched on to wait for a multiboot image, since ${awaitsImage}` : [],
    );
    if (waiting.length > 0 || this.wires.firstWord !== MULTIBOOT_HELLO) return waiting;
    return [
      "player 1 offers a multiboot image, and nobody waits for one: link a child, and hold('START+SELECT') before its first frame",
    ];
  }

  fork(): Link {
    const sessions = this.seats.map(({ session }) => session.forkAlone());
    return Object.assign(new Link(sessions, this), { isFork: true });
  }

  unplug(): void {
    this.refuseWhileRunning();
    const company: Life[] = [];
    for (const { session } of this.seats) {
      session.seat = undefined;
      session.tape = session.tape?.copy(session.core.link?.signals.removed);
      session.perform({ kind: 'link', seat: UNPLUGGED, company });
      company.push(lifeAlone(session));
    }
    this.seats = [];
  }

  /** A master is seldom disturbed, so it costs least if it goes first. */
  runFrame(asker: Seat): void {
    const { seats } = this;
    const frames = asker.isOver ? Math.max(...seats.map((seat) => seat.frames)) : asker.frames;
    this.run(asker, frames + 1, () => {
      seats.find((seat) => seat.isMaster)?.follow(Infinity, frames + 1);
      for (const seat of seats) seat.follow(Infinity, frames + 1);
      this.standoff.endFrame(seats);
    });
    asker.session.standIns?.settle();
  }

  /** The asker goes first, since it may stop anywhere. */
  advance(asker: Seat, cycleLimit: number): Stop {
    const lastFrame = asker.frames + 1;
    return this.run(asker, lastFrame, () => {
      const stop = asker.lead(cycleLimit);
      // Its own sleep is the test's to end.
      asker.silentUntil = asker.time;
      for (const seat of this.seats) seat.follow(stop === Stop.Frame ? Infinity : asker.time, lastFrame);
      return stop;
    });
  }

  /** Sends every signal up to `time`. False if some machine could not be brought near enough to know them all. */
  settle(time: number): boolean {
    const { seats, wires, lastFrame } = this;
    let heardUntil = Infinity;
    let limit = time;
    for (const seat of seats) if (seat.isRunning) limit = Math.min(limit, seat.time);
    for (const seat of seats) {
      if (seat.silentUntil > time - LATENCY || seat.isRunning || lastFrame === undefined) continue;
      seat.follow(Math.max(time, limit + HEAD_START), lastFrame);
    }
    for (const seat of seats) heardUntil = Math.min(heardUntil, seat.silentUntil);
    for (;;) {
      let first = -1;
      let firstTime = wires.nextTime;
      for (let index = 0; index < seats.length; index++) {
        const { posts } = seats[index];
        if (posts.length === 0 || posts[0].time >= firstTime) continue;
        first = index;
        firstTime = posts[0].time;
      }
      if (firstTime >= heardUntil) return heardUntil > time - LATENCY;
      if (first < 0) {
        wires.goOn();
      } else {
        const { posts } = seats[first];
        this.standoff.hear();
        wires.hear(first, posts.shift() as Post, posts.length === 0 || posts[0].time > firstTime);
      }
    }
  }

  /** The earliest time of a post that the wires have yet to hear, but for those that `asker` has yet to make. */
  firstUnheard(asker: Seat): number {
    let time = Infinity;
    for (const seat of this.seats) {
      if (seat.posts.length > 0) time = Math.min(time, seat.posts[0].time);
      else if (seat !== asker) time = Math.min(time, seat.silentUntil);
    }
    return time;
  }

  private run<T>(asker: Seat, lastFrame: number, body: () => T): T {
    this.refuseWhileRunning();
    if (!this.hasBegun) this.begin();
    for (const seat of this.seats) seat.prepare();
    const others = this.seats.filter((seat) => seat !== asker);
    const untilDrawn = asker.session.drawFrom - asker.session.core.frame;
    for (const { session, driver } of others)
      session.drawFrom = session.core.frame + (driver?.isLookedAt ? 1 : untilDrawn);
    this.moment = {};
    this.lastFrame = lastFrame;
    let result: T;
    try {
      result = body();
    } finally {
      this.lastFrame = undefined;
      for (const seat of this.seats) seat.rest();
      this.refresh();
      for (const seat of others) {
        seat.session.drawFrom = Infinity;
        seat.report();
      }
    }
    for (const { session } of others) session.standIns?.settle();
    return result;
  }

  /** Not before the first run, so that `set` can take each machine through its start-up code alone. */
  private begin(): void {
    this.hasBegun = true;
    for (const seat of this.seats) seat.begin();
    this.refresh();
  }

  private refresh(): void {
    this.settle(-Infinity);
    for (const seat of this.seats) seat.refresh();
  }

  private refuseWhileRunning(): void {
    if (this.isRunning) throw new InputError('A mock may not run or unplug a linked machine');
  }
}
