/** Loading, starting and ending programs. */
import { Reg } from '../../r3000/registers';
import { RAM_SIZE } from '../board';
import { physical } from '../bus/address';
import { DATA_SIZE, Mode } from '../cdrom/sector';
import { sectorCycles } from '../cdrom/timing';
import { type Context, hex } from './context';
import { Field, readExecutable } from './executable';
import { pathAt } from './files/blocks';
import { findFile, reach } from './files/cd-device';
import { parsePath } from './files/files';
import { exitCriticalSection } from './interrupt-control';
import { Low } from './layout';
import { bzero } from './libc/memory';
import type { Service } from './routine';

const CDROM_PREFIX = /^cdrom\d*:/;
/** An estimate. */
const FLUSH_CYCLES = 3000;
/** Where in the header `Exec` keeps its caller's registers. */
const SAVED_OFFSET = 0x28;
const SAVED = [Reg.Sp, Reg.Fp, Reg.Gp, Reg.Ra, Reg.S0];

function flushCache(k: Context): void {
  k.board.memory.flushInstructionCache();
  k.charge(FLUSH_CYCLES);
}

function load(k: Context, pathAddress: number, header: number, withText: boolean): number {
  const path = pathAt(k, pathAddress);
  if (!CDROM_PREFIX.test(path)) {
    const hasDevice = parsePath(k, pathAddress).device !== 0;
    if (hasDevice) k.unsupported('Loading a program from a device other than cdrom: is not emulated');
    return 0;
  }
  const entry = findFile(k, path.replace(CDROM_PREFIX, ''));
  const executable = entry && k.disc && readExecutable(k.disc, entry);
  if (!entry || typeof executable !== 'object') return 0;
  const { fields, text } = executable;
  const sectors = Math.ceil(1 + (withText ? text.bytes.length / DATA_SIZE : 0));
  for (let index = 0; index < sectors; index++) if (!reach(k, entry.start + index)) return 0;
  k.memory.setWords(header, fields);
  if (withText) {
    k.memory.setBytes(text.address, text.bytes);
    k.board.memory.noteProgram(text.address, text.bytes.length);
    flushCache(k);
  }
  k.charge(sectors * sectorCycles(Mode.DoubleSpeed));
  return 1;
}

function exec(k: Context, header: number, first: number, second: number): void {
  const { r, memory } = k;
  const fields = memory.words(header, Field.Count);
  memory.setWords(
    header + SAVED_OFFSET,
    SAVED.map((register) => r[register]),
  );
  bzero(k, fields[Field.BssAddress], fields[Field.BssSize]);
  if (fields[Field.StackBase] !== 0) r[Reg.Sp] = r[Reg.Fp] = fields[Field.StackBase] + fields[Field.StackOffset];
  r[Reg.Gp] = fields[Field.Gp];
  r[Reg.S0] = header;
  r[Reg.Ra] = k.stubs.addressOf(returnFromExec);
  k.jump(fields[Field.Entry], first, second);
}

function returnFromExec({ r, memory }: Context): number {
  memory.words(r[Reg.S0] + SAVED_OFFSET, SAVED.length).forEach((value, index) => (r[SAVED[index]] = value));
  return 1;
}

function loadExec(k: Context, path: number, stackBase: number, stackOffset: number): void {
  if (!load(k, path, Low.ExeHeader, true)) return k.crash('abort', 'LoadExec could not load the program');
  k.memory.setWords(Low.ExeHeader + 4 * Field.StackBase, [stackBase, stackOffset]);
  exitCriticalSection(k);
  exec(k, Low.ExeHeader, 1, 0);
  k.r[Reg.Ra] = k.stubs.addressOf(returnFromProgram);
}

/** A console hangs when its program returns; a test wants the result. */
export const returnFromProgram = (k: Context): void => exit(k, k.r[Reg.V0]);

export function exit(k: Context, code: number): void {
  k.board.exit(code);
  k.resume(k.stubs.addressOfNamed('hang'));
}

/** Zeros are `nop`, so a jump into empty RAM slides on to the start of the next mirror. */
function nullCall(k: Context): void {
  const slid = physical(k.board.r3000.pc) >= RAM_SIZE;
  k.crash('bad-jump', slid ? 'Jump into empty RAM, which ran on to its end' : 'Call through a null pointer');
}

export const PROGRAMS: Service = {
  routines: {
    FlushCache: flushCache,
    LoadTest: (k, path, header) => load(k, path, header, false),
    Load: (k, path, header) => load(k, path, header, true),
    Exec: exec,
    LoadExec: loadExec,
    returnFromExec,
    returnFromProgram,
    exit,
    nullCall,
    SystemError: (k, type, code) => k.crash('abort', `The program called SystemError(${hex(type)}, ${hex(code)})`),
    _ioabort: (k, text) => k.crash('abort', `The program called _ioabort: ${pathAt(k, text)}`),
    _ioabort_raw: (k) => k.crash('abort', 'The program called _ioabort_raw'),
  },
};
