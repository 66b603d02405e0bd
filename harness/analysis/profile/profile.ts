import { writeAtomically } from '../../base/files/write';
import type { CpuProfile, ProfileNode } from './cpuprofile';

export interface FunctionProfile {
  /** Its address, where there is no symbol; or `(idle)`, `(interrupt)` or `(BIOS)`. */
  readonly name: string;
  readonly file?: string;
  /** Cycles in the function itself. */
  readonly self: number;
  /** With those of all that it called. */
  readonly total: number;
}

/** Where the cycles of some stretch of a run went. */
export class Profile {
  readonly cycles: number;
  /** Most `self` first. */
  readonly functions: readonly FunctionProfile[];
  readonly #cpuProfile: CpuProfile;

  constructor(cpuProfile: CpuProfile) {
    this.#cpuProfile = cpuProfile;
    this.cycles = cpuProfile.endTime;
    this.functions = functionsOf(cpuProfile);
  }

  /** Chrome's `.cpuprofile` format. */
  toJSON(): CpuProfile {
    return this.#cpuProfile;
  }

  /** Writes that to a file. */
  save(path: string): this {
    writeAtomically(path, JSON.stringify(this));
    return this;
  }
}

function functionsOf({ nodes }: CpuProfile): FunctionProfile[] {
  const sums = new Map<ProfileNode['callFrame'], { self: number; total: number; depth: number }>();
  const visit = (id: number): number => {
    const { callFrame, hitCount, children } = nodes[id - 1];
    const sum = sums.get(callFrame) ?? { self: 0, total: 0, depth: 0 };
    sums.set(callFrame, sum);
    sum.depth++;
    const total = children.reduce((cycles, child) => cycles + visit(child), hitCount);
    sum.self += hitCount;
    // A recursive call is in its caller's total already.
    if (--sum.depth === 0) sum.total += total;
    return total;
  };
  nodes[0].children.forEach(visit);
  return [...sums]
    .map(([{ functionName: name, url }, { self, total }]) => ({ name, ...(url && { file: url }), self, total }))
    .sort((a, b) => b.self - a.self);
}
