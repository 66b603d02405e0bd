/** Makes a panic's text by running the program's own `fmt` functions, in a sandbox, on a writer of ours. */
import type { Core } from '../../../cores/core';
import type { Sandbox } from '../sandbox';
import { peekBytes } from '../../base/memory';
import { architectureOf } from '../../consoles/cpu';
import type { Evidence } from '../evidence';
import { DEFAULT_OPTIONS, type Message, type Options, pack, type Placeholder } from './message';

/** Gives the words of a `fmt::Formatter` that writes to `writer`, a pointer and its vtable. */
interface Layout {
  readonly words: (writer: readonly number[], options: Options) => number[];
  readonly takesOptions: boolean;
}

const optional = (value: number | undefined): number[] => (value === undefined ? [0, 0] : [1, value]);
const exact = (words: Layout['words']): Layout => ({ words, takesOptions: true });

const PACKED = exact((writer, o) => [...writer, pack(o), (o.width ?? 0) | ((o.precision ?? 0) << 16)]);
const RUST_1_85 = exact((writer, o) => [
  ...optional(o.width),
  ...optional(o.precision),
  o.fill,
  o.flags,
  o.align,
  ...writer,
]);
const RUST_1_63 = exact((writer, o) => [
  o.flags,
  o.fill,
  ...optional(o.width),
  ...optional(o.precision),
  ...writer,
  o.align,
]);
/** Zeros mean no options in any layout, which leaves only the writer's place to be found. */
const BARE = [0, 1, 2, 3, 4, 5, 6, 7].map((at): Layout => ({
  words: (writer) => [...Array<number>(at).fill(0), ...writer, ...Array<number>(7 - at).fill(0)],
  takesOptions: false,
}));

const LAYOUTS = { packed: [PACKED, ...BARE], unpacked: [RUST_1_85, RUST_1_63, ...BARE] };

/** Enough for a float or a large struct. */
const MAX_CYCLES = 1_500_000;
const MAX_BYTES = 4096;
/** Room for the writer's functions, its vtable and the `Formatter`. */
const SCRATCH_SIZE = 128;
const STUB_SIZE = 8;
const NEAR_NULL = 0x100;
const UNKNOWN = '{?}';

export function render(core: Core, sandbox: Sandbox, message: Message): Pick<Evidence, 'message' | 'hint'> {
  let layouts = LAYOUTS[message.formatter];
  let { lacksOptions } = message;
  let lacksValue = false;
  const texts = message.parts.map((part) => {
    if (typeof part === 'string') return part;
    for (const layout of layouts) {
      const text = format(core, sandbox, part, layout);
      if (text === undefined) continue;
      // A formatter that wrote nothing says nothing about the layout.
      if (text !== '') layouts = [layout];
      lacksOptions ||= !layout.takesOptions && pack(part.options) !== pack(DEFAULT_OPTIONS);
      return text;
    }
    layouts = layouts.slice(0, 1);
    lacksValue = true;
    return UNKNOWN;
  });
  const text = texts.join('');
  if (lacksValue) return { message: text, hint: `${UNKNOWN} stands for a value whose formatter did not return.` };
  if (!lacksOptions) return { message: text };
  return {
    message: text,
    hint: 'Options such as {:#x} were not applied: this version of Rust has a layout that is not known.',
  };
}

function format(core: Core, sandbox: Sandbox, placeholder: Placeholder, layout: Layout): string | undefined {
  const { firstArgument, returnZero, isFirmware } = architectureOf(core);
  const argument = (index: number): number => core.cpu.get(firstArgument + index);
  return sandbox(SCRATCH_SIZE, (scratch, call) => {
    const [writeStr, writeChar, vtable] = [scratch, scratch + STUB_SIZE, scratch + 2 * STUB_SIZE];
    // Drop, size and alignment come first. `Formatter` never calls the last method, `write_fmt`.
    const methods = [0, 0, 1, writeStr, writeChar, 0];
    const formatter = vtable + 4 * methods.length;
    const words = [...returnZero, ...returnZero, ...methods, ...layout.words([scratch, vtable], placeholder.options)];
    words.forEach((word, index) => core.poke(scratch + 4 * index, 32, word));

    const written: number[] = [];
    const instruction = (pc: number): void => {
      if (written.length >= MAX_BYTES || !core.isMapped(pc)) return core.stop();
      if (pc === writeStr) written.push(...peekBytes(core, argument(1), Math.min(argument(2), MAX_BYTES)));
      if (pc === writeChar) written.push(...Buffer.from(String.fromCodePoint(argument(1) % 0x110000)));
    };
    // Under a wrong layout the vtable is null or some small number.
    const access = (address: number): void => {
      if (address >>> 0 < NEAR_NULL && !isFirmware(core.cpu.pc)) core.stop();
    };
    const returned = call(placeholder.format, [placeholder.value, formatter], MAX_CYCLES, { instruction, access });
    if (written.length >= MAX_BYTES) return `${Buffer.from(written).toString()}...`;
    return returned ? Buffer.from(written).toString() : undefined;
  });
}
