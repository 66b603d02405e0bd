import { createHash } from 'node:crypto';
import type { Core } from '../../cores/core';
import { Mark } from '../../cores/probes/shadow';

/** Every probe at once on a core. The host's `access` is the caller's to hear. */
export class Probed {
  private readonly paces: string[] = [];

  /** A few bytes near each address in `marked` get marks, and many are unset. */
  constructor(
    private readonly core: Core,
    marked: readonly number[],
  ) {
    const { flow, shadow, sanitizer } = core.probes;
    const note =
      (name: string) =>
      (...given: number[]) =>
        void this.paces.push([name, ...given].join(' '));
    flow.begin(core.cpu.pc, { calls: true, pace: { loop: note('loop'), rest: note('rest'), interrupt: note('irq') } });
    shadow.isOn = true;
    sanitizer.start();
    sanitizer.checkBounds(true);
    for (const address of marked) {
      shadow.mark((address + 24) | 0, 200, Mark.Unset, 0);
      shadow.mark((address + 9) | 0, 1, Mark.WatchWrite, 0);
      shadow.mark((address + 18) | 0, 2, Mark.RedZone, 0);
    }
  }

  /** All that the probes have gathered. Nodes are numbered as they are met, and so alike on both engines. */
  finish(): object {
    const { flow, shadow } = this.core.probes;
    const runs: string[] = [];
    flow.end(this.core.cpu.pc);
    flow.runs.drain((run) => runs.push(Object.values(run).join(' ')));
    const marks = Buffer.from(shadow.marks.buffer, shadow.marks.byteOffset, shadow.marks.length);
    return { runs, paces: this.paces, marks: createHash('md5').update(marks).digest('hex'), stack: shadow.lowestStack };
  }
}
