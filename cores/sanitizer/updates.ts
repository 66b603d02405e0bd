/** Tells an update from a plain store, by the code that leads up to it. */
import type { SanitizerBoard } from './board';
import { ARGUMENT_REGISTERS, type InstructionSet, Kind, sizeAt, Slot } from './operation';

const MAX_DISTANCE = 48;
/** The instructions on each side that are searched for a branch into the update. */
const SURROUNDINGS = 128;

/** A value as a sum of something unknown and a number, with the addresses of the loads that it depends on. */
interface Term {
  readonly name: string;
  readonly offset: number;
  readonly loads: readonly string[];
}

const known = (offset: number): Term => ({ name: '', offset, loads: [] });
const keyOf = ({ name, offset }: Term): string => `${name}+${offset}`;

/** Straight-line code, run on names in place of values. */
class Reading {
  /** By address: the last load from it. */
  readonly readers = new Map<string, number>();
  lastBranch = -Infinity;
  private readonly registers = new Map<number, Term>();
  private readonly locals = new Map<string, Term>();

  constructor(
    private readonly board: SanitizerBoard,
    private readonly set: InstructionSet,
  ) {}

  termIn(register: number): Term {
    if (register === Slot.None) return known(0);
    return this.registers.get(register) ?? { name: `r${register}`, offset: 0, loads: [] };
  }

  /** The operands combined: for a transfer, its address. */
  result(): Term {
    const op = this.set.operation;
    const left = this.termIn(op.left);
    const right = op.right === Slot.None ? known(op.constant) : this.termIn(op.right);
    const loads = [...left.loads, ...right.loads];
    const isSum = op.isPlain && !op.isReversed && (op.isTransfer || op.kind <= Kind.Add);
    if (isSum) return { name: left.name + right.name, offset: (left.offset + right.offset) | 0, loads };
    return { name: `(${keyOf(left)} ${op.kind} ${keyOf(right)} ${op.amount})`, offset: 0, loads };
  }

  step(place: number): void {
    const { set, registers, locals } = this;
    const op = set.operation;
    const result = this.result();
    const key = keyOf(result);
    const fresh = (register: number): unknown => registers.set(register, { ...known(0), name: `${place}:${register}` });
    if (op.kind >= Kind.Branch) this.lastBranch = place;
    if (op.isCall) for (let i = 0; i < ARGUMENT_REGISTERS; i++) fresh(set.firstArgument + i);
    if (op.list !== 0) {
      for (let register = 0; op.kind === Kind.Load && op.list >> register; register++) {
        if (op.list & (1 << register)) fresh(register);
      }
    } else if (op.kind === Kind.Store) {
      if (set.framePointers & (1 << op.left)) locals.set(key, this.termIn(op.target));
    } else if (op.kind === Kind.Load) {
      this.readers.set(key, place);
      const local = locals.get(key);
      registers.set(op.target, { name: `[${key}]`, offset: 0, ...local, loads: [key, ...(local?.loads ?? [])] });
    } else if (op.kind === Kind.Literal) registers.set(op.target, known(this.board.peekWord(op.constant & ~3)));
    else if (op.kind === Kind.Opaque || op.kind >= Kind.Branch) fresh(op.target);
    else for (const register of [op.target, op.second]) registers.set(register, result);
    if (op.writesBack) fresh(op.left);
  }
}

/**
 * The load whose bytes the store at `store` overwrites, if the stored value depends on it or nothing was decided in
 * between. So `count++` and `taken = queued, queued = 0` are updates, and `while (!ready); ready = 0` is none.
 */
export function readerBefore(board: SanitizerBoard, set: InstructionSet, store: number): number | undefined {
  const op = set.operation;
  const size = sizeAt(store);
  const decode = (place: number): void => set.decodeWord(board.peekWord(place & ~3), place);
  let reading = new Reading(board, set);
  for (let place = store - MAX_DISTANCE * size; place < store; place += size) {
    decode(place);
    const leaves = (op.kind === Kind.Jump || op.list >> set.programCounter === 1) && !op.isCall && op.flagsRead === 0;
    if (leaves && place + set.delay < store) reading = new Reading(board, set);
    else reading.step(place);
  }
  decode(store);
  const address = keyOf(reading.result());
  const reader = reading.readers.get(address);
  if (reader === undefined) return undefined;
  const isDecided = reading.lastBranch > reader && reading.lastBranch + set.delay < store;
  if (isDecided && !reading.termIn(op.target).loads.includes(address)) return undefined;

  // The store may have been reached by a way that has no such load.
  const isInside = (place: number): boolean => place > reader && place <= store;
  for (let place = reader - SURROUNDINGS * size; place < store + SURROUNDINGS * size; place += size) {
    decode(place);
    const isBranch = op.kind >= Kind.Branch && op.kind < Kind.Jump && !op.isCall;
    if (isBranch && !isInside(place) && isInside(op.destination)) return undefined;
  }
  return reader & ~1;
}
