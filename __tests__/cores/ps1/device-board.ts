import { Arena } from '../../../cores/arena';
import type { Core, Host } from '../../../cores/core';
import type { Board, Irq } from '../../../cores/ps1/board';
import { Scheduler } from '../../../cores/scheduler';
import { notState, StateKeeper } from '../../../cores/state';

/** A board with no CPU, for testing one device. */
export class DeviceBoard implements Board {
  readonly arena = new Arena(4 << 20);
  readonly scheduler = new Scheduler();
  readonly pc = 0;
  drawing = true;
  mixing = false;
  findsWarnings = false;
  readonly raised: { irq: Irq; cycle: number }[] = [];
  readonly frameEnds: number[] = [];
  readonly faults: string[] = [];
  /** Left, right, left, right. */
  readonly samples = notState<number[]>([]);
  readonly writeLog = notState({ addBurst() {}, forgetBeam() {} });
  readonly host = notState({
    fault: (kind: string) => this.faults.push(kind),
    sample: (left: number, right: number) => this.samples.push(left, right),
  } as unknown as Host);

  constructor(readonly region: 'ntsc' | 'pal' = 'ntsc') {}

  get now(): number {
    return this.scheduler.now;
  }

  raise(irq: Irq): void {
    this.raised.push({ irq, cycle: this.now });
  }

  dmaRequest(): void {}

  endFrame(): void {
    this.frameEnds.push(this.now);
  }

  /** The cycles at which this interrupt came. */
  cyclesOf(irq: Irq): number[] {
    return this.raised.filter((raised) => raised.irq === irq).map(({ cycle }) => cycle);
  }

  /** Runs each event at its own cycle. */
  pass(cycles: number): void {
    const { scheduler } = this;
    const end = this.now + cycles;
    for (scheduler.runDue(); this.now < end; scheduler.runDue()) {
      scheduler.budget -= Math.min(scheduler.budget, end - this.now);
    }
  }

  passFrames(frames: number): void {
    const end = this.frameEnds.length + frames;
    while (this.frameEnds.length < end) this.pass(this.scheduler.nextDue - this.now);
  }

  /** Saves and restores the board and `device`, as happens to a whole core. */
  keeperOf(device: object): StateKeeper {
    return new StateKeeper({
      spec: {},
      probes: { shadow: {} },
      arena: this.arena,
      board: this,
      device,
      afterRestore() {},
    } as unknown as Core);
  }
}

/** Gives integers from 0 to below `limit`, the same for each seed. */
export function seeded(seed: number): (limit: number) => number {
  let state = Math.imul(seed, 0x9e3779b9) | 1;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
}
