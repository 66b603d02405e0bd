import type { Irq } from '../board';
import type { Context } from './context';
import type { AnyRoutine } from './routine';

const I_STAT = 0x1f801070;
const I_MASK = 0x1f801074;
const ALL_INTERRUPTS = 0x7ff;

/** The bits of SR that let the interrupt controller through: now, and as saved by an exception. */
const SR_INTERRUPTS = 0x401;
export const SR_SAVED_INTERRUPTS = 0x404;

/** A bit for each interrupt that is both raised and unmasked. */
export const pendingInterrupts = (k: Context): number => k.memory.word(I_STAT) & k.memory.word(I_MASK);
export const isPending = (k: Context, irq: Irq): boolean => (pendingInterrupts(k) & (1 << irq)) !== 0;
export const acknowledge = (k: Context, irq: Irq): void => k.memory.setWord(I_STAT, ~(1 << irq));
export const unmask = (k: Context, bits: number): void => k.memory.setWord(I_MASK, k.memory.word(I_MASK) | bits);
export const mask = (k: Context, bits: number): void => k.memory.setWord(I_MASK, k.memory.word(I_MASK) & ~bits);

/** Several calls end with this, whatever they found, and programs rely on it. */
export function exitCriticalSection(k: Context): void {
  k.board.r3000.cop0.sr |= SR_INTERRUPTS;
}

/** For a routine that only an interrupt handler can release. */
export function waitForInterrupt(k: Context, routine: AnyRoutine, name: string): undefined {
  const enabled =
    (k.board.r3000.cop0.sr & SR_INTERRUPTS) === SR_INTERRUPTS && (k.memory.word(I_MASK) & ALL_INTERRUPTS) !== 0;
  return enabled ? k.retry(routine) : k.crash('deadlock', `${name} waits for an interrupt, but none is enabled`);
}
