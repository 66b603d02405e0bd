import type { FrameRule } from './architecture';

/** A function's stack frame, as its instructions are read in the order of their addresses. */
export class FrameScan {
  private size = 0;
  private saved = new Map<number, number>();
  /** The frame as it was before an epilogue began. Code that follows the epilogue still has that one. */
  private body: { size: number; saved: Map<number, number> } | undefined;

  constructor(private readonly stackPointer: number) {}

  get rule(): FrameRule {
    return { base: this.stackPointer, size: this.size, saved: this.saved };
  }

  /** Adds to the stack pointer. */
  move(bytes: number): void {
    if (bytes > 0) this.body ??= { size: this.size, saved: new Map(this.saved) };
    this.size -= bytes;
    for (const [register, offset] of this.saved) if (offset < -this.size) this.saved.delete(register);
  }

  /** `offset` is from the stack pointer. Only a register's first store holds the caller's value. */
  save(register: number, offset: number): void {
    if (!this.saved.has(register)) this.saved.set(register, offset - this.size);
  }

  /** After an instruction that never falls through. */
  leave(): void {
    if (this.body) ({ size: this.size, saved: this.saved } = this.body);
    this.body = undefined;
  }
}
