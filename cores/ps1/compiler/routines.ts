/**
 * What compiled code calls, itself in WebAssembly, so that a block stays small. These are the common cases of `Ps1Bus`,
 * `BusTiming` and the multiplier. Each takes the budget last and gives it back less the stall, or gives `REFUSED` and
 * changes nothing.
 */
import { Code, Load, Op, Store, Type } from '../../compiler/wasm/code';
import { type Import, ModuleBuilder } from '../../compiler/wasm/module';
import { DIVIDE_CYCLES, MULTIPLY } from '../../r3000/multiply';
import { Reg } from '../../r3000/registers';
import { RAM_SIZE } from '../board';
import { CACHED_MASK, NULL_SIZE, SCRATCHPAD, SCRATCHPAD_SIZE } from '../bus/address';
import { Tag } from '../bus/instruction-cache';
import { Cycles, DRAM_PAGE_SHIFT, queueCapacity } from '../bus/timing';
import { Cell, type Layout, LONG_AGO } from './layout';

export const enum Routine {
  /** (address, where the register is, budget). */
  Lb,
  Lh,
  Lwl,
  Lw,
  Lbu,
  Lhu,
  Lwr,
  /** The same, but it waits for its data and leaves the load ahead of it alone. */
  Lwc2,
  /** (address, value, budget). */
  Sb,
  Sh,
  Swl,
  Sw,
  Swr,
  /** (s, t, budget). */
  Mult,
  Multu,
  Div,
  Divu,
  /** (physical address, where its line's tag is, budget). */
  Refill,
  Count,
}

const REFUSED = 0;
const SIGNATURE = { parameters: 3, returns: true };
const LOCALS = { i32: 4, i64: 1 };
const [FIRST, SECOND, NOW, POINTER, A, B, C, WIDE] = [0, 1, 2, 3, 4, 5, 6, 7];
const TAG_INDEX = 0xff << 2;

export function buildRoutines(memory: WebAssembly.Memory, layout: Layout): Import[] {
  const bodies: ((code: RoutineWriter) => void)[] = [
    (code) => code.loadWhole(Load.S8, 1),
    (code) => code.loadWhole(Load.S16, 2),
    (code) => code.loadPart(true),
    (code) => code.loadWhole(Load.I32, 4),
    (code) => code.loadWhole(Load.U8, 1),
    (code) => code.loadWhole(Load.U16, 2),
    (code) => code.loadPart(false),
    (code) => code.loadForGte(),
    (code) => code.storeWhole(Store.I8, 1),
    (code) => code.storeWhole(Store.I16, 2),
    (code) => code.storePart(true),
    (code) => code.storeWhole(Store.I32, 4),
    (code) => code.storePart(false),
    (code) => code.multiply(true),
    (code) => code.multiply(false),
    (code) => code.divide(true),
    (code) => code.divide(false),
    (code) => code.refill(),
  ];
  const module = new ModuleBuilder(memory);
  for (const body of bodies) {
    const code = new RoutineWriter(layout);
    body(code);
    module.add(SIGNATURE, LOCALS, code.get(NOW));
  }
  return module.instantiate().map((call) => ({ ...SIGNATURE, call, isWasm: true }));
}

class RoutineWriter extends Code {
  constructor(private readonly layout: Layout) {
    super();
  }

  loadWhole(kind: Load, size: number): void {
    this.beginLoad(size);
    this.get(SECOND).get(POINTER).load(kind, 0).store(Store.I32, 0);
  }

  loadPart(left: boolean): void {
    const shift = left ? Op.Shl : Op.ShrU;
    this.beginLoad(1);
    this.partShift(left).get(SECOND);
    this.get(SECOND).load(Load.I32, 0).const(-1).get(A).op(shift).with(Op.Xor, -1).op(Op.And);
    this.get(POINTER).with(Op.And, ~3).load(Load.I32, 0).get(A).op(shift).op(Op.Or).store(Store.I32, 0);
  }

  loadForGte(): void {
    this.locate(4, () => {
      this.acquireBus();
      this.setCell(Cell.BusFree, () =>
        this.get(NOW)
          .with(Op.Sub, Cycles.RamLoad - 1)
          .tee(NOW),
      );
    });
    this.get(SECOND).get(POINTER).load(Load.I32, 0).store(Store.I32, 0);
  }

  storeWhole(kind: Store, size: number): void {
    this.locate(size, () => this.queueStore());
    this.get(POINTER).get(SECOND).store(kind, 0);
  }

  storePart(left: boolean): void {
    const shift = left ? Op.ShrU : Op.Shl;
    this.locate(1, () => this.queueStore());
    this.partShift(left).get(POINTER).with(Op.And, ~3).tee(POINTER);
    this.get(POINTER).load(Load.I32, 0).const(-1).get(A).op(shift).with(Op.Xor, -1).op(Op.And);
    this.get(SECOND).get(A).op(shift).op(Op.Or).store(Store.I32, 0);
  }

  multiply(signed: boolean): void {
    const extend = signed ? Op.I64ExtendS : Op.I64ExtendU;
    this.get(FIRST).op(extend).get(SECOND).op(extend).op(Op.I64Mul).set(WIDE);
    this.setRegister(Reg.Lo, () => this.get(WIDE).op(Op.WrapI64));
    this.setRegister(Reg.Hi, () => this.get(WIDE).const64(32).op(Op.I64ShrU).op(Op.WrapI64));
    if (signed) this.get(FIRST).get(FIRST).with(Op.ShrS, 31).op(Op.Xor).set(FIRST);
    this.occupyMultiplier(() => {
      this.const(MULTIPLY.long).const(MULTIPLY.medium).get(FIRST).with(Op.ShrU, MULTIPLY.mediumBits).op(Op.Select);
      this.const(MULTIPLY.short).get(FIRST).with(Op.ShrU, MULTIPLY.shortBits).op(Op.Select);
    });
  }

  divide(signed: boolean): void {
    this.get(SECOND).op(Op.Eqz).if(Type.I32);
    if (signed) this.const(1).const(-1).get(FIRST).with(Op.LtS, 0).op(Op.Select);
    else this.const(-1);
    this.else();
    if (signed) {
      // WebAssembly traps on the least value over -1.
      this.get(SECOND).with(Op.Eq, -1).if(Type.I32).const(0).get(FIRST).op(Op.Sub);
      this.else().get(FIRST).get(SECOND).op(Op.DivS).end();
    } else this.get(FIRST).get(SECOND).op(Op.DivU);
    this.end().set(A);
    this.setRegister(Reg.Lo, () => this.get(A));
    this.setRegister(Reg.Hi, () => this.get(FIRST).get(A).get(SECOND).op(Op.Mul).op(Op.Sub));
    this.occupyMultiplier(() => this.const(DIVIDE_CYCLES));
  }

  /** As `InstructionCache.refill`. It refuses a line with held words, and one whose miss is not on this word. */
  refill(): void {
    const [TAG, BITS] = [A, C];
    this.wordBit(FIRST).set(BITS);
    this.get(SECOND).load(Load.I32, 0).tee(TAG).get(FIRST).op(Op.Xor).with(Op.And, Tag.Page).op(Op.Eqz).if();
    this.get(BITS).with(Op.Or, Tag.Held).get(TAG).op(Op.And).refuseIf();
    this.const(1).set(BITS).end();
    this.const(0).get(BITS).op(Op.Sub).with(Op.And, Tag.Fresh).set(BITS);
    this.get(SECOND).get(FIRST).with(Op.And, Tag.Page).get(BITS).op(Op.Or).store(Store.I32, 0);
    this.acquireBus();
    this.get(NOW).with(Op.Sub, Cycles.RamFetch).set(NOW);
    this.setCell(Cell.BusFree, () => this.get(NOW).get(BITS).op(Op.Popcnt).op(Op.Sub).with(Op.Add, 1));
  }

  /** Points `POINTER` at the bytes. For RAM, `inRam` runs with `POINTER` as the offset and `FIRST` as physical. */
  private locate(size: number, inRam: () => void, inScratchpad?: () => void): void {
    const { layout } = this;
    if (size > 1)
      this.get(FIRST)
        .with(Op.And, size - 1)
        .refuseIf();
    this.get(FIRST).with(Op.And, CACHED_MASK).tee(FIRST).with(Op.GeS, NULL_SIZE);
    this.get(FIRST).read(layout.cell(Cell.RamLimit)).op(Op.LtS).op(Op.And).if();
    this.get(FIRST)
      .with(Op.And, RAM_SIZE - 1)
      .set(POINTER);
    inRam();
    this.get(POINTER).with(Op.Add, layout.ram).set(POINTER).else();
    this.get(FIRST).with(Op.Sub, SCRATCHPAD).tee(POINTER).with(Op.GeU, SCRATCHPAD_SIZE).refuseIf();
    inScratchpad?.();
    this.get(POINTER).with(Op.Add, layout.scratchpad).set(POINTER).end();
  }

  private beginLoad(size: number): void {
    const inRam = (): void => {
      this.acquireBus();
      this.setCell(Cell.BusFree, () => this.get(NOW).with(Op.Sub, Cycles.RamLoad - 1));
      this.setCell(Cell.LoadDone, () => this.get(NOW).with(Op.Sub, Cycles.RamLoad));
      this.get(NOW).with(Op.Sub, Cycles.LoadPenalty).set(NOW);
    };
    this.locate(size, inRam, () => this.setCell(Cell.LoadDone, () => this.const(LONG_AGO)));
    this.setCell(Cell.StaleValue, () => this.get(SECOND).load(Load.I32, 0));
  }

  /** Refuses a word that is compiled or in the instruction cache. */
  private queueStore(): void {
    const { layout } = this;
    const [TAG, CYCLES] = [A, C];
    this.get(POINTER).with(Op.ShrU, 2).load(Load.U8, layout.codeMap).refuseIf();
    this.get(POINTER).with(Op.ShrU, 2).with(Op.And, TAG_INDEX).load(Load.I32, layout.tags).tee(TAG);
    this.get(POINTER).op(Op.Xor).with(Op.And, Tag.RamPage).op(Op.Eqz).if();
    this.wordBit(POINTER).get(TAG).op(Op.And).refuseIf().end();

    this.const(Cycles.RamStoreSamePage).const(Cycles.RamStoreOtherPage);
    this.get(FIRST)
      .with(Op.ShrU, DRAM_PAGE_SHIFT)
      .tee(A)
      .read(layout.cell(Cell.Page))
      .op(Op.Eq)
      .op(Op.Select)
      .set(CYCLES);
    this.setCell(Cell.Page, () => this.get(A));
    this.setCell(Cell.BusFree, () => {
      this.get(NOW).with(Op.Sub, Cycles.RamStore).read(layout.cell(Cell.BusFree)).get(CYCLES).op(Op.Sub);
      this.later().tee(A);
    });
    this.get(A).const(queueCapacity(Cycles.RamStoreSamePage)).const(queueCapacity(Cycles.RamStoreOtherPage));
    this.get(CYCLES).with(Op.Eq, Cycles.RamStoreSamePage).op(Op.Select).op(Op.Add).get(NOW).later().set(NOW);
  }

  private acquireBus(): void {
    this.get(NOW).read(this.layout.cell(Cell.BusFree)).later().set(NOW);
  }

  private occupyMultiplier(cycles: () => void): void {
    this.setCell(Cell.MultiplyDone, () => {
      this.get(NOW).with(Op.Sub, 1);
      cycles();
      this.op(Op.Sub);
    });
  }

  /** Replaces two times on the stack with the later. */
  private later(): this {
    return this.set(B).tee(A).get(B).get(A).get(B).op(Op.LtS).op(Op.Select);
  }

  private wordBit(address: number): this {
    return this.const(1).get(address).with(Op.ShrU, 2).with(Op.And, 3).op(Op.Shl);
  }

  /** Into `A`. */
  private partShift(left: boolean): this {
    return this.get(FIRST)
      .with(Op.Xor, left ? 3 : 0)
      .with(Op.Shl, 3)
      .set(A);
  }

  private refuseIf(): this {
    return this.if().const(REFUSED).op(Op.Return).end();
  }

  private setCell(cell: Cell, value: () => void): void {
    this.beginWrite();
    value();
    this.write(this.layout.cell(cell));
  }

  private setRegister(register: Reg, value: () => void): void {
    this.beginWrite();
    value();
    this.write(this.layout.register(register));
  }
}
