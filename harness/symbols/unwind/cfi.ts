/** Call frame information: DWARF 5, section 6.4, and its variant in `.eh_frame`. */
import type { FrameRule } from '../../consoles/architecture';
import { readContribution } from '../dwarf/forms';
import { type Elf, readSection } from '../../elf/elf';
import type { CodeImage } from '../image';
import type { Reader } from '../../elf/reader';
import { type Span, SpanIndex } from '../spans';
import type { SymbolTable } from '../symbol-table';

/** A common information entry. */
interface Cie {
  readonly codeAlignment: number;
  readonly dataAlignment: number;
  readonly isAugmented: boolean;
  readonly isPcRelative: boolean;
  readonly instructions: Reader;
}

/** A frame description entry. */
interface Fde extends Span {
  readonly cie: Cie;
  readonly instructions: Reader;
}

/** The first three hold an operand in their low six bits. */
const enum Cfa {
  AdvanceLoc = 0x40,
  Offset = 0x80,
  Restore = 0xc0,
  Nop = 0,
  AdvanceLoc1 = 2,
  AdvanceLoc2,
  AdvanceLoc4,
  OffsetExtended,
  RestoreExtended,
  Undefined,
  SameValue,
  RememberState = 0xa,
  RestoreState,
  DefCfa,
  DefCfaRegister,
  DefCfaOffset,
  OffsetExtendedSf = 0x11,
  DefCfaSf,
  DefCfaOffsetSf,
  GnuArgsSize = 0x2e,
}

const DEBUG_FRAME_CIE_ID = 0xffffffff;
const PC_RELATIVE = 0x10;

export class CallFrameInformation {
  private readonly fdes: SpanIndex<Fde>;

  constructor(elf: Elf, code: CodeImage, table: () => SymbolTable) {
    const fdes = [...readFdes(elf, '.eh_frame'), ...readFdes(elf, '.debug_frame')];
    // Only its size tells an entry's overlay. Where that is not enough, the function's instructions will serve.
    const placed = (fde: Fde): Fde[] => {
      const overlays = code.overlays.at(fde.start);
      if (overlays.length === 0) return [fde];
      const copies = overlays.map(({ shift }) => ({ ...fde, start: fde.start + shift, end: fde.end + shift }));
      const fitting = copies.filter(({ start, end }) => table().functionAt(start)?.end === end);
      return fitting.length === 1 ? fitting : [];
    };
    this.fdes = new SpanIndex(fdes.filter(({ start }) => code.has(start)).flatMap(placed));
  }

  /** Undefined where there is none, or where it takes more than offsets to find the caller. */
  ruleAt(address: number): FrameRule | undefined {
    const fde = this.fdes.find(address);
    return fde && execute(fde, address);
  }
}

function readFdes(elf: Elf, name: '.eh_frame' | '.debug_frame'): Fde[] {
  const section = readSection(elf, name);
  const sectionAddress = elf.sections.find((candidate) => candidate.name === name)?.address ?? 0;
  const isEh = name === '.eh_frame';
  const cies = new Map<number, Cie | undefined>();
  const fdes: Fde[] = [];
  while (!section.done) {
    const { offset } = section;
    const { body } = readContribution(section);
    if (body.done) continue;
    const id = body.u32();
    if (id === (isEh ? 0 : DEBUG_FRAME_CIE_ID)) {
      cies.set(offset, readCie(body));
      continue;
    }
    const cie = cies.get(isEh ? offset + 4 - id : id);
    if (!cie) continue;
    const start = ((cie.isPcRelative ? sectionAddress + body.offset : 0) + body.u32()) >>> 0;
    const end = start + body.u32();
    if (cie.isAugmented) body.skip(body.uleb());
    fdes.push({ start, end, cie, instructions: body });
  }
  return fdes;
}

function readCie(body: Reader): Cie | undefined {
  const [version, augmentation] = [body.u8(), body.string()];
  const isAugmented = augmentation.startsWith('z');
  if (augmentation !== '' && !isAugmented) return undefined;
  if (version >= 4) body.skip(2); // The sizes of an address and of a segment selector.
  const [codeAlignment, dataAlignment] = [body.uleb(), body.sleb()];
  body.uleb(); // The return address's register, which the architecture gives.
  const data = isAugmented ? body.take(body.uleb()) : undefined;
  // Compilers put `R`, the encoding of addresses, last of the letters that have data.
  const isPcRelative = augmentation.includes('R') && ((data?.at(-1) ?? 0) & PC_RELATIVE) !== 0;
  return { codeAlignment, dataAlignment, isAugmented, isPcRelative, instructions: body };
}

function execute(fde: Fde, address: number): FrameRule | undefined {
  const { codeAlignment, dataAlignment } = fde.cie;
  let rule = { base: 0, size: 0, saved: new Map<number, number>() };
  const remembered: (typeof rule)[] = [];
  let location = fde.start;
  for (const instructions of [fde.cie.instructions, fde.instructions]) {
    const reader = instructions.at(instructions.offset);
    while (!reader.done && location <= address) {
      const byte = reader.u8();
      const opcode: Cfa = byte & 0xc0 || byte;
      const operand = byte & 0x3f;
      switch (opcode) {
        case Cfa.Nop:
          break;
        case Cfa.AdvanceLoc:
          location += operand * codeAlignment;
          break;
        case Cfa.AdvanceLoc1:
        case Cfa.AdvanceLoc2:
        case Cfa.AdvanceLoc4:
          location += reader.unsigned(1 << (opcode - Cfa.AdvanceLoc1)) * codeAlignment;
          break;
        case Cfa.Offset:
          rule.saved.set(operand, reader.uleb() * dataAlignment);
          break;
        case Cfa.OffsetExtended:
          rule.saved.set(reader.uleb(), reader.uleb() * dataAlignment);
          break;
        case Cfa.OffsetExtendedSf:
          rule.saved.set(reader.uleb(), reader.sleb() * dataAlignment);
          break;
        case Cfa.Restore:
          rule.saved.delete(operand);
          break;
        case Cfa.RestoreExtended:
        case Cfa.Undefined:
        case Cfa.SameValue:
          rule.saved.delete(reader.uleb());
          break;
        case Cfa.RememberState:
          remembered.push({ ...rule, saved: new Map(rule.saved) });
          break;
        case Cfa.RestoreState:
          rule = remembered.pop() ?? rule;
          break;
        case Cfa.DefCfa:
        case Cfa.DefCfaSf:
          rule.base = reader.uleb();
          rule.size = opcode === Cfa.DefCfa ? reader.uleb() : reader.sleb() * dataAlignment;
          break;
        case Cfa.DefCfaRegister:
          rule.base = reader.uleb();
          break;
        case Cfa.DefCfaOffset:
          rule.size = reader.uleb();
          break;
        case Cfa.DefCfaOffsetSf:
          rule.size = reader.sleb() * dataAlignment;
          break;
        case Cfa.GnuArgsSize:
          reader.uleb();
          break;
        default:
          return undefined;
      }
    }
  }
  return rule;
}
