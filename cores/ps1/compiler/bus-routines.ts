import { Load, Op, Store } from '../../compiler/wasm/code';
import { RAM_SIZE } from '../board';
import { CACHED_MASK, KSEG1, SCRATCHPAD, SCRATCHPAD_SIZE, SEGMENT_MASK, SEGMENT_SHIFT } from '../bus/address';
import { LINES, Tag } from '../bus/instruction-cache';
import { Cycles, DRAM_PAGE_SHIFT, queueCapacity } from '../bus/timing';
import { Cell, LONG_AGO } from './cells';
import { PAGE_SHIFT } from './plain-memory';
import { Entry, ENTRY_MASK, ENTRY_SHIFT, FOLD_SHIFT } from './register-cache';
import { RoutineWriter, Var } from './routine-writer';

const [ADDRESS, OPERAND, NOW, PHYSICAL, POINTER] = [Var.First, Var.Second, Var.Now, Var.Physical, Var.Pointer];
/** The one import: `Handover.step`. */
const STEP = 0;
const RAM_MASK = RAM_SIZE - 1;
const TAG_OFFSET_MASK = 4 * (LINES - 1);

/** What an access does besides moving its bytes, by where they are. */
interface Places {
  /** Runs with `POINTER` as the offset in RAM. */
  readonly ram: () => void;
  readonly scratchpad?: () => void;
  /** Sets `POINTER`. Without it, the access is for the interpreter. */
  readonly elsewhere?: () => void;
}

/** The common cases of `Ps1Bus` and `BusTiming`. */
export class BusRoutines extends RoutineWriter {
  loadWhole(kind: Load, size: number): this {
    this.beginLoad(size, () => this.findRegister(size));
    return this.get(OPERAND).get(POINTER).load(kind, 0).store(Store.I32, 0);
  }

  loadPart(left: boolean): this {
    this.beginLoad(1);
    this.get(POINTER).with(Op.And, ~3).set(POINTER);
    return this.merge(OPERAND, left, left ? Op.Shl : Op.ShrU, () => this.get(POINTER).load(Load.I32, 0));
  }

  loadForGte(): this {
    const ram = (): void => {
      this.occupyBus(Cycles.RamLoad);
      this.time(Cell.BusFree).set(NOW);
    };
    this.locate(4, { ram });
    return this.get(OPERAND).get(POINTER).load(Load.I32, 0).store(Store.I32, 0);
  }

  storeWhole(kind: Store, size: number): this {
    this.locate(size, { ram: () => this.queueStore() });
    return this.get(POINTER).get(OPERAND).store(kind, 0);
  }

  storePart(left: boolean): this {
    this.locate(1, { ram: () => this.queueStore() });
    this.get(POINTER).with(Op.And, ~3).set(POINTER);
    return this.merge(POINTER, left, left ? Op.ShrU : Op.Shl, () => this.get(OPERAND));
  }

  /** Takes a condition from the stack. If it holds, the interpreter makes the access. */
  private passIf(): this {
    return this.if().get(Var.Place).get(NOW).call(STEP).op(Op.Return).end();
  }

  /** Points `POINTER` at the bytes. */
  private locate(size: number, { ram, scratchpad, elsewhere }: Places): void {
    const { layout } = this;
    const misalignment = size - 1;
    this.get(ADDRESS).with(Op.And, CACHED_MASK).set(PHYSICAL);
    this.get(ADDRESS).with(Op.ShrU, PAGE_SHIFT).load(Load.U8, layout.readablePages);
    this.get(ADDRESS).with(Op.And, misalignment).op(Op.GtU).if();
    this.get(ADDRESS).with(Op.And, RAM_MASK).set(POINTER);
    ram();
    this.get(POINTER).with(Op.Add, layout.ram).set(POINTER).else();
    if (misalignment) this.get(ADDRESS).with(Op.And, misalignment).passIf();
    this.get(PHYSICAL).with(Op.Sub, SCRATCHPAD).tee(POINTER).with(Op.LtU, SCRATCHPAD_SIZE).if();
    scratchpad?.();
    this.get(POINTER).with(Op.Add, layout.scratchpad).set(POINTER).else();
    if (elsewhere) elsewhere();
    else this.const(1).passIf();
    this.end().end();
  }

  private beginLoad(size: number, elsewhere?: () => void): void {
    const scratchpad = (): void => this.setTime(Cell.LoadDone, () => this.after(-LONG_AGO));
    this.locate(size, { ram: () => this.timeLoad(Cycles.RamLoad), scratchpad, elsewhere });
    this.setCell(Cell.StaleValue, () => this.get(OPERAND).load(Load.I32, 0));
  }

  private timeLoad(cycles: number): void {
    this.occupyBus(cycles);
    this.setTime(Cell.LoadDone, () => this.after(cycles));
    this.after(Cycles.LoadPenalty).set(NOW);
  }

  private occupyBus(loadCycles: number): void {
    this.acquireBus();
    this.setTime(Cell.BusFree, () => this.after(loadCycles - 1));
  }

  /** Passes on all but what `RegisterCache` holds. */
  private findRegister(size: number): void {
    const entries = this.layout.registerCache.words.byteOffset;
    const field = (which: Entry): this => this.get(POINTER).load(Load.I32, entries + 4 * which);
    this.get(ADDRESS).with(Op.And, SEGMENT_MASK).get(PHYSICAL);
    this.get(ADDRESS).with(Op.ShrU, SEGMENT_SHIFT).with(Op.Eq, KSEG1).op(Op.Select).tee(PHYSICAL);
    this.get(PHYSICAL).with(Op.ShrU, FOLD_SHIFT).op(Op.Xor).with(Op.ShrU, 2).with(Op.And, ENTRY_MASK);
    this.with(Op.Shl, ENTRY_SHIFT).set(POINTER);
    field(Entry.Address).get(PHYSICAL).op(Op.Ne).passIf();
    field(Entry.Size).with(Op.Ne, size).passIf();
    field(Entry.Until).get(NOW).time(Cell.BusFree).later().op(Op.GeS).passIf();
    this.timeLoad(Cycles.RegisterLoad);
    const value = entries + 4 * Entry.Value;
    this.get(POINTER).with(Op.Add, value).set(POINTER);
  }

  /** Passes on a word that is compiled or in the instruction cache, and a store that a refresh could hold up. */
  private queueStore(): void {
    const { layout } = this;
    const [word, tag] = [Var.A, Var.B];
    this.get(POINTER).with(Op.ShrU, 2).tee(word).load(Load.U8, layout.codeMap).passIf();
    this.get(word).with(Op.And, TAG_OFFSET_MASK).load(Load.I32, layout.tags).tee(tag);
    this.get(POINTER).op(Op.Xor).with(Op.And, Tag.RamPage).op(Op.Eqz).if();
    this.wordBit(POINTER).get(tag).op(Op.And).passIf().end();

    const page = Var.C;
    this.get(ADDRESS)
      .with(Op.And, SEGMENT_MASK)
      .with(Op.ShrU, DRAM_PAGE_SHIFT)
      .tee(page)
      .cell(Cell.Page)
      .op(Op.Eq)
      .if();
    this.queue(Cycles.RamStoreSamePage);
    this.get(Var.C).with(Op.Add, queueCapacity(Cycles.RamStoreSamePage)).get(NOW).later().set(NOW);
    const maxBacklog = queueCapacity(Cycles.RamStoreOtherPage) - Cycles.RamStoreOtherPage;
    this.else().time(Cell.BusFree).with(Op.Add, maxBacklog).get(NOW).op(Op.LtS).passIf();
    this.setCell(Cell.Page, () => this.get(page));
    this.queue(Cycles.RamStoreOtherPage);
    this.end();
  }

  /** Leaves in `Var.C` when a store that takes `cycles` is done. */
  private queue(cycles: number): void {
    this.after(Cycles.RamStore).time(Cell.BusFree).with(Op.Sub, cycles).later().set(Var.C);
    this.setTime(Cell.BusFree, () => this.get(Var.C));
  }

  /** LWL and its kin: shifts a value into the word that `into` points at, and keeps the bytes that it leaves free. */
  private merge(into: Var, left: boolean, shift: Op, value: () => void): this {
    const [bits, mirror] = [Var.A, left ? 3 : 0];
    this.get(ADDRESS).with(Op.Xor, mirror).with(Op.Shl, 3).set(bits);
    this.get(into).get(into).load(Load.I32, 0).const(-1).get(bits).op(shift).with(Op.Xor, -1).op(Op.And);
    value();
    return this.get(bits).op(shift).op(Op.Or).store(Store.I32, 0);
  }

  private wordBit(address: Var): this {
    return this.const(1).get(address).with(Op.ShrU, 2).with(Op.And, 3).op(Op.Shl);
  }
}
