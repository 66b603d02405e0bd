/** Every change of a value, found by running it all again with the memory that it is read from watched. */
import { isDeepStrictEqual } from 'node:util';
import { type Core, Writer } from '../../cores/core';
import { UNMARKABLE } from '../../cores/probes/board';
import type { Undo } from '../base/emitter';
import { InputError } from '../base/errors';
import { grouped } from '../base/format';
import type { StackFrame } from '../base/records';
import { requireSymbols } from '../session/places';
import type { Session } from '../session/session';
import { cached } from '../symbols/lazy';
import type { Span } from '../symbols/spans';
import type { Symbols } from '../symbols/symbols';
import { backtrace } from '../symbols/unwind/backtrace';
import type { Tracker } from '../symbols/variables/tracker';
import { WRITERS } from '../trace/register-write';
import type { Change } from './types';

const MAX_CHANGES = 1_000_000;
/** Each keeps a machine alive, so that asking again costs only the frames since. */
const MAX_KEPT = 8;

const kept = new WeakMap<Session, Map<string, () => Change[]>>();

export function historyOf(session: Session, path: string): Change[] {
  const symbols = requireSymbols(session.program, path);
  const tracker = symbols.variables().trackerOf(session, path);
  const histories = cached(kept, session, () => new Map<string, () => Change[]>());
  if (histories.size > MAX_KEPT) histories.clear();
  const changes = cached(histories, tracker.key, () => {
    let recorder: Recorder;
    const catchUp = session.follow((again) => (recorder = new Recorder(again, symbols, tracker)));
    return () => (catchUp(), recorder.changes);
  })();
  if (changes.length <= MAX_CHANGES) return changes.slice();
  throw new InputError(`${path} has changed more than ${grouped(MAX_CHANGES)} times, which is the limit of a history`);
}

class Recorder {
  changes: Change[] = [];
  private value: unknown;
  private spans: readonly Span[] = [];
  private undo: Undo[] = [];

  constructor(
    private readonly session: Session,
    private readonly symbols: Symbols,
    private readonly tracker: Tracker,
  ) {
    this.value = this.read();
    session.on('poke', () => this.check('test', () => []));
    const { local } = tracker;
    const { stackPointer } = session.program.platform.cpu;
    // Until its function was entered, a local's place on the stack was another's.
    session.breakAt(local?.entries ?? [], () => {
      if (local && session.core.cpu.get(stackPointer) > local.address) this.changes = [];
    });
  }

  private check(by: Change['by'], stackOf: () => StackFrame[]): void {
    const { value: from, changes } = this;
    const to = (this.value = this.read());
    if (isDeepStrictEqual(from, to) || changes.length > MAX_CHANGES) return;
    const stack = stackOf();
    const source = this.symbols.blamedLine(stack);
    changes.push({ frame: this.session.core.frame + 1, from, to, by, ...(source && { source }), backtrace: stack });
  }

  /** A pointer or a length on the way may have changed, and so what must be watched. */
  private read(): unknown {
    const { session, symbols } = this;
    const { core } = session;
    const { value, spans } = this.tracker.read(core);
    if (isDeepStrictEqual(spans, this.spans)) return value;
    for (const undo of this.undo) undo();
    this.spans = spans;
    this.undo = spans
      .filter(({ start }) => core.probes.shadow.offsetOf(start | 0) !== UNMARKABLE)
      .map(({ start, end }) =>
        session.probing.watch({ address: start, size: end - start, writes: true }, ({ by, pc }) =>
          this.check(WRITERS[by], () => stackAt(core, symbols, by, pc >>> 0)),
        ),
      );
    return value;
  }
}

/** DMA may come long after the instruction that started it, when the stack is no longer that one's. */
function stackAt(core: Core, symbols: Symbols, by: Writer, pc: number): StackFrame[] {
  const isCurrent = by !== Writer.Dma || symbols.functionAt(pc) === symbols.functionAt(core.cpu.pc);
  return isCurrent ? backtrace(core, symbols, pc) : symbols.framesAt(pc);
}
