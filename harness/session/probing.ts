import type { Core, Observer } from '../../cores/core';
import type { Calls } from '../../cores/probes/calls';
import type { Cursor, FlowOptions } from '../../cores/probes/flow';
import type { Run } from '../../cores/probes/runs';
import { type Access, Mark } from '../../cores/probes/shadow';
import type { Undo } from '../base/emitter';

export interface Watch {
  readonly address: number;
  readonly size: number;
  readonly reads?: boolean;
  readonly writes?: boolean;
}

/** One who counts what a session executes. */
export interface Follower extends FlowOptions {
  /** Called late, but while memory is still this session's: see `Probing.flush`. */
  run?(run: Run, calls: Calls): void;
}

interface Watcher extends Watch {
  readonly listener: (access: Access) => void;
}

/** What is being watched of one session, and puts that on the core while the session has it. No fork inherits any. */
export class Probing {
  private watchers: readonly Watcher[] = [];
  private followers: readonly Follower[] = [];
  private observers: readonly Observer[] = [];
  private observer: Observer | undefined;
  private cursor: Cursor | undefined;
  private isRunning = false;
  private isFollowing = false;

  /** `admit` gives the session the core. */
  constructor(
    private readonly core: Core,
    private readonly admit: () => unknown,
  ) {}

  get isIdle(): boolean {
    return this.watchers.length + this.followers.length + this.observers.length === 0;
  }

  /** Tells of each access to these bytes of writable memory, in any mirror, by the CPU, DMA or the BIOS. */
  watch(watch: Watch, listener: (access: Access) => void): Undo {
    const watcher = { ...watch, listener };
    this.setWatchers([...this.watchers, watcher]);
    return () => this.setWatchers(this.watchers.filter((other) => other !== watcher));
  }

  /** Shows every instruction, which is many times slower than all else here. It can begin and end in mid-run. */
  observe(observer: Observer): Undo {
    this.setObservers([...this.observers, observer]);
    return () => this.setObservers(this.observers.filter((other) => other !== observer));
  }

  /** Only between runs. Ending it flushes. */
  follow(follower: Follower): Undo {
    this.setFollowers([...this.followers, follower]);
    return () => this.setFollowers(this.followers.filter((other) => other !== follower));
  }

  /** Tells of calls that were made before anyone followed them, outermost first. Ignored if someone did. */
  assumeCalls(assume: (calls: Calls) => void): void {
    if (this.followers.filter(({ calls }) => calls).length > 1) return;
    this.admit();
    this.beginFlow();
    assume(this.core.probes.flow.calls);
  }

  /** Shows the followers all runs so far. It also happens whenever another session takes the core. */
  flush(): void {
    if (!this.isFollowing) return;
    const { probes, cpu } = this.core;
    this.isFollowing = false;
    this.cursor = probes.flow.end(cpu.pc);
    this.drain();
  }

  /** Shows them the runs that have ended. This alone may be done in mid-run. */
  drain(): void {
    const { runs, calls } = this.core.probes.flow;
    runs.drain((run) => {
      for (const follower of this.followers) follower.run?.(run, calls);
    });
  }

  /** Before each run of the core. */
  enter(): void {
    this.isRunning = true;
    this.core.observer = this.observer;
    if (this.followers.length > 0) this.beginFlow();
    if (this.watchers.length > 0) this.markWatched(true);
  }

  leave(): void {
    this.isRunning = false;
    this.core.observer = undefined;
    if (this.watchers.length > 0) this.markWatched(false);
    if (this.isFollowing && this.core.probes.flow.runs.isCrowded) this.drain();
  }

  tell(access: Access): void {
    const { shadow } = this.core.probes;
    const offset = shadow.offsetOf(access.address);
    for (const { address, size, reads, writes, listener } of this.watchers) {
      const distance = offset - shadow.offsetOf(address);
      if ((access.isWrite ? writes : reads) && distance > -access.size && distance < size) listener(access);
    }
  }

  private beginFlow(): void {
    if (this.isFollowing) return;
    const { followers, core } = this;
    const options = { calls: followers.some(({ calls }) => calls), pace: followers.findLast(({ pace }) => pace)?.pace };
    this.isFollowing = true;
    core.probes.flow.begin(core.cpu.pc, options, this.cursor);
  }

  private setFollowers(followers: readonly Follower[]): void {
    const followsCalls = (list: readonly Follower[]): boolean => list.some(({ calls }) => calls);
    this.flush();
    if (followers.length === 0 || followsCalls(followers) !== followsCalls(this.followers)) this.cursor = undefined;
    this.followers = followers;
  }

  private setWatchers(watchers: readonly Watcher[]): void {
    if (this.isRunning) this.markWatched(false);
    this.watchers = watchers;
    if (!this.isRunning) return;
    this.markWatched(watchers.length > 0);
    this.core.probes.changed();
  }

  private setObservers(observers: readonly Observer[]): void {
    this.observers = observers;
    this.observer = observers.length > 1 ? together(observers) : observers[0];
    if (!this.isRunning) return;
    this.core.observer = this.observer;
    this.core.probes.changed();
  }

  private markWatched(isOn: boolean): void {
    const { shadow } = this.core.probes;
    shadow.isOn = isOn;
    for (const { address, size, reads, writes } of this.watchers) {
      const marks = (reads ? Mark.WatchRead : 0) | (writes ? Mark.WatchWrite : 0);
      shadow.mark(address | 0, size, isOn ? marks : 0, isOn ? 0 : Mark.Watches);
    }
  }
}

const together = (observers: readonly Observer[]): Observer => ({
  instruction: (pc) => observers.forEach((observer) => observer.instruction(pc)),
  access: (address, width, isWrite) => observers.forEach((observer) => observer.access?.(address, width, isWrite)),
});
