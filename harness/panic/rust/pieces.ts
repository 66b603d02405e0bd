/** `fmt::Arguments` up to Rust 1.92: three slices, of texts, of arguments and perhaps of placeholders. */
import type { Guest } from '../guest';
import { DEFAULT_OPTIONS, type Message, type Options, unpack } from './message';

export const PIECES_SIZE = 24;

/** The offsets of the slices. Rust promises no order, and has had these. */
const ORDERS = [
  { pieces: 0, args: 8, placeholders: 16 },
  { pieces: 0, args: 16, placeholders: 8 },
  { pieces: 8, args: 16, placeholders: 0 },
];

/** The offsets of the fields of `rt::Placeholder`. The packed kind has its fill and alignment among the flags. */
const PLACEHOLDERS = [
  { size: 24, precision: 0, width: 8, position: 16, flags: 20 },
  { size: 32, precision: 0, width: 8, fill: 16, position: 20, flags: 24, align: 28 },
  { size: 32, position: 0, fill: 4, flags: 8, precision: 12, width: 20, align: 28 },
];
type PlaceholderLayout = (typeof PLACEHOLDERS)[number];

/** The tag of `rt::Count`. */
const enum Count {
  Is,
  Param,
  Implied,
}

const MAX_ITEMS = 128;
const PAIR_SIZE = 8;

type Pair = readonly [number, number];
interface Use {
  readonly position: number;
  readonly options: Options;
}

export function readPieces(guest: Guest, address: number): Message | undefined {
  for (const order of ORDERS) {
    const pieces = readPairs(guest, address + order.pieces)?.map(([text, length]) => guest.text(text, length));
    const args = readPairs(guest, address + order.args);
    if (!pieces?.every((piece) => piece !== undefined) || !args || pieces.length === 0) continue;
    // An argument that is only a width has no formatter, and 0 for its value.
    if (!args.every(([value, format]) => value === 0 || guest.isPointer(format))) continue;
    const [start, count] = [guest.word(address + order.placeholders), guest.word(address + order.placeholders + 4)];
    const stated = start === 0 ? undefined : readPlaceholders(guest, start, count, args);
    const uses =
      stated?.uses ?? args.flatMap(([value], position) => (value ? { position, options: DEFAULT_OPTIONS } : []));
    const parts = uses.flatMap(({ position, options }, index) => {
      const [value, format] = args[position];
      return [pieces.at(index) ?? '', { value, format, options }];
    });
    return {
      parts: [...parts, ...pieces.slice(uses.length)],
      formatter: stated?.isPacked ? 'packed' : 'unpacked',
      lacksOptions: start !== 0 && !stated,
    };
  }
  return undefined;
}

/** A slice of two-word items. Its pointer is not null even if it is empty. */
function readPairs(guest: Guest, slice: number): Pair[] | undefined {
  const [start, length] = [guest.word(slice), guest.word(slice + 4)];
  if (start === 0 || length > MAX_ITEMS || (length > 0 && !guest.isPointer(start, 4))) return undefined;
  return Array.from({ length }, (_, i) => [guest.word(start + i * PAIR_SIZE), guest.word(start + i * PAIR_SIZE + 4)]);
}

/** By the first layout under which all of them make sense. */
function readPlaceholders(
  guest: Guest,
  start: number,
  length: number,
  args: readonly Pair[],
): { uses: Use[]; isPacked: boolean } | undefined {
  if (length > MAX_ITEMS || !guest.isPointer(start, 4)) return undefined;
  for (const layout of PLACEHOLDERS) {
    const uses = Array.from({ length }, (_, i) => readPlaceholder(guest, start + i * layout.size, layout, args));
    if (uses.every((use) => use !== undefined)) return { uses, isPacked: layout.fill === undefined };
  }
  return undefined;
}

function readPlaceholder(
  guest: Guest,
  address: number,
  layout: PlaceholderLayout,
  args: readonly Pair[],
): Use | undefined {
  const isPacked = layout.fill === undefined;
  const tagAt = (offset: number): Count => (isPacked ? guest.half(address + offset) : guest.word(address + offset));
  const countAt = (offset: number): number | undefined => {
    const payload = guest.word(address + offset + 4);
    if (tagAt(offset) === Count.Is) return isPacked ? guest.half(address + offset + 2) : payload;
    const argument = tagAt(offset) === Count.Param ? args.at(payload) : undefined;
    return argument && (argument[0] === 0 ? argument[1] & 0xffff : guest.word(argument[0]));
  };
  const [position, flags] = [guest.word(address + layout.position), guest.word(address + layout.flags)];
  if (position >= args.length || Math.max(tagAt(layout.width), tagAt(layout.precision)) > Count.Implied)
    return undefined;
  const [width, precision] = [countAt(layout.width), countAt(layout.precision)];
  // Packed flags always have their top bit set.
  if (isPacked) return flags >>> 31 ? { position, options: unpack(flags, width, precision) } : undefined;
  const [fill, align] = [guest.word(address + layout.fill), guest.byte(address + layout.align)];
  return fill > Count.Implied ? { position, options: { fill, align, flags, width, precision } } : undefined;
}
