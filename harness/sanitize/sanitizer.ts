import { Mark } from '../../cores/probes/shadow';
import type { Extent, Suspicion } from '../../cores/sanitizer/suspicion';
import type { AllocatorNames, Sanitizing } from '../session/sanitizing';
import type { Session } from '../session/session';
import { backtrace } from '../symbols/unwind/backtrace';
import { Heap } from './heap';
import { HeapCalls } from './heap-calls';
import { type Subject, subjectOf } from './subject';
import { type Verdict, Verdicts } from './verdicts';

/** The harness's half of the sanitizer, for one session. */
export class Sanitizer implements Sanitizing {
  readonly heap: Heap;
  private readonly calls: HeapCalls;
  private readonly verdicts: Verdicts;
  /** False once an allocator has been seen to run where no breakpoint is, so that its blocks are not all known. */
  private knowsHeap: boolean;
  /** The last that was reported. A loop makes the same one over and over, and wording it is slow. */
  private last: { readonly key: string; readonly verdict: Verdict } | undefined;

  private constructor(
    private readonly session: Session,
    private readonly subject: Subject,
    parent?: Sanitizer,
  ) {
    const { program } = session;
    this.heap = parent?.heap.clone() ?? new Heap(program.core.probes.shadow, subject.globals);
    this.calls = new HeapCalls(program, this.heap, (pointer) => this.badFree(pointer), parent?.calls);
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
    const link = program.core.cpu.get(program.platform.cpu.returnAddress);
    const key = [suspicion.kind, pc, link, suspicion.kind === 'stray' && suspicion.origin].join();
    const isRepeat = this.last?.key === key;
    if (!isRepeat && suspicion.kind === 'trespass' && !this.trustsHeap()) return false;
    const verdict = isRepeat ? this.last?.verdict : this.verdicts.on(suspicion, pc);
    if (!verdict) return false;
    this.last = { key, verdict };
    this.session.monitor.fault(verdict.kind, verdict.message, suspicion.address, pc);
    return true;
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
    if (routine && this.knowsHeap) this.calls.enter(routine);
  }

  private checkBounds(isOn: boolean): void {
    const { probes } = this.session.program.core;
    const isWanted = isOn && this.session.settings.sanitize === true && this.subject.globals.spans.length > 0;
    if (probes.sanitizer.followsPointers === isWanted) return;
    probes.sanitizer.checkBounds(isWanted);
    probes.changed();
  }

  private badFree(pointer: number): void {
    const { program, settings, monitor } = this.session;
    if (!settings.sanitize) return;
    monitor.fault('bad-free', this.verdicts.wording.badFree(pointer), pointer, program.core.cpu.pc);
  }

  /** The compiler may have inlined an allocator. */
  private trustsHeap(): boolean {
    const { core, symbols } = this.session.program;
    if (backtrace(core, symbols).some((frame) => frame.function && this.subject.allocators.includes(frame.function))) {
      this.knowsHeap = false;
      this.heap.reset();
    }
    return this.knowsHeap;
  }
}
