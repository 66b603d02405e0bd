/** Library types, shown as what they hold. Each is known by its name, and only if it has the members that we expect. */
import { Tag } from '../dwarf/constants';
import type { Entry } from '../dwarf/entry';
import { qualifiedName } from '../dwarf/functions';
import { type Member, membersOf, type Struct, type Type, typeOf } from './types';

export interface ListView {
  readonly kind: 'list';
  /** The pointer to the first element. */
  readonly start: Member;
  /** How many there are, or a pointer past the last. */
  readonly extent: Member;
  /** The same for how many there is room for. Without it, the length cannot change. */
  readonly limit?: Member;
  /** Room inside the object, which holds while `start` points to it. */
  readonly local?: Member;
  /** For a ring: the index of its first element, and of its last place. */
  readonly ring?: { readonly first: Member; readonly last: Member };
  readonly text?: 'counted' | 'terminated';
  /** Where `start` does not say. */
  readonly element?: () => Type;
}

export type View =
  | ListView
  | { readonly kind: 'wrapper' | 'owner'; readonly inner: Member }
  | { readonly kind: 'optional'; readonly flag: Member; readonly inner: Member }
  | { readonly kind: 'fixed'; readonly inner: Member; readonly fractionBits: number };

/** Finds a member by a dotted path, and notes if it is not there. */
type Find = (path: string) => Member;
type Describe = (find: Find, entry: Entry, name: string) => View;

const list =
  (start: string, extent: string, limit?: string, text?: ListView['text']): Describe =>
  (find) => ({ kind: 'list', start: find(start), extent: find(extent), limit: limit ? find(limit) : undefined, text });

const holder =
  (kind: 'wrapper' | 'owner', inner: string): Describe =>
  (find) => ({ kind, inner: find(inner) });

const optional =
  (flag: string, inner: string): Describe =>
  (find) => ({ kind: 'optional', flag: find(flag), inner: find(inner) });

/** The precision is the first number among the template's arguments. Rust has it nowhere but in the name. */
const fixed =
  (inner: string): Describe =>
  (find, _entry, name) => ({ kind: 'fixed', inner: find(inner), fractionBits: Number(/[<,] ?(\d+)/.exec(name)?.[1]) });

/** In a path, the last pointer inside. Libraries bury it in helper types that change between releases. */
const POINTER = '*';

const LIBRARY_TYPES: readonly (readonly [RegExp, Describe])[] = [
  [/^bn::i?vector</, list('_data', '_size', '_max_size')],
  [/^bn::(string<|istring(_base)?$)/, list('_data', '_size', '_max_size', 'terminated')],
  [/^bn::string_view$/, list('_begin', '_end', undefined, 'counted')],
  [
    /^bn::i?deque</,
    (find) => ({
      kind: 'list',
      start: find('_data'),
      extent: find('_size'),
      ring: { first: find('_begin'), last: find('_max_size_minus_one') },
    }),
  ],
  [/^bn::span</, list('_begin', '_end')],
  [/^bn::array</, holder('wrapper', '_data')],
  [/^bn::optional</, optional('_valid', '_value')],
  [/^bn::unique_ptr</, holder('owner', '_ptr')],
  [/^bn::fixed_t</, fixed('_data')],
  [/^std::array</, holder('wrapper', '_M_elems')],
  [/^std::vector</, list('_M_impl._M_start', '_M_impl._M_finish', '_M_impl._M_end_of_storage')],
  [
    /^std::(__cxx11::)?basic_string<char,/,
    (find, ...rest) => ({
      ...list('_M_dataplus._M_p', '_M_string_length', '_M_allocated_capacity', 'terminated')(find, ...rest),
      local: find('_M_local_buf'),
    }),
  ],
  [/^std::basic_string_view<char,/, list('_M_str', '_M_len', undefined, 'counted')],
  [/^std::optional</, optional('_M_payload._M_engaged', '_M_payload._M_payload._M_value')],
  [/^std::unique_ptr</, holder('owner', `_M_t.${POINTER}`)],
  [/^eastl::array</, holder('wrapper', 'mValue')],
  [/^eastl::(fixed_)?vector</, list('mpBegin', 'mpEnd')],
  [/^psyqo::FixedPoint</, fixed('value')],
  [
    /^alloc::vec::Vec</,
    (find, entry) => ({
      kind: 'list',
      start: find(`buf.${POINTER}`),
      extent: find('len'),
      limit: find('buf.inner.cap'),
      element: () => typeOf(entry.childrenTagged(Tag.TemplateTypeParameter).at(0)?.type),
    }),
  ],
  [/^core::cell::RefCell</, holder('wrapper', 'value')],
  [/^agb(_fixnum|::fixnum)::(\w+::)?Num</, fixed('0')],
  [/^(&(mut )?str$|alloc::boxed::Box<str,)/, list('data_ptr', 'length', undefined, 'counted')],
  [/^(&|\*|alloc::boxed::Box<)/, list('data_ptr', 'length')],
];

export function viewOf(entry: Entry, struct: Struct): View | undefined {
  const name = qualifiedName(entry) ?? '';
  if (name === 'alloc::string::String') return textOf(struct.members[0]);
  let isWhole = true;
  const find: Find = (path) => {
    const found = memberAt(struct, path);
    isWhole &&= found !== undefined;
    return found ?? { name: path, offset: 0, type: struct };
  };
  const view = LIBRARY_TYPES.find(([pattern]) => pattern.test(name))?.[1](find, entry, name);
  if (!isWhole || (view?.kind === 'fixed' && !(view.fractionBits >= 0))) return undefined;
  return view?.kind === 'list' && view.start.type.kind !== 'pointer' ? undefined : view;
}

/** A `String` is its vector of bytes. */
function textOf(vector: Member | undefined): View | undefined {
  const view = vector?.type.kind === 'struct' && vector.offset === 0 ? vector.type.view : undefined;
  return view?.kind === 'list' ? { ...view, text: 'counted' } : undefined;
}

function memberAt(struct: Struct, path: string): Member | undefined {
  let found: Member = { name: path, offset: 0, type: struct };
  for (const name of path.split('.')) {
    const { type, offset } = found;
    const inner = name === POINTER ? lastPointer(type) : type.kind === 'struct' && membersOf(type).get(name);
    if (!inner) return undefined;
    found = { ...inner, offset: offset + inner.offset };
  }
  return found;
}

function lastPointer(type: Type): Member | undefined {
  if (type.kind === 'pointer') return { name: POINTER, offset: 0, type };
  for (const member of type.kind === 'struct' ? type.members.toReversed() : []) {
    const inner = lastPointer(member.type);
    if (inner) return { ...inner, offset: member.offset + inner.offset };
  }
  return undefined;
}
