/** The answers to GDB's packets, while the program is halted. */
import type { Core } from '../../cores/core';
import { grouped } from '../base/format';
import type { Debuggee } from './debuggee';
import { PACKET_SIZE, hexByte } from './packets';
import { describeTarget } from '../consoles/gdb-target';
import type { WatchKind } from './look-ahead';

const OK = 'OK';
export const ERROR = 'E01';
const UNSUPPORTED = '';
const MAX_POINTS = 1024;
const WATCH_KINDS: Readonly<Record<string, WatchKind>> = { 2: 'watch', 3: 'rwatch', 4: 'awatch' };

const MONITOR_HELP = `monitor status      the frame, scanline and cycle
monitor frame N     make the next "continue" stop when N frames have ended
monitor cycle N     make it stop at the first instruction from cycle N on
`;

/** GDB extends the sign of a MIPS address to 64 bits. */
export const addressOf = (digits: string): number => parseInt(digits.slice(-8), 16);
export const hexOfText = (text: string): string => Buffer.from(text).toString('hex');
const hexOfWord = (word: number): string => [0, 8, 16, 24].map((shift) => hexByte(word >>> shift)).join('');
const wordOf = (digits: string): number => Buffer.from(digits, 'hex').readUInt32LE();

function readRegister({ session, target }: Debuggee, number: number): string {
  const register = target.registers.find((candidate) => candidate.number === number);
  if (!register) return ERROR;
  return hexOfWord(register.isAbsent ? 0 : session.core.cpu.get(number));
}

function writeRegister({ session, target }: Debuggee, number: number, value: number): string {
  const register = target.registers.find((candidate) => candidate.number === number);
  if (!register) return ERROR;
  // Setting the program counter empties the pipeline, even if the value is the same.
  if (!register.isAbsent && session.core.cpu.get(number) !== value) session.change().cpu.set(number, value);
  return OK;
}

function writeRegisters(debuggee: Debuggee, digits: string): string {
  const { registers } = debuggee.target;
  if (digits.length > 8 * registers.length) return ERROR;
  digits.match(/.{8}/g)?.forEach((word, i) => writeRegister(debuggee, registers[i].number, wordOf(word)));
  return OK;
}

/** As much as is mapped. */
function readMemory(core: Core, address: number, length: number): string {
  let digits = '';
  for (let at = address; at < address + Math.min(length, PACKET_SIZE / 2) && core.isMapped(at >>> 0); at++) {
    digits += hexByte(core.peek(at >>> 0, 8));
  }
  return digits || (length > 0 ? ERROR : '');
}

/** In the widest stores that fit, since video memory and registers do not take single bytes as RAM does. */
function writeMemory(core: Core, address: number, length: number, bytes: Buffer): string {
  if (bytes.length !== length || bytes.some((_, i) => !core.isMapped((address + i) >>> 0))) return ERROR;
  for (let i = 0; i < length;) {
    const width = ([32, 16] as const).find((bits) => (address + i) % (bits / 8) === 0 && i + bits / 8 <= length) ?? 8;
    core.poke((address + i) >>> 0, width, bytes.readUIntLE(i, width / 8));
    i += width / 8;
  }
  return OK;
}

function changePoint(debuggee: Debuggee, isInsert: boolean, type: string, address: number, length: number): string {
  const { breakpoints, watchpoints } = debuggee;
  if (isInsert && breakpoints.length + watchpoints.length >= MAX_POINTS) return ERROR;
  const kind = WATCH_KINDS[type];
  if (kind) {
    const others = watchpoints.filter((old) => old.kind !== kind || old.address !== address || old.length !== length);
    debuggee.watchpoints = isInsert ? [...others, { kind, address, length }] : others;
  } else {
    // Bit 0 marks Thumb code.
    const pc = address - (address % 2);
    const others = breakpoints.filter((old) => old !== pc);
    debuggee.setBreakpoints(isInsert ? [...others, pc] : others);
  }
  return OK;
}

function readDescription({ target }: Debuggee, offset: number, length: number): string {
  const rest = describeTarget(target).slice(offset);
  return (rest.length > length ? 'm' : 'l') + rest.slice(0, length);
}

function monitor({ session, alarms }: Debuggee, command: string): string {
  const [, alarm, count] = /^(frame|cycle) +(\d{1,15})$/.exec(command) ?? [];
  if (alarm === 'frame' || alarm === 'cycle') {
    alarms[alarm] = Number(count);
    return `The next "continue" stops at ${alarm} ${grouped(Number(count))}.\n`;
  }
  const { frame, scanline, cycles } = session.core;
  return command === 'status' ? `Frames ended: ${frame}. Scanline: ${scanline}. Cycle: ${cycles}.\n` : MONITOR_HELP;
}

const NUMBER = '([\\da-fA-F]{1,16})';
const BYTES = '((?:[\\da-fA-F]{2})*)';
const number = (digits: string): number => parseInt(digits, 16);

type Handler = (debuggee: Debuggee, ...groups: string[]) => string;

const HANDLERS: Readonly<Record<string, Handler>> = {
  g: (debuggee) => debuggee.target.registers.map((register) => readRegister(debuggee, register.number)).join(''),
  'G((?:[\\da-fA-F]{8})+)': writeRegisters,
  [`p${NUMBER}`]: (debuggee, register) => readRegister(debuggee, number(register)),
  [`P${NUMBER}=([\\da-fA-F]{8})`]: (debuggee, register, word) =>
    writeRegister(debuggee, number(register), wordOf(word)),
  [`m${NUMBER},${NUMBER}`]: ({ session }, at, length) => readMemory(session.core, addressOf(at), number(length)),
  [`M${NUMBER},${NUMBER}:${BYTES}`]: ({ session }, at, length, bytes) =>
    writeMemory(session.change(), addressOf(at), number(length), Buffer.from(bytes, 'hex')),
  [`([Zz])([0-4]),${NUMBER},${NUMBER}`]: (debuggee, letter, type, at, length) =>
    changePoint(debuggee, letter === 'Z', type, addressOf(at), number(length)),
  'qSupported.*': () => `PacketSize=${PACKET_SIZE.toString(16)};qXfer:features:read+;QStartNoAckMode+`,
  [`qXfer:features:read:target\\.xml:${NUMBER},${NUMBER}`]: (debuggee, offset, length) =>
    readDescription(debuggee, number(offset), number(length)),
  [`qRcmd,${BYTES}`]: (debuggee, text) => hexOfText(monitor(debuggee, Buffer.from(text, 'hex').toString().trim())),
  // The program was started for the debugger, so quitting ends it.
  'qAttached.*': () => '0',
  // There is one thread.
  '[HT].*': () => OK,
  // A packet of one of the kinds above, malformed.
  '(?:[GpPmM]|[Zz][0-4]|qXfer:features:).*': () => ERROR,
};

const COMMANDS = Object.entries(HANDLERS).map(
  ([source, handler]) => [new RegExp(`^${source}$`, 's'), handler] as const,
);

export function answer(debuggee: Debuggee, packet: string): string {
  for (const [pattern, handler] of COMMANDS) {
    const match = pattern.exec(packet);
    if (match) return handler(debuggee, ...match.slice(1));
  }
  return UNSUPPORTED;
}
