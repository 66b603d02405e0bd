/** The code for loads and stores. One in plain memory or the scratchpad is written out, and a routine does the others. */
import type { Emitter } from '../../compiler/emitter';
import { Load, Op, Store } from '../../compiler/wasm/code';
import { mentions, Opcode, opcodeOf, rsOf, rtOf, signedOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { RAM_SIZE } from '../board';
import { SCRATCHPAD_SIZE } from '../bus/address';
import { Cycles, DRAM_PAGE_SHIFT, queueCapacity } from '../bus/timing';
import { sizeOf } from './address-checks';
import type { BlockWriter } from './block-writer';
import { Cell, Local, LONG_AGO, TIME_BIAS } from './cells';
import { Reach } from './plain-memory';
import { Routine } from './routines';
import { IDLE_BUS } from './timeline';
import { DRAM_PAGES, EXPOSED } from './wait-tables';

/** With more work than this ahead of it, a store to the same page stalls, and one to another page is exposed. */
const ROOM_ON_SAME_PAGE = queueCapacity(Cycles.RamStoreSamePage) - Cycles.RamStoreSamePage;
const ROOM_ON_OTHER_PAGE = queueCapacity(Cycles.RamStoreOtherPage) - Cycles.RamStoreOtherPage;

function kindOf(opcode: Opcode): Load {
  if (opcode === Opcode.Lw || opcode === Opcode.Lwc2) return Load.I32;
  if (opcode < Opcode.Lw) return opcode === Opcode.Lb ? Load.S8 : Load.S16;
  return opcode === Opcode.Lbu ? Load.U8 : Load.U16;
}

export function writeStore(writer: BlockWriter, word: number): void {
  const reach = beginStore(writer, word);
  writer.get(rtOf(word));
  endStore(writer, word, reach);
}

/** The value comes between these two. */
export function beginStore(writer: BlockWriter, word: number): Reach {
  const reach = writer.checks.check(word);
  if (reach === Reach.Ram) queueStore(writer, word);
  if (reach === Reach.Elsewhere) writer.effectiveAddress(word);
  else pushOffset(writer, word, reach);
  return reach;
}

export function endStore(writer: BlockWriter, word: number, reach: Reach): void {
  const opcode = opcodeOf(word);
  const size = sizeOf(word);
  if (reach !== Reach.Elsewhere)
    writer.code.store(size === 4 ? Store.I32 : size === 2 ? Store.I16 : Store.I8, startOf(writer, reach));
  else if (opcode === Opcode.Swc2) writer.call(Routine.Sw);
  else writer.call(opcode === Opcode.Swr ? Routine.Swr : Routine.Sb + (opcode - Opcode.Sb));
}

export function writeLoad(writer: BlockWriter, word: number): void {
  const { code, layout, time } = writer;
  const rt: Reg = rtOf(word);
  const reach = writer.checks.check(word);
  if (reach === Reach.Elsewhere) {
    const stale = layout.cell(Cell.StaleValue);
    const keepsStale = writer.isDelayed(rt);
    if (keepsStale) code.read(stale).set(Local.Value);
    writer.effectiveAddress(word).const(rt === Reg.Zero ? layout.cell(Cell.Spare) : layout.register(rt));
    writer.call(Routine.Lb + (opcodeOf(word) - Opcode.Lb));
    if (keepsStale) code.beginWrite().get(Local.Value).write(stale);
    return;
  }

  if (reach === Reach.Ram) {
    time.load.set(occupyBus(writer));
    time.cycles += Cycles.LoadPenalty;
  } else time.load.set(time.cycles - LONG_AGO);
  saveStale(writer, rt);
  code.beginWrite();
  pushLoaded(writer, word, reach);
  writer.set(rt);
}

/** The load of an LWC2, which waits for its data. It leaves that in `Local.Value`. */
export function writeLoadForGte(writer: BlockWriter, word: number): void {
  const { code, layout, time } = writer;
  const reach = writer.checks.check(word);
  if (reach === Reach.Elsewhere) {
    writer.effectiveAddress(word).const(layout.cell(Cell.Spare));
    writer.call(Routine.Lwc2);
    code.read(layout.cell(Cell.Spare));
  } else {
    if (reach === Reach.Ram) time.cycles = occupyBus(writer) - 1;
    pushLoaded(writer, word, reach);
  }
  code.set(Local.Value);
}

/** Before a register takes a value that the next instruction cannot see. */
export function saveStale(writer: BlockWriter, register: Reg): void {
  if (writer.isDelayed(register) || !(writer.isLast || mentions(writer.nextWord, register))) return;
  writer.code.beginWrite();
  writer.get(register).write(writer.layout.cell(Cell.StaleValue));
}

/** Waits for the bus, and keeps it for a load from RAM. Gives the time at which the data comes. */
function occupyBus({ time }: BlockWriter): number {
  time.waitFor(time.bus, 0);
  time.bus.set(time.cycles + Cycles.RamLoad - 1);
  return time.cycles + Cycles.RamLoad;
}

/** As `BusTiming.storeToRam`. */
function queueStore(writer: BlockWriter, word: number): void {
  const { code, layout, time } = writer;
  const { bus, cycles } = time;
  const { waits } = layout;
  const page = layout.cell(Cell.Page);
  const backlog = bus.latest - cycles;
  if (backlog <= -IDLE_BUS) {
    code.beginWrite();
    pushBits(writer, word, DRAM_PAGE_SHIFT, DRAM_PAGES).write(page);
    return bus.set(cycles + Cycles.RamStore);
  }

  const mayStall = backlog > ROOM_ON_SAME_PAGE;
  if (mayStall) time.loseTrack();
  pushBits(writer, word, DRAM_PAGE_SHIFT, DRAM_PAGES).tee(Local.Scratch);
  code.read(page).op(Op.Xor).load(Load.U8, waits.isSamePage);
  time.pushLead(bus).with(Op.Shl, 1).op(Op.Add).set(Local.Value);
  if (backlog > ROOM_ON_OTHER_PAGE) {
    lookUp(writer, waits.storeStall).with(Op.Ne, EXPOSED);
    writer.guard();
  }
  code.beginWrite().get(Local.Scratch).write(page);
  code.beginWrite().budget();
  code.with(Op.Add, TIME_BIAS - cycles - Cycles.RamStore);
  lookUp(writer, waits.storeDelay).op(Op.Sub).write(layout.cell(Cell.BusFree));
  bus.bound(cycles + Math.min(backlog, ROOM_ON_OTHER_PAGE) + Cycles.RamStoreOtherPage);
  if (!mayStall) return;
  code.budget();
  lookUp(writer, waits.storeStall).op(Op.Sub).setBudget();
}

const lookUp = ({ code, time }: BlockWriter, table: number): Emitter =>
  code.get(Local.Value).load(Load.U8, table + 2 * time.cycles);

const startOf = ({ layout }: BlockWriter, reach: Reach): number =>
  reach === Reach.Ram ? layout.ram : layout.scratchpad;

const pushOffset = (writer: BlockWriter, word: number, reach: Reach): Emitter =>
  pushBits(writer, word, 0, reach === Reach.Ram ? RAM_SIZE : SCRATCHPAD_SIZE);

const pushLoaded = (writer: BlockWriter, word: number, reach: Reach): Emitter =>
  pushOffset(writer, word, reach).load(kindOf(opcodeOf(word)), startOf(writer, reach));

/** Of an access's address, shifted down and wrapped at `size`. */
function pushBits(writer: BlockWriter, word: number, shift: number, size: number): Emitter {
  const { code, constants } = writer;
  const base = rsOf(word);
  if (constants.has(base)) return code.const((((constants.of(base) + signedOf(word)) | 0) >> shift) & (size - 1));
  writer.effectiveAddress(word);
  return (shift === 0 ? code : code.with(Op.ShrU, shift)).with(Op.And, size - 1);
}
