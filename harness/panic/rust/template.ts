/** `fmt::Arguments` since Rust 1.93: two words, a template and its arguments. See `core/src/fmt/mod.rs`. */
import type { Guest } from '../guest';
import { DEFAULT_OPTIONS, type Message, pack, type Placeholder, unpack } from './message';

/** The first byte of a part of a template. Those below `LongText` are the length of a text. */
const enum Part {
  End = 0,
  LongText = 0x80,
  Placeholder = 0xc0,
}

/** In a placeholder's first byte: which fields follow, and which of them are an argument's index. */
const enum Has {
  Flags = 1,
  Width = 2,
  Precision = 4,
  Index = 8,
  IndirectWidth = 16,
  IndirectPrecision = 32,
}

const ARGUMENT_SIZE = 8;
const MAX_PARTS = 256;

export function readTemplate(guest: Guest, template: number, args: number): Message | undefined {
  // A plain string has its length in place of the arguments, marked by bit 0.
  const parts = args & 1 ? [guest.text(template, args >>> 1)] : readParts(guest, template, args);
  return parts.every((part) => part !== undefined) ? { parts, formatter: 'packed' } : undefined;
}

function readParts(guest: Guest, template: number, args: number): (string | Placeholder | undefined)[] {
  if (!guest.isPointer(template)) return [undefined];
  let cursor = template;
  const take = (size: number): number => (cursor += size) - size;
  const count = (index: number): number => guest.half(args + index * ARGUMENT_SIZE + 4);
  const parts: (string | Placeholder | undefined)[] = [];
  for (let index = 0; parts.length < MAX_PARTS;) {
    const first = guest.byte(take(1));
    if (first === Part.End) return parts;
    if (first <= Part.LongText) {
      const length = first === Part.LongText ? guest.half(take(2)) : first;
      parts.push(guest.text(take(length), length));
    } else {
      const flags = first & Has.Flags ? guest.word(take(4)) : pack(DEFAULT_OPTIONS);
      const width = first & Has.Width ? guest.half(take(2)) : 0;
      const precision = first & Has.Precision ? guest.half(take(2)) : 0;
      if (first & Has.Index) index = guest.half(take(2));
      const options = unpack(
        flags,
        first & Has.IndirectWidth ? count(width) : width,
        first & Has.IndirectPrecision ? count(precision) : precision,
      );
      const argument = args + ARGUMENT_SIZE * index++;
      const [value, format] = [guest.word(argument), guest.word(argument + 4)];
      parts.push(first >= Part.Placeholder && guest.isPointer(format) ? { value, format, options } : undefined);
    }
    if (parts.at(-1) === undefined) break;
  }
  return [undefined];
}
