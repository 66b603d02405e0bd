import type { Core, CrashKind } from '../../cores/core';
import type { Sandbox } from './sandbox';
import { MAX_PANICS, type Panic, type StackFrame } from '../base/records';
import { inPlaceOf } from './forms';
import { architectureOf } from '../consoles/cpu';
import { isUsers } from '../symbols/sources';
import type { Symbols } from '../symbols/symbols';
import { backtrace, programRegisters } from '../symbols/unwind/backtrace';
import { agree, type Evidence } from './evidence';
import { exceptionStack } from './exception';
import { Guest } from './guest';
import type { Past } from '../faults/past';
import { isCutShort, lookBack } from './hindsight';
import { type Hook, hooksOf, mayHideRustPanics } from './hooks';
import { unmerge } from './merged';
import type { Printout } from './printed';
import { type Findings, report } from './report';
import { panicInArguments, panicOnStack, type RustPanic } from './rust/find';
import { render } from './rust/render';

export interface Surroundings {
  readonly core: Core;
  readonly symbols: Symbols | undefined;
  readonly sandbox: Sandbox;
}

interface Hit {
  readonly pc: number;
  readonly caller: number;
  readonly stackPointer: number;
}

/** One panic shows itself several times: as calls, as log records, as a hang. This is the latest one. */
interface Episode extends Findings {
  /** In the list of panics. */
  readonly index: number;
  readonly previous: Episode | undefined;
  readonly cycle: number;
  readonly lastFrame: number;
  /** The hooks that it has passed. */
  readonly hits?: readonly Hit[];
  readonly printoutId?: number;
  /** Where its `Location` lies, if it was found on the stack. */
  readonly location?: number;
  /** Whether its stack has been held against the path that ran. */
  readonly isRetraced?: boolean;
}

/** Each is a replay, which a test that provokes panics by the thousand cannot afford. */
const MAX_LOOKS_BACK = 16;
const REGISTER_ARGUMENTS = 4;

/** Turns the signs of panics into a list with one entry for each. All its fields are replaced, never changed. */
export class PanicDetector {
  panics: readonly Panic[] = [];
  private episode: Episode | undefined;
  /** Set while the core is on its way to stop at Rust's `panic_fmt`. */
  private atFunnel: { readonly found: RustPanic | undefined } | undefined;
  /** The same, on its way into the BIOS's reset. */
  private isRestarting = false;
  private looksBack = 0;
  private searchesStack: boolean | undefined;

  private readonly hooks: ReadonlyMap<number, Hook> | undefined;
  private readonly guest: Guest;

  constructor(private readonly surroundings: Surroundings) {
    const { core, symbols } = surroundings;
    this.hooks = symbols && hooksOf(symbols);
    this.guest = new Guest(core);
  }

  /** Whether the CPU has left the program's code, so that what it does now is no news. */
  get hasRunWild(): boolean {
    const kind = this.episode?.crashed?.kind;
    return kind === 'undefined-instruction' || kind === 'bad-jump';
  }

  clone(): PanicDetector {
    return Object.assign(new PanicDetector(this.surroundings), this);
  }

  /** Drops the panics from `index` on, as if the program had never had them. */
  forget(index: number): void {
    this.panics = this.panics.slice(0, index);
    this.atFunnel = undefined;
    while (this.episode && this.episode.index >= index) this.episode = this.episode.previous;
  }

  breakpoint(pc: number): void {
    const hook = this.hooks?.get(pc);
    if (!hook) return;
    const { core } = this.surroundings;
    const cpu = architectureOf(core);
    const caller = core.cpu.get(cpu.returnAddress);
    const stackPointer = core.cpu.get(cpu.stackPointer);
    const open = this.episode;
    const last = open?.hits?.at(-1);
    // A handler that is one endless loop hits its hook on every turn.
    if (last?.pc === pc && last.caller === caller && last.stackPointer === stackPointer) return;

    const words = argumentWords(this.guest);
    const read = hook.read?.(this.guest, words);
    // None of these functions returns, so one panic passes each only once, on its way down the stack.
    const goesOn = open?.hits
      ? open.hits.every((hit) => hit.pc !== pc && stackPointer <= hit.stackPointer)
      : this.isRecent(open) && hook.guess.kind === 'abort';
    const episode = open && goesOn && agree(read?.place, open.read?.place) ? open : this.begin({ guessed: hook.guess });
    this.update(episode, { hits: [...(episode.hits ?? []), { pc, caller, stackPointer }], read: episode.read ?? read });
    if (!hook.isRustFunnel || episode.read) return;
    this.atFunnel = { found: panicInArguments(this.guest, words) };
    core.stop();
  }

  /** A panic's handler may reset the console, and the end of the frame would then find nothing on the stack. */
  restart(): void {
    this.isRestarting = this.hidesPanics;
    if (this.isRestarting) this.surroundings.core.stop();
  }

  /** Outside the core, where the program can be called and replayed. */
  afterStop(past: Past): void {
    if (this.isRestarting) this.searchStack(this.surroundings.core.frame + 1);
    this.isRestarting = false;
    this.finishAtFunnel(past);
    this.retrace(past);
  }

  private retrace(past: Past): void {
    const { episode } = this;
    const { core, symbols } = this.surroundings;
    if (!episode || episode.isRetraced || !symbols || this.looksBack >= MAX_LOOKS_BACK) return;
    const stated = episode.read?.place ?? episode.printed?.place;
    const truth = unmerge(past, core, symbols, { ...episode, isCrash: episode.crashed !== undefined, stated });
    if (truth) this.looksBack++;
    const isLineInferred = episode.isLineInferred || truth?.isLineInferred;
    this.update(episode, { ...truth, isLineInferred, isRetraced: true }, episode.lastFrame);
  }

  private finishAtFunnel(past: Past): void {
    const { atFunnel, episode } = this;
    const { core, symbols } = this.surroundings;
    this.atFunnel = undefined;
    if (!atFunnel || !episode || !symbols) return;
    const read = atFunnel.found && this.evidenceOf(atFunnel.found);
    const { stack, cycle } = episode;
    const users = stack.find(isUsers);
    const isLacking = (!read?.place && users && !users.line) || isCutShort(core, symbols, stack);
    const mayLookBack = isLacking && this.looksBack++ < MAX_LOOKS_BACK;
    const hindsight = mayLookBack ? lookBack(past, core, symbols, stack[0].address, cycle) : undefined;
    this.update(episode, { read, ...hindsight });
  }

  /** Outside the core. Where symbols give no function to watch, looks whether a Rust handler is running. */
  endFrame(past: Past): void {
    this.afterStop(past);
    this.searchStack(this.surroundings.core.frame);
  }

  /** At the end of a frame: whether `endFrame` would find nothing to do. */
  get isCalm(): boolean {
    return !this.episode && this.panics.length === 0 && !this.findOnStack();
  }

  private get hidesPanics(): boolean {
    return (this.searchesStack ??= mayHideRustPanics(this.surroundings.symbols));
  }

  private findOnStack(): RustPanic | undefined {
    const { core, symbols } = this.surroundings;
    if (!core.mayBePanicking()) return undefined;
    const registers = programRegisters(core, symbols);
    const pc = registers[architectureOf(core).programCounter];
    // No hook sees into a program that this one has loaded.
    const isElsewhere = !this.episode?.hits && !symbols?.code.has(symbols.code.linked(pc));
    return this.hidesPanics || isElsewhere ? panicOnStack(this.guest, registers) : undefined;
  }

  private searchStack(frame: number): void {
    const found = this.findOnStack();
    const open = this.episode;
    if (!found || found.address === open?.location) return;
    const goesOn =
      open &&
      !open.read &&
      (open.printed ? agree(open.printed.place, found.place) : (open.guessed ?? open.crashed?.kind === 'deadlock'));
    const episode = goesOn ? open : this.begin({ frame });
    this.update(episode, { read: this.evidenceOf(found), location: found.address });
  }

  /** Again whenever the printout has grown. */
  printed({ id, evidence, frame }: Printout): void {
    const open = this.episode;
    const isHandlers = open && (open.guessed ?? open.read) && (!open.printed || !evidence.place || this.isRecent(open));
    const known = open?.read?.place ?? open?.printed?.place;
    // A handler may print its panic over and over.
    const isRepeat = known && evidence.place && this.isRecent(open);
    if (open?.printoutId === id) this.update(open, { printed: evidence });
    else if (!open || !(isHandlers || isRepeat) || !agree(known, evidence.place)) {
      this.update(this.begin({ frame }), { printed: evidence, printoutId: id });
    } else this.update(open, open.printed?.place ? {} : { printed: evidence, printoutId: id });
  }

  crash(kind: CrashKind, message: string, pc: number): void {
    const open = this.episode;
    // A program that has crashed may run wild, and what it does then is no news.
    if (open?.crashed) return;
    // These are how handlers end, however long they took.
    const isEnding = (kind === 'deadlock' || kind === 'abort') && (open?.guessed ?? open?.read ?? open?.printed?.place);
    if (isEnding || this.isRecent(open)) return;
    const { core, symbols } = this.surroundings;
    this.update(this.begin({ stack: backtrace(core, symbols, pc) }), { crashed: { kind, message } });
  }

  /** A fault under `strict`. The program goes on, so it is no part of any other panic. */
  fault(message: string, stack: readonly StackFrame[]): void {
    this.add({ frame: this.surroundings.core.frame + 1, stack, crashed: { kind: 'fault', message } });
  }

  /** A panic of which nothing more will be heard. */
  add(findings: Findings): Panic {
    const panic = report(findings, this.surroundings.symbols);
    if (this.panics.length < MAX_PANICS) this.panics = [...this.panics, panic];
    return panic;
  }

  private isRecent(episode: Episode | undefined): boolean {
    return episode !== undefined && this.surroundings.core.frame - episode.lastFrame <= 1;
  }

  private begin(start: Partial<Episode>): Episode {
    const { core, symbols } = this.surroundings;
    // A handler that panics does so for the instruction that led to it.
    const own = start.stack ?? backtrace(core, symbols);
    const cause = own.some(isUsers) ? [] : exceptionStack(core, symbols);
    const stack = cause.at(0)?.address === own[0].address ? own : [...own, ...cause];
    return {
      index: this.panics.length,
      previous: this.panics.length < MAX_PANICS ? this.episode : undefined,
      frame: core.frame + 1,
      cycle: core.cycles,
      lastFrame: core.frame,
      ...start,
      stack,
    };
  }

  private update(episode: Episode, change: Partial<Episode>, lastFrame = this.surroundings.core.frame): void {
    const { symbols } = this.surroundings;
    const { index } = (this.episode = { ...episode, ...change, lastFrame });
    if (index >= MAX_PANICS) return;
    this.panics = this.panics.toSpliced(index, 1, inPlaceOf(this.panics.at(index), report(this.episode, symbols)));
  }

  private evidenceOf({ place, message }: RustPanic): Evidence {
    const { core, sandbox } = this.surroundings;
    return { kind: 'panic', place, ...(message && render(core, sandbox, message)) };
  }
}

/** The arguments in registers, and the first on the stack. */
function argumentWords(guest: Guest): number[] {
  const { cpu } = guest.core;
  const { firstArgument, stackPointer, homeSpace } = architectureOf(guest.core);
  const inRegisters = Array.from({ length: REGISTER_ARGUMENTS }, (_, index) => cpu.get(firstArgument + index));
  return [...inRegisters, guest.word(cpu.get(stackPointer) + homeSpace)];
}
