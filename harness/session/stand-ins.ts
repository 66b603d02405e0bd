/** Mocks, and what they answered. A replay has only the answers, so it never calls a test's own function. */
import type { Store } from '../base/memory';
import type { Session } from './session';

export interface Mock {
  readonly name: string;
  readonly addresses: readonly number[];
  /** At a function's first instruction: what puts its result in place, or undefined to let it run. */
  answer(session: Session, address: number): readonly Store[] | undefined;
  /** For a fork, which goes its own way. */
  copy(): Mock;
}

/** What a mock did. The journal has it before the frame or the call in which that happened. */
export interface Answer {
  readonly kind: 'answer';
  readonly cycle: number;
  readonly stores: readonly Store[];
  /** False if the real function ran after all. */
  readonly returns: boolean;
}

export class StandIns {
  mocks: readonly Mock[] = [];
  /** While a test's function is at work: what it has written so far. */
  written: Store[] | undefined;
  /** The functions that have ever had a mock. A replay has the same. */
  readonly watched = new Set<number>();
  private readonly due: Answer[];
  /** The mocked function at whose first instruction the core has stopped. */
  private stoppedAt: number | undefined;
  private failure: { readonly error: unknown } | undefined;

  constructor(
    private readonly session: Session,
    parent?: StandIns,
  ) {
    this.due = parent?.due.slice() ?? [];
    this.stoppedAt = parent?.stoppedAt;
    if (parent) this.watch([...parent.watched]);
  }

  /** A mock is asked outside of the core, where it is free to throw and to look at any machine. */
  watch(addresses: readonly number[]): void {
    const fresh = addresses.filter((address) => !this.watched.has(address));
    for (const address of fresh) this.watched.add(address);
    this.session.breakAt(fresh, (pc) => {
      this.stoppedAt = pc;
      this.session.core.stop();
    });
  }

  /** The newest for an address is the one that answers. */
  add(mock: Mock): void {
    this.mocks = [...this.mocks, mock];
  }

  remove(mock: Mock): void {
    this.mocks = this.mocks.filter((other) => other !== mock);
  }

  expect(answer: Answer): void {
    this.due.push(answer);
  }

  /** Before the core goes on. */
  resume(): void {
    const { session, due } = this;
    const { cpu, cycles } = session.core;
    if (this.stoppedAt !== cpu.pc) return;
    this.stoppedAt = undefined;
    const answer = due[0]?.cycle === cycles ? due.shift() : this.ask(cpu.pc, cycles);
    if (!answer) return;
    session.store(answer.stores);
    if (answer.returns) cpu.jump(cpu.get(session.program.platform.cpu.returnAddress));
  }

  /** Throws what a mock threw, now that the frame or the call is over and the journal is true. */
  settle(): void {
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure.error;
  }

  private ask(pc: number, cycle: number): Answer | undefined {
    const { session } = this;
    const linked = session.program.symbols?.code.linked(pc) ?? pc;
    const mock = this.mocks.findLast(({ addresses }) => addresses.includes(linked));
    const written = (this.written = []);
    let result: readonly Store[] | undefined;
    try {
      result = mock?.answer(session, linked);
    } catch (error) {
      this.failure ??= { error };
    }
    this.written = undefined;
    if (!result && written.length === 0) return undefined;
    const answer: Answer = { kind: 'answer', cycle, stores: [...written, ...(result ?? [])], returns: Boolean(result) };
    session.journal.addBeforeLast(answer);
    return answer;
  }
}
