/** The calls under way, each with as many of its registers as can be got back. */
import type { Core } from '../../../cores/core';
import type { Architecture, FrameRule } from '../../consoles/architecture';
import { architectureOf } from '../../consoles/cpu';
import { type Held, type LateStore, peekValue } from '../../base/memory';
import { At, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { functionsAt } from '../dwarf/functions';
import { cached } from '../lazy';
import { unshifted } from '../overlays';
import type { Symbols } from '../symbols';
import { callsTo, programRegisters } from '../unwind/backtrace';
import { identityOf } from './catalog';
import { evaluate, registerOf, type Surroundings } from './expression';
import { expressionAt } from './locations';
import { bytesOfWord, constantPiece, integerOf, type Piece, WORD_SIZE } from './storage';
import type { Type } from './types';

const WORD: Type = { kind: 'unsigned', size: WORD_SIZE };

export const registerPiece = (register: number): Piece => ({ size: WORD_SIZE, register, isWord: true });

const valuePiece = (value: number | undefined): Piece | undefined =>
  value === undefined ? undefined : constantPiece(bytesOfWord(value));

/** Registers that have been put aside. Only those are trusted that a call would keep. */
interface Kept {
  readonly held: Held;
  readonly values: readonly (number | undefined)[];
}

function keptPiece({ held, values }: Kept, register: number): Piece | undefined {
  const value = values[register];
  return value === undefined
    ? undefined
    : { size: WORD_SIZE, register, isWord: true, held, constant: bytesOfWord(value) };
}

const scopes = new WeakMap<Symbols, Map<number, Entry[]>>();

export class Frame implements Surroundings {
  /** The frame that called this one. */
  outer: Frame | undefined;
  private readonly cpu: Architecture;

  /**
   * `address` is the instruction under way, and `pc` where location lists are looked up: during a call, its last byte.
   * `inner` is the frame that this one called; for the innermost, its registers if they are not the CPU's.
   */
  constructor(
    private readonly core: Core,
    private readonly symbols: Symbols,
    readonly address: number,
    readonly pc: number,
    readonly inner?: Frame | Kept,
  ) {
    this.cpu = architectureOf(core);
  }

  /** The functions here, innermost first: all but the last are inlined. */
  get functions(): readonly Entry[] {
    const { symbols, address } = this;
    const known = cached(scopes, symbols, () => new Map<number, Entry[]>());
    return cached(known, address, () => {
      const unit = symbols.dwarf().unitAt(address);
      return unit ? functionsAt(unit, address) : [];
    });
  }

  get frameAddress(): number | undefined {
    const { rule } = this;
    const base = rule && this.valueIn(rule.base);
    return rule && base !== undefined ? (base + rule.size) >>> 0 : undefined;
  }

  register(number: number): Piece | undefined {
    const { inner, cpu } = this;
    if (!inner) return number <= cpu.returnAddress ? registerPiece(number) : undefined;
    if (!(inner instanceof Frame)) return keptPiece(inner, number);
    if (number === cpu.stackPointer) return valuePiece(inner.frameAddress);
    if (!inner.rule || !cpu.calleeSaved.includes(number)) return undefined;
    const offset = inner.rule.saved.get(number);
    if (offset === undefined) return inner.register(number);
    const base = inner.frameAddress;
    return base === undefined ? undefined : { size: WORD_SIZE, address: base + offset, isWord: true };
  }

  valueIn(register: number): number | undefined {
    const { inner, core } = this;
    // Each frame stands on the one inside it, so this much is asked of every one.
    if (register === this.cpu.stackPointer) {
      return inner instanceof Frame ? inner.frameAddress : inner ? inner.values[register] : core.cpu.get(register);
    }
    const piece = this.register(register);
    return piece && Number(integerOf(core, { pieces: [piece], offset: 0, type: WORD }));
  }

  load(address: number, size: number): number | undefined {
    const isReadable = (size === 1 || size === 2 || size === 4) && this.core.isMapped(address);
    return isReadable ? peekValue(this.core, address, (8 * size) as 8 | 16 | 32) : undefined;
  }

  frameBase(): number | undefined {
    const entry = this.functions.at(-1);
    const expression = entry && expressionAt(entry, At.FrameBase, this.pc);
    if (!entry || !expression) return undefined;
    const register = registerOf(expression);
    if (register !== undefined) return this.valueIn(register);
    // It cannot be given in terms of itself.
    const plain: Surroundings = Object.create(this, { frameBase: { value: () => undefined } });
    return evaluate(expression, entry.unit, plain).at(0)?.address;
  }

  /** The caller may be able to say what it passed. */
  entryValueIn(register: number): number | undefined {
    const { outer } = this;
    const [callee, caller] = [this.functions.at(-1), outer?.functions.at(-1)];
    const site = outer && caller && callSite(caller, outer);
    const target = site?.reference(At.CallOrigin) ?? site?.reference(At.AbstractOrigin);
    // After a tail call, the caller's arguments were for another function.
    if (!callee || !site || !target || identityOf(target) !== identityOf(callee)) return undefined;
    const expressionOf = (entry: Entry | undefined, name: At): Uint8Array => {
      const value = entry?.attribute(name)?.value;
      return typeof value === 'object' ? value : new Uint8Array();
    };
    const passed = site.children.find((child) => registerOf(expressionOf(child, At.Location)) === register);
    const value = expressionOf(passed, passed?.has(At.CallValue) ? At.CallValue : At.GnuCallSiteValue);
    return evaluate(value, site.unit, outer).at(0)?.address;
  }

  private get rule(): FrameRule | undefined {
    return this.symbols.frameRuleAt(this.cpu, this.address);
  }
}

/** It is known by an address just past the call: on MIPS, before the delay slot or after it. */
function callSite(scope: Entry, frame: Frame): Entry | undefined {
  for (const child of scope.children) {
    const isSite = child.tag === Tag.CallSite || child.tag === Tag.GnuCallSite;
    const after = isSite ? (child.number(At.CallReturnPc) ?? child.number(At.LowPc) ?? 0) : 0;
    if (after > unshifted(frame.address) && after <= frame.pc + 1) return child;
    const inner = isSite ? undefined : callSite(child, frame);
    if (inner) return inner;
  }
  return undefined;
}

/** Innermost first. */
export function stackOf(core: Core, symbols: Symbols, late: readonly LateStore[] = []): Frame[] {
  const registers = programRegisters(core, symbols);
  const areLive = registers[architectureOf(core).programCounter] === core.cpu.pc;
  return stackFrom(core, symbols, registers, areLive ? undefined : keptOf(core, registers, late));
}

export function keptOf(core: Core, registers: readonly number[], late: readonly LateStore[]): Kept {
  const cpu = architectureOf(core);
  const held = { pc: registers[cpu.programCounter], stackPointer: registers[cpu.stackPointer] };
  const isKept = (register: number): boolean => register === cpu.stackPointer || cpu.calleeSaved.includes(register);
  const values = registers.map((value, register) => (isKept(register) ? value : undefined));
  for (const store of late) if (store.held.stackPointer === held.stackPointer) values[store.register] = store.value;
  return { held, values };
}

/** With no `kept`, `registers` are the CPU's own. */
export function stackFrom(core: Core, symbols: Symbols, registers: readonly number[], kept?: Kept): Frame[] {
  const { code } = symbols;
  const pc = registers[architectureOf(core).programCounter];
  const frames = [new Frame(core, symbols, code.linked(pc), unshifted(code.linked(pc)), kept)];
  for (const { address, returnAddress } of callsTo(core, symbols, registers, pc)) {
    const inner = frames[frames.length - 1];
    inner.outer = new Frame(core, symbols, code.linked(address), unshifted(code.linked(returnAddress)) - 1, inner);
    frames.push(inner.outer);
  }
  return frames;
}
