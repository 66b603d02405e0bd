/** The locals and arguments of the functions that are on the stack. */
import { InputError } from '../../base/errors';
import { unknownName } from '../../base/suggest';
import { At, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { hasLostRanges, rangesOf } from '../dwarf/ranges';
import { cached } from '../lazy';
import { unshifted } from '../overlays';
import { contains } from '../spans';
import type { Symbols } from '../symbols';
import { catalogOf, named } from './catalog';
import { type Frame, stackOf } from './frames';
import { entryOf, originOf } from './functions';
import { interruptedStack, type Subject } from './interrupted';
import { expressionAt, hasLocationList, piecesOf } from './locations';
import type { Places } from './places';
import { signatureOf } from './signature';
import type { Place } from './storage';
import { typeOf } from './types';

const VARIABLES = [Tag.Variable, Tag.FormalParameter];
const BLOCKS = [Tag.LexicalBlock, Tag.GnuFormalParameterPack];

/** `main::scene` gives both names. */
export function splitLocal(name: string): [fn: string, local: string] | undefined {
  const at = name.lastIndexOf('::');
  return at > 0 ? [name.slice(0, at), name.slice(at + 2)] : undefined;
}

/** Where the linker left a scope's ranges out, it holds what anything inside it is known to hold. */
function holds(scope: Entry, address: number): boolean {
  if (hasLocationList(scope)) return expressionAt(scope, At.Location, unshifted(address)) !== undefined;
  if (hasLostRanges(scope)) return scope.children.some((child) => holds(child, address));
  return rangesOf(scope).some((span) => contains(span, address));
}

/** Those of a function and of its blocks, innermost last. With `address`, only of the blocks that hold it. */
export function variablesIn(scope: Entry, address?: number): Entry[] {
  const isOpen = (block: Entry): boolean =>
    address === undefined || block.tag !== Tag.LexicalBlock || holds(block, address);
  const own = scope.children.filter((child) => VARIABLES.includes(child.tag) && !child.has(At.Declaration));
  const blocks = scope.children.filter((child) => BLOCKS.includes(child.tag) && isOpen(child));
  return [...own, ...blocks.flatMap((block) => variablesIn(block, address))];
}

interface Found {
  readonly scope: Entry;
  readonly variable: Entry | undefined;
}

export class Locals {
  /** By name and address. */
  private readonly found = new Map<string, Map<number, Found | undefined>>();

  constructor(private readonly symbols: Symbols) {}

  /** In the innermost call of `fn`. Undefined if there is none, or if no such variable is in scope there. */
  find(subject: Subject, places: Places, fn: string, name: string): Place | undefined {
    const known = cached(this.found, `${fn}::${name}`, () => new Map());
    const look = (frame: Frame): Found | undefined =>
      cached(known, frame.address, () => {
        const scope = named(frame.functions, fn).at(0);
        return scope && { scope, variable: variablesIn(scope, frame.address).findLast((entry) => entry.name === name) };
      });
    const frame = this.frameWhere(subject, (candidate) => look(candidate) !== undefined);
    const found = frame && look(frame);
    return frame && found?.variable && this.placeOf(places, frame, found.scope, found.variable);
  }

  /** Undefined if `fn` is no function. */
  whyMissing(subject: Subject, fn: string, name: string): string | undefined {
    const functions = named(catalogOf(this.symbols.dwarf()).inner().functions.like(fn), fn);
    if (functions.length === 0) return undefined;
    const scopes = new Set([...functions, ...functions.map(originOf)]);
    const names = [...scopes].flatMap((scope) => variablesIn(scope).flatMap((variable) => variable.name ?? []));
    if (!names.includes(name))
      return `${unknownName('variable', name, names)}${names.length ? '' : ` ${fn} has none.`}`;
    const frame = this.frameWhere(subject, ({ functions }) => named(functions, fn).length > 0);
    if (frame) return `${this.whereIs(frame, named(frame.functions, fn)[0])}, it is out of scope or optimised away`;
    const calls = stackOf(subject.core, this.symbols).flatMap(({ address }) =>
      this.symbols.framesAt(address).flatMap((call) => call.function ?? []),
    );
    return `${fn} is not on the stack${calls.length ? `, which has ${calls.join(', ')}` : ''}. First runTo('${fn}')`;
  }

  private frameWhere(subject: Subject, isWanted: (frame: Frame) => boolean): Frame | undefined {
    const { symbols } = this;
    return (
      stackOf(subject.core, symbols, subject.lateStores).find(isWanted) ??
      interruptedStack(subject, symbols).find(isWanted)
    );
  }

  private placeOf(places: Places, frame: Frame, scope: Entry, variable: Entry): Place {
    const type = typeOf(variable.type);
    const isAtEntry = !frame.inner && scope.tag === Tag.Subprogram && frame.address === entryOf(scope);
    // Unoptimised code has one place for each variable, which holds only once the prologue has run.
    if (isAtEntry && !hasLocationList(variable) && piecesOf(variable).length === 0) {
      const signature = signatureOf(this.symbols, scope);
      const parameter = signature.parameters.find(({ entry }) => entry === variable);
      if (!parameter) throw new InputError('it has no value yet, where its function starts');
      return signature.argumentAt(places, parameter, frame);
    }
    const pieces = piecesOf(variable, frame);
    if (pieces.length > 0) return { pieces, offset: 0, type };
    const advice = 'runTo a line that uses it, or make it volatile';
    throw new InputError(`${this.whereIs(frame, scope)}, the compiler has optimised it away; ${advice}`);
  }

  private whereIs(frame: Frame, scope: Entry): string {
    const { file, line } = this.symbols.framesAt(frame.address)[frame.functions.indexOf(scope)] ?? {};
    return `where ${scope.name} is now${line ? `, at ${file}:${line}` : ''}`;
  }
}
