import { At, Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { typeOf } from './types';

const MAX_TYPE_DEPTH = 16;

/** As C writes it, less its qualifiers. */
export function nameOfType(entry: Entry | undefined, depth = 0): string {
  if (!entry || depth > MAX_TYPE_DEPTH) return 'void';
  const { tag, name } = entry;
  if (name) return name;
  if (tag === Tag.PointerType) return `${nameOfType(entry.type, depth + 1)} *`;
  if (tag !== Tag.ArrayType) return entry.has(At.Type) ? nameOfType(entry.type, depth + 1) : 'struct';
  let type = typeOf(entry);
  const lengths = entry.childrenTagged(Tag.SubrangeType).map(() => {
    const length = type.kind === 'array' ? type.length : undefined;
    if (type.kind === 'array') type = type.element;
    return `[${length ?? ''}]`;
  });
  return nameOfType(entry.type, depth + 1) + lengths.join('');
}
