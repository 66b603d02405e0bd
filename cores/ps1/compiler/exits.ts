import type { Emitter } from '../../compiler/emitter';
import type { Site } from '../../compiler/sites';
import { Op } from '../../compiler/wasm/code';
import { Cell, Local } from './cells';
import type { Layout } from './layout';
import { MAX_WORDS } from './plan';

/** For `loadDone`: `Cell.LoadDone` is right as it is. */
export const SETTLED = -1;
const MAX_GUARDS = 4 * MAX_WORDS;

/**
 * A block's ways out to the interpreter. A guard is an `if` around all the rest of the block, and its exit comes after
 * that. So what nearly always runs lies in one piece, with no jump over an exit.
 */
export class Exits {
  private count = 0;
  private readonly sites = new Int32Array(MAX_GUARDS);
  private readonly cycles = new Int32Array(MAX_GUARDS);
  private readonly loadsDone = new Int32Array(MAX_GUARDS);
  private readonly areInSlot = new Uint8Array(MAX_GUARDS);

  constructor(
    private readonly code: Emitter,
    private readonly layout: Layout,
  ) {}

  /** Takes a condition from the stack. Unless it holds, the exit is taken. */
  guard(site: Site, cycles: number, loadDone: number, inSlot: boolean): void {
    const index = this.count++;
    this.sites[index] = site;
    this.cycles[index] = cycles;
    this.loadsDone[index] = loadDone;
    this.areInSlot[index] = Number(inSlot);
    this.code.if();
  }

  /** After the block's last jump. */
  close(): void {
    while (this.count > 0) {
      const index = --this.count;
      this.code.end();
      this.write(this.sites[index], this.cycles[index], this.loadsDone[index], this.areInSlot[index] !== 0);
    }
  }

  /** `cycles` and `loadDone` count from the budget. */
  write(site: Site, cycles: number, loadDone: number, inSlot: boolean): void {
    if (inSlot) this.saveBranch();
    if (loadDone !== SETTLED) this.setTime(Cell.LoadDone, loadDone);
    this.code.interpret(site, cycles);
  }

  saveBranch(): void {
    this.code.beginWrite().get(Local.Branch).write(this.layout.cell(Cell.Branch));
  }

  setTime(cell: Cell, cycles: number): void {
    this.code.beginWrite().budget();
    this.code.with(Op.Add, 0 - cycles).write(this.layout.cell(cell));
  }
}
