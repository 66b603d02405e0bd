import { Reg } from '../../arm7/psr';
import { Level, type Width } from '../../core';
import { NO_ANSWER, type Board } from '../board';
import { GBA_REGISTERS } from '../registers';
import { bytesOf, printString, readString } from './text';

const enum Port {
  Id = 0x04fffa00,
  RawString = 0x04fffa10,
  String = 0x04fffa14,
  Line = 0x04fffa18,
  Character = 0x04fffa1c,
  Cycles = 0x04fffa20,
  End = 0x04fffa28,
}

/** Programs look for the first six characters before they use the ports. */
const ID = 'no$gba jest-rom ';
const SIGNATURE = 0x6464;
const MAX_INLINE_TEXT = 120;
const PARAMETER = /%(r1[0-5]|r\d|sp|lr|pc|scanline|frame|totalclks|lastclks|zeroclks)%/g;
const NAMED_REGISTERS: Readonly<Partial<Record<string, number>>> = { sp: Reg.Sp, lr: Reg.Lr, pc: Reg.Pc };

/** no$gba's messages: by its ports, or written into the code after a `mov r12, r12`. */
export class NocashLog {
  /** When %lastclks% or %zeroclks% was last shown. */
  private lapStart = 0;

  constructor(private readonly board: Board) {}

  read(address: number, width: Width): number {
    if (address >= Port.Cycles && address < Port.End) {
      return Math.floor(this.board.scheduler.now / 256 ** (address - Port.Cycles)) % 2 ** width;
    }
    if (address < Port.Id || address >= Port.RawString) return NO_ANSWER;
    const characters = bytesOf(ID.slice(address - Port.Id, address - Port.Id + width / 8));
    return characters.reduceRight((value, byte) => value * 256 + byte, 0);
  }

  write(address: number, value: number): boolean {
    const { host, bus } = this.board;
    if (address === Port.Character) host.print(value & 0xff);
    else if (address === Port.RawString) printString(host, readString(bus, value));
    else if (address === Port.String) printString(host, this.expand(readString(bus, value)));
    else if (address === Port.Line) printString(host, `${this.expand(readString(bus, value))}\n`);
    else return false;
    return true;
  }

  /** The marker is followed by a branch over the message: the signature, a halfword of flags, the text. */
  marker(): void {
    const { host, bus, arm7 } = this.board;
    const message = arm7.pc + 2 * arm7.instructionSize;
    if (bus.peek(message, 16) !== SIGNATURE) return;
    const text = this.expand(readString(bus, message + 4, MAX_INLINE_TEXT));
    host.log(Level.Info, bytesOf(text));
  }

  private expand(text: string): string {
    return text.replace(PARAMETER, (_, name: string) => this.parameter(name));
  }

  private parameter(name: string): string {
    const { arm7, bus, scheduler, frame } = this.board;
    if (name === 'scanline') return String(bus.peek(GBA_REGISTERS.VCOUNT.address, 16));
    if (name === 'frame') return String(frame);
    if (name === 'totalclks') return String(scheduler.now);
    if (name.endsWith('clks')) {
      const lap = scheduler.now - this.lapStart;
      this.lapStart = scheduler.now;
      return name === 'lastclks' ? String(lap) : '';
    }
    const register = NAMED_REGISTERS[name] ?? Number(name.slice(1));
    const value = register === Reg.Pc ? arm7.pc : arm7.r[register];
    return (value >>> 0).toString(16).toUpperCase().padStart(8, '0');
  }
}
