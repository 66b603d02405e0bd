import { Reg } from './registers';

/** A handler that faults again and again never comes back from any depth. */
const MAX_DEPTH = 0xff;

/** What the CPU is in a handler for. It plays no part in what the CPU does. */
export class Handling {
  /** Until interrupts are on again, and no other is waiting. */
  inInterrupt = false;
  /** Exceptions that have not been returned from, counting from a fault: one that is no interrupt or system call. */
  depth = 0;
  /** Whether the program has set SR since, as one does that jumps out of its handler and goes on. */
  isReleased = false;
  /** How many of those faults there have been, and how the CPU stood at the last. */
  faults = 0;
  cause = 0;
  epc = 0;
  badVaddr = 0;
  readonly registers = new Int32Array(Reg.Ra + 1);

  get inHandler(): boolean {
    return this.inInterrupt || this.inFault;
  }

  get inFault(): boolean {
    return this.depth > 0 && !this.isReleased;
  }

  /** An exception that is no fault, or any that comes while a fault is being handled. */
  enter(isInterrupt: boolean): void {
    if (isInterrupt) this.inInterrupt = true;
    if (this.depth > 0) this.depth = Math.min(this.depth + 1, MAX_DEPTH);
  }

  enterFault(cause: number, epc: number, badVaddr: number, r: Int32Array): void {
    if (this.inFault) return this.enter(false);
    this.depth = 1;
    this.isReleased = false;
    this.faults = (this.faults + 1) | 0;
    this.cause = cause;
    this.epc = epc;
    this.badVaddr = badVaddr;
    for (let register = 0; register <= Reg.Ra; register++) this.registers[register] = r[register];
  }

  leave(): void {
    if (this.depth > 0) this.depth--;
  }

  leaveAll(): void {
    this.inInterrupt = false;
    this.depth = 0;
  }
}
