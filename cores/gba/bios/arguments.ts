import type { Board } from '../board';
import { Call } from './calls';

const COUNT_BITS = 0x1fffff;
/** An address with none of these bits is in the BIOS, or a mirror of nothing. */
const READABLE_SOURCE = 0x0e000000;

const enum Format {
  Lz77 = 0x10,
  Huffman = 0x20,
  RunLength = 0x30,
  Diff8 = 0x81,
  Diff16 = 0x82,
}

const isUnit = (bits: number, most: number): boolean => bits > 0 && bits <= most && (bits & (bits - 1)) === 0;

/** `type` is the low byte of a stream's header. */
function headerFits(call: Call, type: number): boolean {
  if (call <= Call.Lz77Vram) return (type & 0xf0) === Format.Lz77;
  if (call === Call.Huffman) return (type & 0xf0) === Format.Huffman && isUnit(type & 15, 8);
  if (call <= Call.RunLengthVram) return (type & 0xf0) === Format.RunLength;
  return type === (call === Call.Diff16 ? Format.Diff16 : Format.Diff8);
}

/** Reports what is wrong with the arguments of a call that copies or unpacks. The BIOS itself says nothing. */
export function checkArguments(call: Call, board: Board): void {
  const copies = call === Call.CpuSet || call === Call.CpuFastSet;
  if (!copies && (call < Call.BitUnPack || call > Call.Diff16)) return;
  const { host, bus, arm7 } = board;
  const source = arm7.r[0] >>> 0;
  const info = arm7.r[2];
  if (copies && (info & COUNT_BITS) === 0) return;
  if ((source & READABLE_SOURCE) === 0) {
    host.fault('null-access', 'The BIOS does nothing when the source of a copy is not in memory', source, board.pc);
  } else if (call === Call.BitUnPack) {
    if (isUnit(bus.peek(info + 2, 8), 8) && isUnit(bus.peek(info + 3, 8), 32)) return;
    host.fault('bad-compressed-data', 'BitUnPack has no such width of unit', info >>> 0, board.pc);
  } else if (!copies && !headerFits(call, bus.peek(source & ~3, 8))) {
    host.fault('bad-compressed-data', 'The header is not of the format that this BIOS call unpacks', source, board.pc);
  }
}
