import type { Core } from '../../cores/core';
import { InputError } from '../base/errors';
import { debugInfo } from '../parts';
import type { SourceLine, StackFrame } from '../base/records';
import type { Architecture, FrameRule } from '../consoles/architecture';
import { plainPath, readableName } from './demangle';
import type { Dwarf } from './dwarf/dwarf';
import type { Elf } from '../elf/elf';
import { CodeImage } from './image';
import { cached, lazy } from './lazy';
import { type Overlays, unshifted } from './overlays';
import { isRegisterWrapper, isUsers, Sources } from './sources';
import { type ElfSymbol, type FunctionSpan, SymbolTable } from './symbol-table';
import { backtrace } from './unwind/backtrace';
import type { Variables } from './variables/variables';

/** A program that runs wild visits more addresses than are worth remembering. */
const MAX_CACHED_ADDRESSES = 50_000;
/** No real function is longer, but a label in assembly may be followed by megabytes of data. */
const MAX_SCANNED_BYTES = 0x10000;

/** All that an ELF tells about a program. Nothing is read until it is asked for. */
export class Symbols {
  readonly code: CodeImage;
  readonly overlays: Overlays;
  readonly dwarf = lazy((): Dwarf => new (debugInfo().Dwarf)(this.elf, this.code, this.sources, this.table));
  readonly table = lazy(
    (): SymbolTable => new SymbolTable(this.elf, this.overlays, () => debugInfo().functionSymbols(this.dwarf())),
  );
  readonly variables = lazy((): Variables => new (debugInfo().Variables)(this));
  /** Why debugging information that the file has could not be used, once that has happened. */
  damage: string | undefined;

  private readonly sources: Sources;
  private readonly frames = new Map<number, StackFrame[]>();
  private readonly rules = new Map<number, FrameRule | undefined>();
  private readonly callFrames = lazy(() => new (debugInfo().CallFrameInformation)(this.elf, this.code, this.table));

  constructor(readonly elf: Elf) {
    this.code = new CodeImage(elf);
    this.overlays = this.code.overlays;
    this.sources = new Sources(elf.name);
  }

  /** By its raw name or a readable one, with or without crate, namespace or type. Throws if that names several. */
  find(name: string): ElfSymbol | undefined {
    return this.table().find(name);
  }

  names(): string[] {
    const paths = this.table().all.map(({ name }) => plainPath(readableName(name)));
    return [...new Set([...paths, ...paths.map((path) => path.replace(/.*::/, ''))])];
  }

  functionAt(pc: number): FunctionSpan | undefined {
    return this.unlessDamaged(() => this.table().functionAt(this.code.linked(pc)));
  }

  /** The function at `pc` and those inlined there, innermost first; never empty. */
  framesAt(pc: number): StackFrame[] {
    if (this.frames.size > MAX_CACHED_ADDRESSES) this.frames.clear();
    return cached(this.frames, this.keyOf(pc), () => {
      const frames = this.unlessDamaged(() => debugInfo().inlinedFrames(this.dwarf(), this.code.linked(pc))) ?? [];
      const outermost = frames.pop();
      const symbol = outermost?.function ? undefined : this.functionAt(pc)?.symbol;
      frames.push(symbol ? { ...outermost, function: readableName(symbol.name) } : (outermost ?? {}));
      return frames.map((frame) => ({ address: unshifted(pc), ...frame }));
    });
  }

  /** From the call frame information or, where there is none, from the function's own instructions. */
  frameRuleAt(cpu: Architecture, pc: number): FrameRule | undefined {
    if (this.rules.size > MAX_CACHED_ADDRESSES) this.rules.clear();
    return cached(this.rules, this.keyOf(pc), () => {
      const address = this.code.linked(pc);
      const stated = this.unlessDamaged(() => this.callFrames().ruleAt(address));
      const span = stated ? undefined : this.functionAt(pc);
      if (!span || address - span.start > MAX_SCANNED_BYTES) return stated;
      return cpu.scanFrame((at, size) => this.code.read(at, size), span.start + (span.symbol.address % 2), address);
    });
  }

  /** From the program's current instruction, innermost first. */
  backtrace(core: Core): StackFrame[] {
    return backtrace(core, this);
  }

  /** The first line that is the user's own: not the toolchain's, an SDK's or a register wrapper's. */
  userLine(frames: readonly StackFrame[]): SourceLine | undefined {
    for (const frame of frames) {
      const { file, line } = frame;
      if (file && line && isUsers(frame) && !isRegisterWrapper(frame)) return { file, line };
    }
    return undefined;
  }

  /** As `userLine`; where only an SDK is on the stack, as in its interrupt handlers, then its line. */
  blamedLine(frames: readonly StackFrame[]): SourceLine | undefined {
    const { file, line } = frames.find((frame) => frame.line && !isRegisterWrapper(frame)) ?? {};
    return this.userLine(frames) ?? (file && line ? { file, line } : undefined);
  }

  /** The line to name for the instruction at `pc`, which `core` is executing. Only an SDK's needs the stack. */
  lineOfAccess(pc: number, core: Core): SourceLine | undefined {
    return this.userLine(this.framesAt(pc)) ?? this.blamedLine(this.backtrace(core));
  }

  /** Where a file that a frame or a panic names is on this disk. */
  sourcePath(file: string): string | undefined {
    return this.sources.locate(file);
  }

  /** A panic must still be reported when the information that would place it is damaged. */
  unlessDamaged<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.damage = error.message;
      return undefined;
    }
  }

  /** Differs for each address, and for each overlay that may be there. */
  private keyOf(pc: number): number {
    if (this.overlays.all.length === 0 || pc !== unshifted(pc)) return pc;
    const linked = this.code.linked(pc);
    return pc + linked - unshifted(linked);
  }
}
