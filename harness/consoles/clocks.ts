/** What a program can watch to tell the time, and what shows that it has taken a step. */
import { type Field, fieldMask } from '../../cores/registers';

export type Clock = 'display' | 'timer';

/** The bits of a register that follow each clock, and those that say that a device has finished its work. */
export type ClockBits = Partial<Record<Clock | 'device', number>>;

export interface Clocks {
  /** The address of a register without its mirror bits; undefined for memory. */
  register(address: number): number | undefined;
  readonly bits: ReadonlyMap<number, ClockBits>;
  /** Whether a variable that any interrupt sets is a clock, or only one that the vertical blank's sets. */
  readonly anyInterrupt: boolean;
  /** Whether only a game that is going on makes this access, and no SDK's housekeeping: it takes input, or draws. */
  showsLife(address: number, isWrite: boolean): boolean;
  /** Whether a store there sets what the picture looks like. */
  isOutput(address: number): boolean;
}

export const ALL = -1;
export const mask = (...fields: Field[]): number => fields.reduce<number>((bits, field) => bits | fieldMask(field), 0);

/** The clock that a change in these bits of a register shows, if it shows one. */
export function clockOf({ display = 0, timer = 0, device = 0 }: ClockBits, changed: number): Clock | undefined {
  return changed & device ? undefined : changed & display ? 'display' : changed & timer ? 'timer' : undefined;
}
