import { Stop } from '../../cores/core';
import type { Panic } from '../base/records';
import type { Session } from './session';
import { claims } from './registry';
import { CallFrame, type Word } from './call-frame';
import { type Whereabouts, whereaboutsOf } from './whereabouts';

export interface Call {
  /** A function's address, or a few instructions to run from the stack to their end. */
  readonly target: number | { readonly code: Uint8Array; readonly thumb: boolean };
  readonly words: readonly Word[];
  readonly maxCycles: number;
  readonly interrupts: boolean;
}

export interface Outcome {
  readonly end: 'reached' | 'panic' | 'exit' | 'budget';
  readonly cycles: number;
  /** Where the CPU was at the end. */
  readonly pc: number;
  /** Once the budget is spent. */
  readonly whereabouts?: Whereabouts;
  readonly panic?: Panic;
  /** The four registers from the first result register on. */
  readonly results?: readonly number[];
  /** What the buffers among the arguments hold afterwards. */
  readonly buffers?: readonly Uint8Array[];
  /** The words that were passed: for a buffer, its address. */
  readonly passed?: readonly number[];
}

/** Runs until the instruction at `address` is next. */
export function runTo(session: Session, address: number, maxCycles: number): Outcome {
  const { core, monitor } = session;
  const start = core.cycles;
  const knownPanics = monitor.panics.length;
  let reached = false;
  const arrive = (pc: number): void => {
    if (pc !== address) return;
    reached = true;
    core.stop();
  };
  const undo =
    address === core.cpu.callReturnAddress ? session.on('breakpoint', arrive) : session.breakAt([address], arrive);
  try {
    for (;;) {
      const stop = session.advance(start + maxCycles);
      const panic: Panic | undefined = monitor.panics[knownPanics];
      const failure = panic ? 'panic' : session.exitCode !== undefined ? 'exit' : undefined;
      const end = failure ?? (reached ? 'reached' : stop === Stop.Limit ? 'budget' : undefined);
      const whereabouts = end === 'budget' ? whereaboutsOf(session) : undefined;
      if (end) return { end, panic, cycles: core.cycles - start, pc: core.cpu.pc, whereabouts };
    }
  } finally {
    undo();
  }
}

const START_UP_SECONDS = 10;

/** Start-up code sets up the variables and the stack that functions rely on. */
export function runStartUp(session: Session): Outcome | undefined {
  const main = session.program.symbols?.find('main');
  if (!main) return session.perform({ kind: 'run', frames: 1 });
  const maxCycles = START_UP_SECONDS * session.core.spec.cyclesPerSecond;
  return session.perform({ kind: 'run-to', address: main.address - (main.address % 2), maxCycles });
}

/** Time passes and memory keeps what the call did to it; the CPU goes back to what it was doing. */
export function makeCall(session: Session, { target, words, maxCycles, interrupts }: Call): Outcome {
  const core = session.change();
  const { cpu } = core;
  const abi = session.program.platform.cpu;
  const knownPanics = session.monitor.panics.length;
  const context = cpu.enterCall(interrupts);
  const frame = new CallFrame(core, abi);
  const inline = typeof target !== 'number';
  const entry = inline ? frame.place(target.code) : target;
  const passed = frame.pass(words);
  cpu.jump(inline && target.thumb ? entry + 1 : entry);

  const { end, cycles, pc, panic, whereabouts } = runTo(
    session,
    inline ? entry + target.code.length : cpu.callReturnAddress,
    maxCycles,
  );

  const results = [0, 1, 2, 3].map((i) => cpu.get(abi.firstResult + i) | 0);
  const buffers = frame.release().slice(inline ? 1 : 0);
  cpu.leaveCall(context);
  // The caller is told of the panic, and the program itself never saw it.
  if (panic) session.monitor.forgetPanics(knownPanics);
  if (end === 'exit' && session.monitor.exit) claims.set(session.monitor.exit, true);
  return { end, cycles, pc, panic, whereabouts, results, buffers, passed };
}
