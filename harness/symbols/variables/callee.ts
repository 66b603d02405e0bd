/** The values that go into and come out of one function, for those who watch it, replace it or call it. */
import type { Core } from '../../../cores/core';
import { checkBits } from '../../base/arguments';
import { InputError } from '../../base/errors';
import type { Store } from '../../base/memory';
import { architectureOf } from '../../consoles/cpu';
import { unshifted } from '../overlays';
import type { Symbols } from '../symbols';
import { Assignment } from './assign';
import { Frame } from './frames';
import type { Copy } from './functions';
import { hasSignature, type Signature, signatureOf } from './signature';
import { addressOfPlace, inside, integerOf } from './storage';
import { membersOf } from './types';
import { valueAt } from './values';

/** Gives a value, or throws why it is not known. */
export type Reading = () => unknown;

export interface Readings {
  /** C++'s `this`. */
  readonly self?: Reading;
  readonly others: readonly Reading[];
}

const UNTYPED_ARGUMENTS = [0, 1, 2, 3];
const RESULT_UNKNOWN = 'the compiler is free to return it in a way of its own. Mark it noipa, or extern "C" in Rust';

export class Callee {
  readonly address: number;
  private readonly signature: Signature | undefined;

  constructor(
    private readonly symbols: Symbols,
    { address, entry }: Copy,
  ) {
    this.address = address;
    this.signature = entry && hasSignature(entry) ? signatureOf(symbols, entry) : undefined;
  }

  /** Each reads its argument whenever the function is at its first instruction. With no signature, four signed words. */
  argumentsOf(core: Core): Readings {
    const { signature, symbols } = this;
    const { cpu } = core;
    if (!signature)
      return { others: UNTYPED_ARGUMENTS.map((i) => () => cpu.get(architectureOf(core).firstArgument + i) | 0) };
    const places = symbols.variables().placesIn(core);
    const frame = new Frame(core, symbols, this.address, unshifted(this.address));
    const all = signature.parameters.map(
      (parameter) => () => valueAt(places, places.referent(signature.argumentAt(places, parameter, frame))),
    );
    return { self: signature.parameters[0]?.isThis ? all.shift() : undefined, others: all };
  }

  /** At its first instruction: an argument, or that member of one that is a struct, whose others may have been left out. */
  numberIn(core: Core, index: number, member: string): number {
    const { signature, symbols, address } = this;
    const parameter = signature?.parameters.at(index);
    if (!signature || !parameter) throw new InputError('its arguments are not known');
    const frame = new Frame(core, symbols, address, unshifted(address));
    const place = signature.argumentAt(symbols.variables().placesIn(core), parameter, frame);
    const part = place.type.kind === 'struct' ? membersOf(place.type).get(member) : undefined;
    return Number(integerOf(core, part ? inside(place, part) : place));
  }

  /** Asked at its first instruction, and read once it has returned. */
  resultOf(core: Core): Reading {
    const { signature } = this;
    if (!signature) return () => core.cpu.get(architectureOf(core).firstResult) | 0;
    if (signature.result.size === 0) return () => undefined;
    const places = this.symbols.variables().placesIn(core);
    const place = signature.resultPlace(places);
    return () => {
      if (!place) throw new InputError(RESULT_UNKNOWN);
      return valueAt(places, places.referent(place));
    };
  }

  /** At its first instruction: what puts `value` where the caller looks for the result. Undefined stands for zeros. */
  storesToReturn(core: Core, value: unknown): Store[] {
    const { signature, symbols } = this;
    const register = architectureOf(core).firstResult;
    if (!signature)
      return [{ register, value: checkBits('it', typeof value === 'boolean' ? +value : (value ?? 0), 32) }];
    if (signature.result.size === 0) return [];
    const places = symbols.variables().placesIn(core);
    const place = signature.resultPlace(places);
    if (!place) throw new InputError(RESULT_UNKNOWN);
    const assignment = new Assignment(places, symbols);
    if (value === undefined) assignment.changes.put(place, new Uint8Array(place.type.size), undefined, 0);
    else assignment.assign(place, value, true);
    // MIPS code may count on getting back the address that it gave for the result.
    const pointer = signature.returning?.isIndirect ? [{ register, value: addressOfPlace(place) }] : [];
    return [...assignment.changes.stores(), ...pointer];
  }
}
