/** Loads and stores, as ARM and Thumb share them. Each leaves the next fetch non-sequential. */
import { rotateRight } from './alu';
import { Bank } from './banks';
import type { Arm7 } from './cpu';
import { ArmBit } from './decode';
import { Reg } from './psr';

/** A load spends an internal cycle on moving the value to its register. */
function loaded(cpu: Arm7, value: number): number {
  cpu.idle(1);
  return value;
}

export const loadWord = (cpu: Arm7, address: number): number =>
  loaded(cpu, rotateRight(cpu.bus.read32(address, false), (address & 3) << 3));

export const loadHalfword = (cpu: Arm7, address: number): number =>
  loaded(cpu, rotateRight(cpu.bus.read16(address, false), (address & 1) << 3));

export const loadByte = (cpu: Arm7, address: number): number => loaded(cpu, cpu.bus.read8(address, false));

export const loadSignedByte = (cpu: Arm7, address: number): number => (loadByte(cpu, address) << 24) >> 24;

/** From an odd address this gives the signed byte there. */
export const loadSignedHalfword = (cpu: Arm7, address: number): number =>
  loaded(cpu, (cpu.bus.read16(address, false) << 16) >> (address & 1 ? 24 : 16));

export function storeWord(cpu: Arm7, address: number, value: number): void {
  cpu.sequential = false;
  cpu.bus.write32(address, value, false);
}

export function storeHalfword(cpu: Arm7, address: number, value: number): void {
  cpu.sequential = false;
  cpu.bus.write16(address, value & 0xffff, false);
}

export function storeByte(cpu: Arm7, address: number, value: number): void {
  cpu.sequential = false;
  cpu.bus.write8(address, value & 0xff, false);
}

export function countRegisters(list: number): number {
  let count = 0;
  for (let rest = list; rest !== 0; rest &= rest - 1) count++;
  return count;
}

const lowestRegister = (list: number): number => 31 - Math.clz32(list & -list);
const PC_BIT = 1 << Reg.Pc;

/** LDM and STM; `form` holds the `ArmBit`s. */
export function transferBlock(cpu: Arm7, form: number, base: number, registers: number): void {
  const { r, bus } = cpu;
  // An empty list transfers the program counter, yet moves the base as sixteen registers would.
  const list = registers || PC_BIT;
  const size = registers ? countRegisters(registers) * 4 : 0x40;
  const up = (form & ArmBit.Up) !== 0;
  const end = (up ? r[base] + size : r[base] - size) | 0;
  let address = ((up ? r[base] : end) + (((form & ArmBit.PreIndex) !== 0) === up ? 4 : 0)) | 0;

  const isLoad = (form & ArmBit.Load) !== 0;
  const loadsPc = isLoad && (list & PC_BIT) !== 0;
  const ownBank = cpu.banks.current;
  const usesUserBank = (form & ArmBit.UserBank) !== 0 && !loadsPc && ownBank !== Bank.User;
  if (usesUserBank) cpu.banks.select(Bank.User);

  // The base is written back during the first transfer: after a store has read it, before a load lands in it.
  let first = true;
  for (let rest = list; rest !== 0; rest &= rest - 1) {
    const register = lowestRegister(rest);
    let value = r[register];
    if (isLoad) value = bus.read32(address, !first);
    else bus.write32(address, register === Reg.Pc ? (value + cpu.instructionSize) | 0 : value, !first);
    if (first && form & ArmBit.WriteBack) {
      if (base === Reg.Sp) cpu.moveStack(end, true);
      else r[base] = end;
    }
    if (isLoad) r[register] = value;
    address = (address + 4) | 0;
    first = false;
  }
  cpu.sequential = false;
  if (usesUserBank) cpu.banks.select(ownBank);
  if (!isLoad) return;

  bus.idle(1);
  if (usesUserBank) {
    cpu.userBankLingers = true;
    cpu.hooks.needsAttention();
  }
  if (!loadsPc) return;
  if (form & ArmBit.UserBank) cpu.cpsr = cpu.spsr;
  cpu.branch(r[Reg.Pc]);
}
