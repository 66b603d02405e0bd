/** The state in which the kernel hands over to a program, and the calls that change or describe it. */
import { Sr } from '../../r3000/cop0';
import { Reg } from '../../r3000/registers';
import { trapInstruction } from '../../r3000/opcodes';
import { CYCLES_PER_SECOND } from '../board';
import { encodeLatin1 } from '../latin1';
import { installCallTables } from './calls';
import { installCdHandlers } from './cd-interrupts';
import { CHAIN_BLOCKS, CHAIN_COUNT } from './chains';
import type { Context } from './context';
import { EVENT_BLOCKS } from './events';
import { installSystemCalls, resetExitHook } from './exceptions';
import { type BootProgram, type Configuration, Field, readBootProgram } from './executable';
import { DEVICE_STRINGS, installDevices } from './files/devices';
import { drawFonts } from './font';
import { installCallVectors, installExceptionVector, installGuestCode, SYSTEM_CALL_CODE } from './guest-code';
import { installCounterHandlers, installDefaultHandler } from './interrupts';
import { KSEG1, Low, Rom, ROM_START } from './layout';
import { returnFromProgram } from './programs';
import type { Service } from './routine';
import { createThreads } from './threads';

/** That of the last kernel that Sony revised, for programs that tell old from new by it. */
const KERNEL_DATE = 0x19951204;
const KERNEL_FLAGS = 3;
const VERSION = 'jest-rom kernel';
/** The GTE is on, as the console's start-up animation leaves it, and interrupts are off. */
const BOOT_SR = Sr.Cop2Usable;
const REBOOT_CYCLES = CYCLES_PER_SECOND;
const MAX_COMMAND_LINE = 0x7f;
const RAM_SIZE_PORT = 0x1f801060;
const RAM_WINDOW_MASK = 0x700;
const RAM_WINDOWS: Readonly<Record<number, number | undefined>> = { 2: 0x000, 8: 0x300 };

export function fillRom({ board, stubs }: Context): void {
  const { bios } = board.memory;
  const setWords = (offset: number, words: number[]): void =>
    bios.set(new Uint8Array(new Int32Array(words).buffer), offset);
  setWords(0, [trapInstruction(stubs.numberOf('reset'))]);
  setWords(Rom.Date, [KERNEL_DATE, KERNEL_FLAGS]);
  setWords(Rom.SystemCall, SYSTEM_CALL_CODE);
  setWords(
    Rom.Stubs,
    stubs.all.map((_, number) => trapInstruction(number)),
  );
  drawFonts(bios);
  bios.set(encodeLatin1(VERSION), Rom.Version);
  bios.set(encodeLatin1(DEVICE_STRINGS), Rom.Strings);
  // The SDKs take the console's region from the letter that ends these 33 characters.
  bios.set(encodeLatin1(VERSION.padEnd(32) + (board.region === 'pal' ? 'E' : 'A')), Rom.Banner);
}

function configure(k: Context, { threads, events, stack }: Configuration): void {
  k.memory.setWords(Low.Configuration, [threads, events, stack]);
  k.variables.kernelHeap.reset(KSEG1 | Low.Heap, Low.End - Low.Heap);
  CHAIN_BLOCKS.create(k, CHAIN_COUNT);
  EVENT_BLOCKS.create(k, events);
  createThreads(k, threads);
  installSystemCalls(k, 0);
  installCounterHandlers(k, 1);
  installDefaultHandler(k, 3);
  k.variables.cdEvents = [];
}

/** Everything but the program and its entry, gp and stack. It writes to no hardware register. */
export function startKernel(k: Context, configuration: Configuration): void {
  k.memory.setWords(Low.RamMegabytes, [2, 0, 0xff]);
  installGuestCode(k);
  installCallTables(k);
  installDevices(k);
  resetExitHook(k);
  configure(k, configuration);
  installCdHandlers(k);
  k.board.r3000.cop0.sr = BOOT_SR;
  k.r.set([1, 0], Reg.A0);
  k.r[Reg.Ra] = k.stubs.addressOf(returnFromProgram);
}

/** Gives the entry point. */
export function startFromDisc(k: Context, { configuration, commandLine, fields, text }: BootProgram): number {
  const { memory, r } = k;
  startKernel(k, configuration);
  memory.setString(Low.CommandLine, commandLine.slice(0, MAX_COMMAND_LINE));
  const bssSize = Math.min(fields[Field.BssSize] >>> 0, memory.extent(fields[Field.BssAddress]));
  k.board.memory.writeBytes(text.address, text.bytes);
  k.board.memory.noteProgram(text.address, text.bytes.length);
  if (fields[Field.BssAddress] !== 0) memory.fill(fields[Field.BssAddress], bssSize, 0);
  r[Reg.Gp] = fields[Field.Gp];
  r[Reg.Sp] = r[Reg.Fp] = configuration.stack;
  return fields[Field.Entry];
}

function reboot(k: Context): void {
  let program: BootProgram | undefined;
  try {
    program = k.disc && readBootProgram(k.disc);
  } catch {
    // A disc beside an executable need not be one that boots.
  }
  if (!program) return k.crash('abort', 'The program restarted the console, and there is no disc to boot');
  k.memory.fill(0, Low.End, 0);
  k.jump(startFromDisc(k, program));
  k.board.memory.flushInstructionCache();
  k.charge(REBOOT_CYCLES);
}

function getSystemInfo(k: Context, index: number): number {
  const kilobytes = k.memory.word(Low.RamMegabytes) << 10;
  return (
    [KERNEL_DATE, KERNEL_FLAGS, ROM_START + Rom.Version, 0, 0, kilobytes, 0, 0x400, 0, 0x200, 0, 0, 1, 1, 1][index] ?? 0
  );
}

export const SYSTEM: Service = {
  routines: {
    _boot: reboot,
    reset: reboot,
    SetConf: (k, events, threads, stack) => configure(k, { events, threads, stack }),
    GetConf({ memory }, eventsTo, threadsTo, stackTo) {
      const values = memory.words(Low.Configuration, 3);
      [threadsTo, eventsTo, stackTo].forEach((address, index) => memory.setWord(address, values[index]));
    },
    SetMem({ memory }, megabytes) {
      const window = RAM_WINDOWS[megabytes];
      if (window === undefined) return;
      memory.setWord(RAM_SIZE_PORT, (memory.word(RAM_SIZE_PORT) & ~RAM_WINDOW_MASK) | window);
      memory.setWord(Low.RamMegabytes, megabytes);
    },
    GetSystemInfo: getSystemInfo,
    init_a0_b0_c0_vectors: installCallVectors,
    InstallExceptionHandlers: installExceptionVector,
  },
};
