import type { ConsoleName, Picture, Width } from '../../cores/core';
import { checkBits, checkChoice, checkInteger, checkOptions, shown } from '../base/arguments';
import { invoke, swi } from '../call/invoke';
import type { Argument, InvokeOptions, InvokeResult, SwiOptions, SwiRegisters } from '../call/types';
import type { Driver } from '../session/driver';
import { InputError } from '../base/errors';
import { isMisuse } from '../faults/kinds';
import { MIB, type FileSource } from '../base/files/read';
import { plural } from '../base/format';
import { splitButtons } from '../input/buttons';
import { checkStep, loadScript } from '../input/load';
import { PRESS_FRAMES, type Script, type Step } from '../input/script';
import { peekBytes, peekValue } from '../base/memory';
import { describePanic } from '../messages/panic';
import { describeWhereabouts } from '../messages/whereabouts';
import type { RegisterName } from '../consoles/register-names';
import type { Profile } from '../analysis/profile/profile';
import { analysis, gameState, plugs, screenContents, sanitizing } from '../parts';
import type { Background, Sprite } from '../consoles/video';
import type { LayerOptions } from '../picture/compare';
import type { Card } from '../consoles/ps1/cards';
import type { CardChoice, PadChoice, PlugChange } from '../plugs/actions';
import type { DiscRead } from '../plugs/disc-reads';
import type { PartialSaveOptions } from '../plugs/partial-saves';
import { restart } from './power';
import type { Primitive } from '../screen/primitives';
import type { TextOptions } from '../screen/text/reader';
import { screenOf, type Screen } from '../picture/screen';
import { addressOfPath, addressToRead, addressToWrite, readPath, setPath } from '../session/paths';
import type { Fault, LogRecord, MemoryUse, Panic, StackFrame, Warning, Write } from '../base/records';
import { drivers, watchers } from '../session/registry';
import type { Session } from '../session/session';
import { runToPlace } from '../session/stop-at';
import type { Change, Spy } from '../state/types';
import { backtrace } from '../symbols/unwind/backtrace';
import { newestWrites, publish } from '../writes/list';

/** An address, a register's name, or a symbol or a path. */
export type Where = number | RegisterName | (string & {});

export interface PadOptions {
  /** 1, or on the PS1 2. Default 1. */
  pad?: number;
}

const DEFAULT_WITHIN = 600;
const MAX_READ = 64 * MIB;

/** A console running one program. Made by `boot`. */
export class Machine {
  readonly #driver: Driver;

  /** @internal */
  constructor(driver: Driver) {
    this.#driver = driver;
    drivers.set(this, driver);
  }

  get #session(): Session {
    watchers.read?.(this.#driver);
    return this.#driver.session;
  }

  get console(): ConsoleName {
    return this.#driver.spec.name;
  }

  /** Frames finished. */
  get frame(): number {
    return this.#session.core.frame;
  }

  /** CPU cycles since boot. */
  get cycles(): number {
    return this.#session.core.cycles;
  }

  /** The newest `logCapacity` records, oldest first. */
  get log(): LogRecord[] {
    const { monitor, settings } = this.#session;
    return monitor.records.slice(-settings.logCapacity);
  }

  /** The first panic or crash, if there was one. */
  get panic(): Panic | undefined {
    return this.#session.monitor.panics[0];
  }

  /** Hardware misuse, one entry for each place in the program. */
  get faults(): Fault[] {
    const { monitor, program } = this.#session;
    return monitor.faults.filter((fault) => isMisuse(program.platform, fault));
  }

  /** What works, but may show on screen or fail on some consoles. */
  get warnings(): Warning[] {
    return this.#session.warnings;
  }

  /** Undefined until the program exits. After that, running does nothing. Reading it claims the exit. */
  get exitCode(): number | undefined {
    watchers.read?.(this.#driver);
    return this.#driver.claimExit();
  }

  /** Where the program is now, innermost first. Inside the BIOS or the kernel, from the call that led there. */
  backtrace(): StackFrame[] {
    return backtrace(this.#session.core, this.#session.program.symbols);
  }

  /** Runs `frames` frames. A frame ends where vertical blank starts. */
  run(frames: number): this {
    this.#driver.run(checkInteger('The number of frames', frames, 0));
    return this;
  }

  /** Runs frame by frame until `predicate` holds; throws if it does not `within` that many frames (default 600). */
  runUntil(predicate: (machine: this) => unknown, options?: { within?: number }): this {
    if (typeof predicate !== 'function') throw new InputError(`runUntil takes a function, not ${shown(predicate)}`);
    const within = withinOf(options);
    const holds = (): boolean => {
      const answer = predicate(this);
      // A promise is truthy, so it would end the wait at once.
      if (typeof (answer as PromiseLike<unknown> | undefined)?.then === 'function') {
        throw new InputError('The predicate of runUntil must not be async');
      }
      return Boolean(answer);
    };
    if (this.#driver.runUntil(holds, within)) return this;
    throw this.#timeOut('runUntil: the condition did not hold', within);
  }

  /** Runs to the start of a function or of `'file.c:42'`, and stops there in mid-frame; throws as `runUntil` does. */
  runTo(place: string, options?: { within?: number }): this {
    const within = withinOf(options);
    if (this.#driver.running((session) => runToPlace(session, place, within))) return this;
    throw this.#timeOut(`runTo: ${place} was not reached`, within);
  }

  /** Holds `buttons` (`'A'`, `'A+B'`) for `frames`, then leaves them up for 2, so that a 30 Hz game sees it. */
  press(buttons: string, frames = PRESS_FRAMES, options?: PadOptions): this {
    checkInteger('The number of frames', frames, 1);
    return this.#do({ kind: 'press', pad: padOf(options), buttons: this.#buttons(buttons), frames });
  }

  /** Takes no time. */
  hold(buttons: string, options?: PadOptions): this {
    return this.#do({ kind: 'hold', pad: padOf(options), buttons: this.#buttons(buttons) });
  }

  /** Releases `buttons`, or all. Takes no time. */
  release(buttons?: string, options?: PadOptions): this {
    return this.#do({
      kind: 'release',
      pad: padOf(options),
      buttons: buttons === undefined ? [] : this.#buttons(buttons),
    });
  }

  /** PS1: moves an analog stick; 0 to 255 on each axis, 128 at rest. Takes no time. */
  stick(stick: 'left' | 'right', x: number, y: number, options?: PadOptions): this {
    checkChoice('The stick', stick, ['left', 'right']);
    return this.#do({
      kind: 'stick',
      pad: padOf(options),
      stick,
      x: checkInteger('x', x, 0, 255),
      y: checkInteger('y', y, 0, 255),
    });
  }

  /** Plays a `.keys` replay, a `.bk2` or `.vbm` movie, or a script from `parseInput`. */
  play(replay: string | Script): this {
    this.#driver.play(loadScript(replay, this.#driver));
    return this;
  }

  /** The last finished frame. */
  screen(options?: LayerOptions): Screen {
    return screenOf(this.#picture(checkOptions(options, ['layers'])));
  }

  /** The text that the last finished frame shows in a font, a line for each row. */
  text(options: TextOptions & LayerOptions): string {
    const checked = checkOptions(options, ['font', 'region', 'layers']);
    return new (screenContents().TextReader)(checked, this.#session.program.platform).read(this.#picture(checked));
  }

  /** GBA: the sprites that are switched on, in OAM's order. */
  sprites(): Sprite[] {
    return screenContents().spritesOf(this.#session);
  }

  /** GBA: the scroll and the map of background 0, 1, 2 or 3. */
  background(number: number): Background {
    return screenContents().backgroundOf(this.#session, number);
  }

  /** PS1: the GPU commands that drew the picture on screen, in order. */
  primitives(): Primitive[] {
    watchers.read?.(this.#driver);
    return screenContents().primitivesOf(this.#driver);
  }

  /** PS1: all 1024 x 512 pixels of video memory. */
  vram(): Screen {
    const picture = this.#session.core.vram?.();
    if (!picture) throw new InputError('vram() is for the PS1; on the GBA, use readBytes(0x06000000, length)');
    return screenOf(picture);
  }

  /** Reading has no side effect and takes no time. */
  read8(where: Where): number {
    return this.#read(where, 8);
  }

  read16(where: Where): number {
    return this.#read(where, 16);
  }

  read32(where: Where): number {
    return this.#read(where, 32);
  }

  readBytes(where: Where, length: number): Uint8Array {
    const session = this.#session;
    return peekBytes(
      session.core,
      addressToRead(session, where, checkInteger('The length', length, 0, MAX_READ)),
      length,
    );
  }

  /** Acts as a store would, but takes no time and is not in the trace. */
  write8(where: Where, value: number): this {
    return this.#write(where, 8, value);
  }

  write16(where: Where, value: number): this {
    return this.#write(where, 16, value);
  }

  write32(where: Where, value: number): this {
    return this.#write(where, 32, value);
  }

  /** The value at a path such as `'player.pos.x'` or `'main::scene->level'`, typed by the ELF's debug information. */
  variable<T = unknown>(path: string): T {
    return readPath(this.#session, path) as T;
  }

  /** Takes what `variable` gives, or some of a struct's members. Takes no time. */
  set(path: string, value: unknown): this {
    this.#driver.running((session) => setPath(session, path, value));
    return this;
  }

  /** As C's `&` gives it: odd for a Thumb function. */
  addressOf(path: string): number {
    return addressOfPath(this.#session, path);
  }

  /** Every change since boot to the value at `path`, oldest first. It runs the game again to find them. */
  history<T = unknown>(path: string): Change<T>[] {
    return gameState().historyOf(this.#session, path) as Change<T>[];
  }

  /** Watches a function of the ROM from now on, for Jest's mock matchers; its `mock...` methods replace the function. */
  spyOn<Args extends unknown[] = Spy['mock']['calls'][0], Result = unknown>(fn: string): Spy<Args, Result> {
    return gameState().spyOn(this.#session, fn) as Spy<Args, Result>;
  }

  /** Runs so many frames, or whatever `stretch` does with this machine, and gives where the cycles went. */
  profile(stretch: number | (() => unknown)): Profile {
    return analysis().profileOf(this.#session, typeof stretch === 'function' ? stretch : () => this.run(stretch));
  }

  /** How much of the stack and the heap the program has used. Without `sanitize`, it runs the game again to find out. */
  memory(): MemoryUse {
    return sanitizing().memoryUseOf(this.#session);
  }

  /** The writes to `register`, oldest first, up to the newest 200,000; with no register, all that the trace holds. */
  writes(register?: RegisterName | (string & {})): Write[] {
    const session = this.#session;
    const named = register === undefined ? undefined : session.program.registers.named(register);
    return publish(session, newestWrites(session, named));
  }

  /** Calls a function of the ROM, with values typed as in `variable`. With no signature known, its result is a signed word. */
  call<T = number>(fn: string | number, ...args: Argument[]): T {
    return this.invoke<T>(fn, args).value;
  }

  /** As `call`, with options, a 64-bit result and the cycles that it took. */
  invoke<T = number>(fn: string | number, args: readonly Argument[] = [], options?: InvokeOptions): InvokeResult<T> {
    return this.#driver.running((session) => invoke(session, fn, args, options)) as InvokeResult<T>;
  }

  /** GBA: makes a BIOS call. Results are signed. A typed array is passed as a pointer, as in `call`. */
  swi(
    number: number,
    registers?: Partial<SwiRegisters<number | ArrayBufferView>>,
    options?: SwiOptions,
  ): SwiRegisters & { cycles: number } {
    return this.#driver.running((session) => swi(session, number, registers, options));
  }

  /** An independent copy, cheap enough to make for each generated case. */
  fork(): Machine {
    return new Machine(this.#driver.fork());
  }

  /** The cartridge save, or the memory card in a slot, as a `.sav` or `.mcd` file holds it. */
  save(port = 1): Uint8Array {
    return plugs().saveOf(this.#session.core, port);
  }

  /** Every distinct content that the save has had, in order: what a power cut could leave. It runs the game again. */
  partialSaves(options?: PartialSaveOptions): Uint8Array[] {
    return plugs().partialSavesOf(this.#session, options);
  }

  /** Power off and on: a new machine with this one's save, cards, pads, disc and clock. This one is not changed. */
  restart(): Machine {
    watchers.read?.(this.#driver);
    return new Machine(restart(this.#driver));
  }

  /** PS1: puts a pad in port 1 or 2; `null` pulls it out. Like the next five, it takes no time. */
  plug(port: number, pad: PadChoice): this {
    return this.#change({ kind: 'plug', port, model: pad });
  }

  /** PS1: puts a memory card in slot 1 or 2; `null` pulls it out. */
  insertCard(port: number, card: CardChoice): this {
    return this.#change({ kind: 'card', port, card });
  }

  /** PS1: stops the disc, and fails any read that is under way. */
  openLid(): this {
    return this.#change({ kind: 'lid', isOpen: true });
  }

  /** PS1: on the same disc. */
  closeLid(): this {
    return this.#change({ kind: 'lid', isOpen: false });
  }

  /** PS1: opens the lid if it is shut, and shuts it on this disc, or with `null` on none. */
  insertDisc(disc: FileSource | null): this {
    return this.#change({ kind: 'disc', disc });
  }

  /** PS1: makes a file of the disc, or one sector, unreadable: for good, or the next so many `times`. */
  failReads(target: string | number, options?: { times?: number }): this {
    return this.#change({ kind: 'fail', target, ...checkOptions(options, ['times']) });
  }

  /** PS1: the files on the memory card in a slot. */
  card(port = 1): Card {
    return plugs().cardIn(this.#session.core, port);
  }

  /** PS1: each sector that the program has read, oldest first. It runs the game again. */
  discReads(): DiscRead[] {
    return plugs().discReadsOf(this.#session);
  }

  /** Keeps a machine short in Jest's and fast-check's messages. */
  toJSON(): string {
    return `[Machine: ${this.console} at frame ${this.frame}]`;
  }

  #timeOut(what: string, within: number): Error {
    const { panic, exitCode } = this;
    const lines = [`${what} within ${plural(within, 'frame')} (now at frame ${this.frame})`];
    if (exitCode !== undefined) lines.push(`The program exited with code ${exitCode}.`);
    lines.push(panic ? describePanic(this.#session.program, panic) : describeWhereabouts(this.#session));
    return new Error(lines.join('\n\n').trimEnd());
  }

  #picture({ layers }: LayerOptions): Picture {
    const session = this.#session;
    return layers === undefined ? this.#driver.picture() : screenContents().layeredView(session, layers).picture();
  }

  #buttons(buttons: string): string[] {
    return splitButtons(buttons, Object.keys(this.#driver.spec.buttons));
  }

  #do(step: Step): this {
    checkStep(step, this.#driver.spec);
    this.#driver.play([step]);
    return this;
  }

  #change(change: PlugChange): this {
    this.#driver.running((session) => session.perform(plugs().actionOf(session.core, change)));
    return this;
  }

  #read(where: Where, width: Width): number {
    const session = this.#session;
    return peekValue(session.core, addressToRead(session, where, width / 8), width);
  }

  #write(where: Where, width: Width, given: number): this {
    const session = this.#session;
    const size = width / 8;
    const address = addressToWrite(session, where, size);
    const value = checkBits('The value', given, width);
    if (address % size === 0) session.perform({ kind: 'poke', address, width, value });
    else for (let i = 0; i < size; i++) this.write8(address + i, (value >>> (8 * i)) & 0xff);
    return this;
  }
}

const withinOf = (options?: { within?: number }): number =>
  checkInteger('within', checkOptions(options, ['within']).within ?? DEFAULT_WITHIN, 0);

const padOf = (options?: PadOptions): number => checkInteger('pad', checkOptions(options, ['pad']).pad ?? 1, 1, 2);
