import type { Segment } from '../core';
import { Reg } from '../r3000/registers';
import type { Mainboard } from './mainboard';

export interface Executable {
  readonly segments: readonly Segment[];
  readonly entry: number;
  readonly gp: number;
  readonly sp: number;
}

/** Puts a program in memory and starts it, as a kernel's Exec would. */
export function startExecutable({ space, r3000 }: Mainboard, { segments, entry, gp, sp }: Executable): void {
  for (const { address, bytes } of segments) {
    space.writeBytes(address, bytes);
    space.mirrors.noteProgram(address, bytes.length);
  }
  space.ram.cache.flush();
  r3000.r[Reg.Gp] = gp;
  r3000.r[Reg.Sp] = r3000.r[Reg.Fp] = sp;
  r3000.jump(entry);
}
