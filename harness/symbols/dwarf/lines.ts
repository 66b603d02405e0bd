import type { Reader } from '../../elf/reader';
import type { SourceFile } from '../sources';
import { lazy } from '../lazy';
import { lastAtMost, type Span, SpanIndex } from '../spans';
import { At } from './constants';
import { type Format, readContribution, readForm, readVersion } from './forms';
import { shiftOfLines } from './placement';
import type { Unit } from './unit';

export interface Row {
  readonly address: number;
  /** An index for `LineTable.file`. */
  readonly file: number;
  /** 0 for code that belongs to no one line. */
  readonly line: number;
  readonly column: number;
  readonly isStatement: boolean;
}

export interface Sequence extends Span {
  readonly rows: readonly Row[];
}

interface FileName {
  readonly name: string;
  readonly directory: number;
}

interface Header {
  readonly instructionLength: number;
  readonly startsAsStatement: boolean;
  readonly lineBase: number;
  readonly lineRange: number;
  /** For each standard opcode, from 1. */
  readonly operandCounts: Uint8Array;
}

const enum Op {
  Extended,
  Copy,
  AdvancePc,
  AdvanceLine,
  SetFile,
  SetColumn,
  NegateStmt,
  ConstAddPc = 8,
  FixedAdvancePc,
}

const enum ExtendedOp {
  EndSequence = 1,
  SetAddress,
}

const enum Content {
  Path = 1,
  DirectoryIndex,
}

/** One unit's map from addresses to lines. */
export class LineTable {
  readonly sequences: SpanIndex<Sequence>;
  /** The code that the linker left out. Its addresses mean nothing. */
  readonly discarded: readonly Sequence[];
  private readonly directories: string[];
  private readonly names: (FileName | undefined)[];
  private readonly files: (SourceFile | undefined)[] = [];

  constructor(
    private readonly unit: Unit,
    section: Reader,
  ) {
    const { body, offsetSize } = readContribution(section);
    const version = readVersion(body);
    if (version >= 5) body.skip(2); // The sizes of an address and of a segment selector.
    const reader = body.part(body.unsigned(offsetSize));
    const header = readHeader(reader, version);
    if (version >= 5) {
      const format = { version, offsetSize, addressSize: unit.addressSize };
      // The first directory is that of the compilation, to which the others are already relative.
      this.directories = readNames(reader, format, unit).map(({ name }, index) => (index === 0 ? '' : name));
      this.names = readNames(reader, format, unit);
    } else {
      this.directories = [''];
      for (let name = reader.string(); name; name = reader.string()) this.directories.push(name);
      this.names = [undefined];
      for (let name = reader.string(); name; name = reader.string()) {
        const [directory] = [reader.uleb(), reader.uleb(), reader.uleb()];
        this.names.push({ name, directory });
      }
    }
    const sequences: Sequence[] = [];
    while (!body.done) sequences.push(...nextSequence(unit, body, header));
    this.sequences = new SpanIndex(sequences.filter(({ start }) => unit.dwarf.code.has(start)));
    this.discarded = sequences.filter(({ start }) => !unit.dwarf.code.has(start));
  }

  file(index: number | undefined): SourceFile | undefined {
    const entry = index === undefined ? undefined : this.names[index];
    if (index === undefined || !entry) return undefined;
    const { dwarf, root } = this.unit;
    const directory = this.directories.at(entry.directory) ?? '';
    return (this.files[index] ??= dwarf.sources.add(root.string(At.CompDir) ?? '', directory, entry.name));
  }

  rowAt(address: number): Row | undefined {
    const rows = this.sequences.find(address)?.rows;
    return rows?.[lastAtMost(rows.length, (index) => rows[index].address, address)];
  }
}

function readHeader(reader: Reader, version: number): Header {
  const instructionLength = reader.u8();
  if (version >= 4) reader.skip(1); // Operations per instruction, for VLIW processors.
  const startsAsStatement = reader.u8() !== 0;
  const lineBase = (reader.u8() << 24) >> 24;
  const lineRange = reader.u8();
  if (lineRange === 0) reader.fail('a line table has a range of 0');
  return { instructionLength, startsAsStatement, lineBase, lineRange, operandCounts: reader.take(reader.u8() - 1) };
}

function readNames(reader: Reader, format: Format, unit: Unit): FileName[] {
  const fields = Array.from({ length: reader.u8() }, () => ({ content: reader.uleb(), form: reader.uleb() }));
  const count = reader.uleb();
  if (count > reader.end - reader.offset) reader.fail('a line table has more files than bytes');
  return Array.from({ length: count }, () => {
    const entry = { name: '', directory: 0 };
    for (const { content, form } of fields) {
      const value = readForm(reader, form, format);
      if (content === Content.Path) entry.name = unit.string({ form, value }) ?? '';
      if (content === Content.DirectoryIndex && typeof value === 'number') entry.directory = value;
    }
    return entry;
  });
}

/** Its rows take many times the room that they have in the file, so they are made when they are first wanted. */
function nextSequence(unit: Unit, program: Reader, header: Header): Sequence[] {
  const { offset } = program;
  const span = runSequence(program, header);
  if (!span) return [];
  const read = (shift: number): Row[] => {
    const rows: Row[] = [];
    runSequence(program.at(offset), header, (row) => rows.push({ ...row, address: row.address + shift }));
    return rows;
  };
  const shift = shiftOfLines(unit, span, () => read(0)[0].line);
  const rows = lazy(() => read(shift));
  return [
    {
      start: span.start + shift,
      end: span.end + shift,
      get rows() {
        return rows();
      },
    },
  ];
}

/** Runs the program to the end of one sequence. Undefined if that has no rows. */
function runSequence(program: Reader, header: Header, see?: (row: Row) => void): Span | undefined {
  const { instructionLength, lineBase, lineRange, operandCounts } = header;
  const firstSpecial = operandCounts.length + 1;
  const advanceOf = (opcode: number): number => Math.floor((opcode - firstSpecial) / lineRange) * instructionLength;
  const state = { address: 0, file: 1, line: 1, column: 0, isStatement: header.startsAsStatement };
  let start: number | undefined;
  const addRow = (): void => {
    start ??= state.address;
    see?.(state);
  };
  while (!program.done) {
    const opcode: Op = program.u8();
    if (opcode >= firstSpecial) {
      state.address += advanceOf(opcode);
      state.line += lineBase + ((opcode - firstSpecial) % lineRange);
      addRow();
      continue;
    }
    switch (opcode) {
      case Op.Extended: {
        const operands = program.part(program.uleb());
        const extended: ExtendedOp = operands.u8();
        if (extended === ExtendedOp.SetAddress) state.address = operands.u32();
        if (extended !== ExtendedOp.EndSequence) break;
        return start === undefined ? undefined : { start, end: state.address };
      }
      case Op.Copy:
        addRow();
        break;
      case Op.AdvancePc:
        state.address += program.uleb() * instructionLength;
        break;
      case Op.AdvanceLine:
        state.line += program.sleb();
        break;
      case Op.SetFile:
        state.file = program.uleb();
        break;
      case Op.SetColumn:
        state.column = program.uleb();
        break;
      case Op.NegateStmt:
        state.isStatement = !state.isStatement;
        break;
      case Op.ConstAddPc:
        state.address += advanceOf(0xff);
        break;
      case Op.FixedAdvancePc:
        state.address += program.u16();
        break;
      default:
        for (let count = operandCounts[opcode - 1]; count > 0; count--) program.uleb();
    }
  }
  return undefined;
}
