import { Mark } from '../../cores/probes/shadow';
import type { Extent, Suspicion } from '../../cores/sanitizer/suspicion';
import { InputError } from '../base/errors';
import type { StackFrame } from '../base/records';
import { codeReader } from '../consoles/cpu';
import type { AllocatorNames, Sanitizing } from '../session/sanitizing';
import type { Session } from '../session/session';
import { cached } from '../symbols/lazy';
import { isUsers } from '../symbols/sources';
import { backtrace } from '../symbols/unwind/backtrace';
import { isHarmless } from './harmless';
import { type Deed, Heap } from './heap';
import { HeapCalls } from './heap-calls';
import { type Subject, subjectOf } from './subject';
import { type Verdict, Verdicts } from './verdicts';
import { framesOf } from './wording';

/** With a stack, if that is not simply the program's. */
interface Finding extends Verdict {
  readonly stack?: readonly StackFrame[];
}

/** The harness's half of the sanitizer, for one session. */
export class Sanitizer implements Sanitizing {
  readonly heap: Heap;
  private readonly calls: HeapCalls;
  private readonly verdicts: Verdicts;
  /** False once it is clear that not all of an allocator's calls can be seen. */
  private knowsHeap: boolean;
  /** Those of one frame. A loop comes to the same one over and over, and each is slow to reach. */
  private readonly recent = new Map<string, Finding | undefined>();
  private recentFrame = 0;

  private constructor(
    private readonly session: Session,
    private readonly subject: Subject,
    parent?: Sanitizer,
  ) {
    const { program } = session;
    this.heap = parent?.heap.clone() ?? new Heap(program.core.probes.shadow, subject.globals);
    this.calls = new HeapCalls(program, this.heap, (pointer, deed) => this.badFree(pointer, deed), parent?.calls);
    this.verdicts = new Verdicts(program, subject.globals, this.heap);
    this.knowsHeap = parent?.knowsHeap ?? true;
    session.breakAt(subject.breakpoints, (pc) => this.enter(pc));
    session.on('breakpoint', (pc) => this.calls.arrive(pc));
    // With no `main`, the start-up code is taken to be over after a frame.
    if (subject.main === undefined) session.on('frame', () => this.checkBounds(true));
  }

  /** Before the session first runs. */
  static start(session: Session, own: AllocatorNames | undefined): Sanitizer {
    const { program } = session;
    const subject = subjectOf(program, own);
    const { sanitizer, shadow } = session.change().probes;
    sanitizer.start();
    sanitizer.objects.define(subject.globals.spans);
    for (const { start, size } of subject.ram.ranges) shadow.mark(start | 0, size, Mark.Unset, 0);
    for (const { address, bytes } of subject.ram.loaded(program.recipe)) {
      shadow.mark(address | 0, bytes.length, 0, Mark.Unset);
    }
    return new Sanitizer(session, subject);
  }

  cloneFor(session: Session): Sanitizer {
    return new Sanitizer(session, this.subject, this);
  }

  extentAt(address: number): Extent | undefined {
    return this.verdicts.dynamicAt(address);
  }

  suspect(suspicion: Suspicion, pc: number): boolean {
    const { program, settings } = this.session;
    if (!settings.sanitize) return false;
    const { recent } = this;
    const { frame, cpu } = program.core;
    if (frame !== this.recentFrame) recent.clear();
    this.recentFrame = frame;
    const link = cpu.get(program.platform.cpu.returnAddress);
    const key = [suspicion.kind, pc, link, suspicion.kind === 'stray' && suspicion.origin].join();
    const finding = cached(recent, key, () => this.judge(suspicion, pc));
    if (finding) this.report(finding, suspicion.address, pc);
    return finding !== undefined;
  }

  private judge(suspicion: Suspicion, pc: number): Finding | undefined {
    const { program } = this.session;
    const { core, symbols } = program;
    const verdict = this.verdicts.on(suspicion, pc);
    if (!verdict) return undefined;
    const stack = backtrace(core, symbols);
    // The compiler may have inlined an allocator.
    if (
      suspicion.kind === 'trespass' &&
      stack.some((frame) => this.subject.allocators.includes(frame.function ?? ''))
    ) {
      this.giveUpHeap();
      return undefined;
    }
    if (isHarmless(verdict.kind, stack)) return undefined;
    const author = pc === core.cpu.pc ? this.subject.ram.authorOf?.(codeReader(core), pc) : undefined;
    if (author === undefined || !isUsers(stack[0])) return verdict;
    return { ...verdict, stack: [...framesOf(program, [author]), ...stack.filter(({ address }) => address !== pc)] };
  }

  private report({ kind, message, stack }: Finding, address: number, pc: number): void {
    const { monitor, program } = this.session;
    const { frame, cycles } = program.core;
    const placed = stack && {
      kind,
      message,
      address,
      pc,
      times: 1,
      frame: frame + 1,
      cycle: cycles,
      stack: () => stack,
    };
    monitor.fault(kind, message, address, pc, placed);
  }

  private enter(pc: number): void {
    const { subject } = this;
    const { cpu, probes } = this.session.program.core;
    const { kernelHeap } = subject.ram;
    const isVector = kernelHeap?.vectors.includes(pc);
    if (!isVector && !this.verdicts.isLinkedCode(pc)) return;
    if (pc === subject.entry) {
      this.calls.abandon();
      this.heap.reset();
      this.checkBounds(false);
    }
    if (pc === subject.main) {
      probes.shadow.beginStack(cpu.get(this.session.program.platform.cpu.stackPointer) | 0);
      this.checkBounds(true);
    }
    const routine = isVector ? kernelHeap?.routines[cpu.get(kernelHeap.register)] : subject.allocators.routines.get(pc);
    try {
      if (routine && this.knowsHeap) this.calls.enter(routine);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.giveUpHeap();
    }
  }

  private giveUpHeap(): void {
    this.knowsHeap = false;
    this.calls.abandon();
    this.heap.reset();
  }

  private checkBounds(isOn: boolean): void {
    const { probes } = this.session.program.core;
    const isWanted = isOn && this.session.settings.sanitize === true && this.subject.globals.spans.length > 0;
    if (probes.sanitizer.followsPointers === isWanted) return;
    probes.sanitizer.checkBounds(isWanted);
    probes.changed();
  }

  private badFree(pointer: number, { calls }: Deed): void {
    const { program, settings } = this.session;
    if (!settings.sanitize) return;
    if (this.subject.allocators.isInlined()) return this.giveUpHeap();
    const places = calls.length > 0 ? calls : [program.core.cpu.pc];
    const message = this.verdicts.wording.badFree(pointer);
    this.report({ kind: 'bad-free', message, stack: framesOf(program, places) }, pointer, places[0]);
  }
}
