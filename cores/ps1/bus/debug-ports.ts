/** The ports in expansion region 2 through which programs talk to an emulator, as PCSX-Redux defined them. */
import { Level, type Width } from '../../core';
import { isBranch, jumpsToItself } from '../../r3000/opcodes';
import type { BusOwner } from './owner';
import { lowBits, within } from './address';

const enum Port {
  Character = 0x1f802080,
  Break = 0x1f802081,
  Exit = 0x1f802082,
  Message = 0x1f802084,
}

/** "PCSX": how a program finds out that the ports are there. */
const SIGNATURE = 0x58534350;
const MAX_MESSAGE = 0x1000;
/** From a debug break to the endless loop that makes it an abort. */
const MAX_ABORT_BYTES = 16;

export const isDebugPort = (address: number): boolean => within(address, Port.Character, 8);

export function readDebugPort(address: number, width: Width): number {
  return lowBits(address < Port.Message ? SIGNATURE >> (8 * (address & 3)) : -1, width);
}

export function writeDebugPort(
  owner: BusOwner,
  address: Port,
  value: number,
  peekByte: (address: number) => number,
): void {
  if (address === Port.Character) owner.host.print(value & 0xff);
  else if (address === Port.Break && (value & 0xff) === 0) debugBreak(owner, peekByte);
  else if (address === Port.Exit) owner.exit((value << 16) >> 16);
  else if (address === Port.Message) {
    const text: number[] = [];
    for (let byte; text.length < MAX_MESSAGE && (byte = peekByte((value + text.length) | 0)) !== 0;) text.push(byte);
    owner.host.log(Level.Info, Uint8Array.from(text));
  }
}

/** A console passes over it, so it is the end only if the program makes it so. The store may be in a delay slot. */
function debugBreak({ host, pc }: BusOwner, peekByte: (address: number) => number): void {
  for (let address = pc - 4; address <= pc + MAX_ABORT_BYTES; address += 4) {
    const word = [3, 2, 1, 0].reduce((high, byte) => (high << 8) | peekByte((address + byte) | 0), 0);
    if (jumpsToItself(word, address)) return host.crash('assert', 'assertion failed, or the program aborted', pc);
    if (address > pc && isBranch(word)) return;
  }
}
