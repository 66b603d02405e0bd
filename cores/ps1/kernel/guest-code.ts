/** The few instructions that are real code, because programs jump to them, read them or patch them. */
import { Funct, Opcode, trapInstruction } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import type { Context } from './context';
import { Low, Table } from './layout';
import { CALL_TABLES } from './names';
import { Tcb } from './threads';

const immediate =
  (opcode: Opcode) =>
  (target: Reg, source: Reg, value: number): number =>
    (opcode << 26) | (source << 21) | (target << 16) | (value & 0xffff);
const [beq, addi, addiu, lui, lw, sw] = [Opcode.Beq, Opcode.Addi, Opcode.Addiu, Opcode.Lui, Opcode.Lw, Opcode.Sw].map(
  immediate,
);
const jr = (register: Reg): number => (register << 21) | Funct.Jr;
const nops = (count: number): number[] => new Array<number>(count).fill(0);
const NOP = 0;

export const SYSTEM_CALL_CODE = [Funct.Syscall, jr(Reg.Ra), NOP];

const trap = (k: Context, routine: string): number => trapInstruction(k.stubs.numberOf(routine));

/** Offsets in the exception handler. */
const enum HandlerOffset {
  /** The SDKs rewrite all before this, with code that leaves k0 and the saved registers just as ours does. */
  PrologueEnd = 0x38,
  /** Four slots of four instructions, for patches. The first gives the address of the early card handler. */
  Hooks = 0x70,
  End = 0xb0,
}
export const EXCEPTION_HANDLER_SIZE = HandlerOffset.End + 4;

/** Hidden functions that the SDKs call, by their distance from B(5Bh). */
const PAD_ENTRIES = { ChangeClearPAD: 0, SetPadOutput: 0x7a0, enablePads: 0x884, disablePads: 0x894 };

/** The calls that do not start in the ROM. */
export const RAM_ENTRIES: Readonly<Record<string, number | undefined>> = {
  ExceptionHandler: Low.ExceptionHandler,
  ChangeClearPAD: Low.ChangeClearPad,
  GetConf: Low.GetConf,
};

/** Every instruction in RAM that a call runs. A program that has no use for the kernel may lie between them. */
export const CALL_CODE = [
  ...[Low.NullTrap, Low.VectorA, Low.VectorB, Low.VectorC, Low.GetConf, Low.GetConf + 4, Low.GetConf + 8],
  ...Object.values(PAD_ENTRIES).map((offset) => Low.ChangeClearPad + offset),
];

export function installExceptionVector(k: Context): void {
  const { memory } = k;
  const vector = [lui(Reg.K0, Reg.Zero, 0), addiu(Reg.K0, Reg.K0, Low.ExceptionHandler), jr(Reg.K0), NOP];
  memory.setWords(Low.ExceptionVector, vector);
  // Programs that read through a null pointer find these two words on a console.
  memory.setWords(0, [3, vector[1]]);
  memory.setWord(Low.NullTrap, trap(k, 'nullCall'));
}

export function installCallVectors(k: Context): void {
  k.memory.setWords(
    Low.VectorA,
    CALL_TABLES.flatMap(({ letter }) => [trap(k, `call${letter}`), ...nops(3)]),
  );
}

export function installGuestCode(k: Context): void {
  const { memory } = k;
  installExceptionVector(k);
  installCallVectors(k);
  memory.setWords(Low.ExceptionHandler, [
    ...nops(4),
    addiu(Reg.K0, Reg.Zero, Table.Chains),
    lw(Reg.K0, Reg.K0, Table.Process - Table.Chains),
    NOP,
    lw(Reg.K0, Reg.K0, 0),
    NOP,
    addi(Reg.K0, Reg.K0, Tcb.Registers),
    ...[Reg.At, Reg.V0, Reg.V1, Reg.Ra].map((register) => sw(register, Reg.K0, 4 * register)),
    beq(Reg.Zero, Reg.Zero, (HandlerOffset.Hooks - HandlerOffset.PrologueEnd) / 4 - 1),
  ]);
  memory.setWords(Low.ExceptionHandler + HandlerOffset.Hooks, [
    lui(Reg.V0, Reg.Zero, 0),
    addiu(Reg.V0, Reg.V0, Low.EarlyCardHandler),
  ]);
  memory.setWord(Low.ExceptionHandler + HandlerOffset.End, trap(k, 'saveThread'));
  for (const [routine, offset] of Object.entries(PAD_ENTRIES)) {
    memory.setWord(Low.ChangeClearPad + offset, trap(k, routine));
  }
  // Some programs find the configuration by decoding these two, which load its last word.
  memory.setWords(Low.GetConf, [
    lui(Reg.V0, Reg.Zero, 0xa001),
    lw(Reg.V0, Reg.V0, Low.Configuration + 8),
    trap(k, 'GetConf'),
  ]);
}
