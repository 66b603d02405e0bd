/**
 * Whether a pointer that began in one variable, and is first seen outside it, has overrun it. Compilers also begin
 * before the array that they mean, as for `digits[c - '0']`, and that address then lies somewhere in another variable.
 */
import { Proof, type Stray } from '../../cores/sanitizer/suspicion';
import type { Occupant } from '../symbols/variables/occupants';
import type { Type } from '../symbols/variables/types';

export const hasArray = (type: Type): boolean =>
  type.kind === 'array' || (type.kind === 'struct' && type.members.some((member) => hasArray(member.type)));

/** The arrays whose first few elements hold the byte at `offset`. */
function arraysAt(type: Type, offset: number, elements: number): { readonly element: Type }[] {
  if (type.kind === 'array') {
    const { element, length = 0 } = type;
    if (offset >= elements * element.size) return [];
    return [...(length > 1 ? [type] : []), ...arraysAt(element, offset, elements)];
  }
  const members = type.kind === 'struct' ? type.members : [];
  const member = members.find((part) => offset >= part.offset && offset < part.offset + part.type.size);
  return member ? arraysAt(member.type, offset - member.offset, elements) : [];
}

/** What `end[-1]` and `array[i - 1]` begin with lies at most this far from the end of the variable before. */
const USUAL_BIAS = 8;
/** In elements: the most that such a start is taken to be off by. */
const USUAL_STEPS = 2;

export function isOverrun(stray: Stray, meant: Occupant, victim: Occupant | undefined): boolean {
  const { address, origin, size, proof } = stray;
  const { type, start, end } = meant;
  if (!type) return false;
  const fits = ({ element }: { readonly element: Type }): boolean =>
    (address - origin) % element.size === 0 &&
    (element.size === size || element.kind === 'struct' || element.kind === 'array');
  const arrays = arraysAt(type, origin - start, proof === Proof.Walked ? 2 : 1).filter(fits);
  if (proof === Proof.Walked) return arrays.some(({ element }) => address >= end && address < end + element.size);

  const other = victim?.type?.kind === 'array' ? victim.type : undefined;
  const isNeighbour = victim?.end === start || (victim?.start ?? Infinity) - origin <= USUAL_BIAS;
  const mayBeMeant = other && isNeighbour && arrays.some(({ element }) => element.size === other.element.size);
  const reach = USUAL_STEPS * (other?.element.size ?? 0);
  const isPlain = origin === start && address >= end && end - start > reach;
  return arrays.length > 0 && (!mayBeMeant || isPlain);
}
