/** The terminal. What is written to it goes to the log as it is, unless the program has installed its own. */
import { Reg } from '../../../r3000/registers';
import { encodeLatin1 } from '../../latin1';
import { type Context, Frame } from '../context';
import { thenReturn } from '../events';
import { formatArguments } from '../libc/format';
import { NO_STUB, type Service } from '../routine';
import { Dcb, DEVICE_BLOCKS, Fcb, OpenMode, pathAt } from './blocks';
import { fileOf, getc, write } from './files';

const STANDARD_INPUT = 0;
const STANDARD_OUTPUT = 1;
/** An estimate. */
const CHARACTER_CYCLES = 200;
const MAX_LINE = 125;

function log(k: Context, bytes: Uint8Array): number {
  for (const byte of bytes) k.board.host.print(byte);
  k.charge(bytes.length * CHARACTER_CYCLES);
  return bytes.length;
}

function transfer(k: Context, file: number, direction: number): number {
  const [address, length] = k.memory.words(file + Fcb.TransferAddress, 2);
  if (direction === OpenMode.Write) return log(k, k.memory.bytes(address, Math.max(length, 0)));
  // Nobody types at it.
  return 0;
}

function gets(k: Context, line: number): number | undefined {
  return readOn(k, line, 0);
}

function readOn(k: Context, line: number, length: number): number | undefined {
  k.then(addToLine, line, length);
  return getc(k, STANDARD_INPUT);
}

/** The end of the input ends the line too. Unlike a console's, the echo comes once the line is whole. */
function addToLine(k: Context, code: number, line: number, length: number): number | undefined {
  const character = code < 0 ? '\n' : String.fromCharCode(code & 0x7f).replace('\t', ' ');
  if (character === '\b' || character === '\x7f') return readOn(k, line, Math.max(length - 1, 0));
  if (character === '\r' || character === '\n') {
    k.memory.write(line + length, 8, 0);
    k.then(thenReturn, line);
    return print(k, `${k.memory.string(line)}\n`);
  }
  if (character < ' ' || length >= MAX_LINE) return readOn(k, line, length);
  k.memory.write(line + length, 8, character.charCodeAt(0));
  return readOn(k, line, length + 1);
}

function print(k: Context, text: string): number | undefined {
  const { memory, r } = k;
  const file = fileOf(k, STANDARD_OUTPUT);
  if (file === 0 || k.stubs.numberAt(memory.word(memory.word(file + Fcb.Device) + Dcb.InOut)) !== NO_STUB) {
    return log(k, encodeLatin1(text));
  }
  const bytes = encodeLatin1(text.replaceAll('\n', '\r\n'));
  const room = (bytes.length + 7) & ~7;
  // The text lies on the stack just above the step's frame, which frees it.
  r[Reg.Sp] -= room;
  k.then(finishPrint, room, text.length);
  memory.setBytes(r[Reg.Sp] + Frame.Size, bytes);
  return write(k, STANDARD_OUTPUT, r[Reg.Sp] + Frame.Size, bytes.length);
}

function finishPrint(k: Context, _: number, room: number, length: number): number {
  k.r[Reg.Sp] += room;
  return length;
}

function printDevices(k: Context): number | undefined {
  let text = '';
  for (let index = 0; index < DEVICE_BLOCKS.count(k); index++) {
    const [name, , , description] = k.memory.words(DEVICE_BLOCKS.at(k, index), 4);
    if (name !== 0) text += `${pathAt(k, name)}: ${pathAt(k, description)}\n`;
  }
  return print(k, text);
}

export const TTY: Service = {
  routines: {
    dev_tty_in_out: transfer,
    putchar: (k, code) => print(k, String.fromCharCode(code & 0xff)),
    puts: (k, text) => print(k, text === 0 ? '<NULL>' : k.memory.string(text)),
    printf: (k) => print(k, formatArguments(k)),
    getchar: (k) => getc(k, STANDARD_INPUT),
    gets,
    PrintInstalledDevices: printDevices,
  },
  steps: [finishPrint, addToLine],
};
