/** Follows the calls of a program's allocators, from their entries to their returns. */
import { UNMARKABLE } from '../../cores/probes/board';
import { Mark } from '../../cores/probes/shadow';
import type { HeapRoutine } from '../consoles/ram';
import type { Program } from '../session/program';
import { callsTo, programRegisters } from '../symbols/unwind/backtrace';
import type { Deed, Heap } from './heap';

interface Call {
  readonly routine: HeapRoutine;
  /** The block that it was given, or 0; and the size that it was asked for. */
  readonly pointer: number;
  readonly size: number | undefined;
  readonly returnAddress: number;
  readonly stackPointer: number;
  readonly deed: Deed;
}

export class HeapCalls {
  /** The outermost that is under way. */
  private call: Call | undefined;

  constructor(
    private readonly program: Program,
    private readonly heap: Heap,
    private readonly onBadFree: (pointer: number, deed: Deed) => void,
    parent?: HeapCalls,
  ) {
    this.call = parent?.call;
  }

  /** At the first instruction of a routine. */
  enter(routine: HeapRoutine): void {
    const { program, heap } = this;
    const { core, symbols } = program;
    const abi = program.platform.cpu;
    const stackPointer = core.cpu.get(abi.stackPointer);
    // A call that was left by `longjmp` is further down the stack than the next one.
    if (this.call && stackPointer <= this.call.stackPointer) return;
    const argument = (index: number): number =>
      routine.argumentIn?.(core, index) ?? core.cpu.get(abi.firstArgument + index);
    const pointer = routine.pointer === undefined ? 0 : argument(routine.pointer);
    const size = routine.fixedSize ?? routine.size?.reduce((product, index) => product * argument(index), 1);
    const link = core.cpu.get(abi.returnAddress);
    const registers = programRegisters(core, symbols);
    const pc = registers[abi.programCounter];
    const callers = callsTo(core, symbols, registers, pc).map(({ address }) => address);
    // In the kernel, the program's place is the call already.
    const deed = { frame: core.frame + 1, calls: pc === core.cpu.pc ? callers : [pc, ...callers] };
    this.call = { routine, pointer, size, returnAddress: link - (link % 2), stackPointer, deed };
    program.alwaysBreakAt(this.call.returnAddress);
    core.probes.sanitizer.mute(true);

    if (routine.resets) heap.reset(argument(0), argument(0) + argument(1));
    const block = heap.at(pointer);
    if (pointer !== 0 && (block?.start !== pointer || block.freed) && !heap.isArena(pointer))
      this.onBadFree(pointer, deed);
  }

  /** At any breakpoint. */
  arrive(pc: number): void {
    const { call, heap } = this;
    const { core, platform } = this.program;
    if (pc !== call?.returnAddress || core.cpu.get(platform.cpu.stackPointer) < call.stackPointer) return;
    this.abandon();
    const { routine, pointer, size, deed } = call;
    const { shadow } = core.probes;
    const start = size === undefined ? 0 : core.cpu.get(platform.cpu.firstResult);
    const found = heap.at(pointer);
    const old = found?.start === pointer && !found.freed ? found : undefined;
    if (old && (start !== 0 || !size)) heap.free(old, deed);

    const first = shadow.offsetOf(start);
    if (size === undefined || start === 0 || first === UNMARKABLE || first + size > shadow.marks.length) return;
    // That is reported as the heap meets the stack.
    if (start <= call.stackPointer && start + size > call.stackPointer) return;
    const kept = old ? Math.min(old.end - old.start, size) : 0;
    const from = shadow.offsetOf(pointer);
    const unset = shadow.marks.slice(from, from + kept).map((marks) => marks & Mark.Unset);
    heap.add({ start, end: start + size, made: deed }, routine.zeroes ? Infinity : start + kept);
    unset.forEach((mark, index) => (shadow.marks[first + index] |= mark));
  }

  abandon(): void {
    this.call = undefined;
    this.program.core.probes.sanitizer.mute(false);
  }
}
