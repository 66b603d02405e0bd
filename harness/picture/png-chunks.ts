/** Checks a PNG before pngjs sees it: pngjs unpacks without a limit, and makes up the pixels that a short file lacks. */
import { constants, inflateSync } from 'node:zlib';
import { MIB, type InputFile } from '../base/files/read';

const SIGNATURE = '\x89PNG\r\n\x1a\n';
const MAX_SIDE = 4096;
/** The largest picture, at 16 bits a channel and not compressed, with room to spare. */
const MAX_FILE_SIZE = 160 * MIB;

/** Offsets in a chunk, which ends with a checksum. */
const enum Chunk {
  Length = 0,
  Type = 4,
  Data = 8,
}

const CHECKSUM_SIZE = 4;

/** Offsets in the file of the fields of IHDR, which comes first. */
const enum Header {
  Type = 12,
  Width = 16,
  Height = 20,
  BitDepth = 24,
  ColourType = 25,
  Interlace = 28,
  End = 33,
}

export const TRUE_COLOUR = 2;
const CHANNELS_BY_COLOUR_TYPE: Readonly<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const BIT_DEPTHS = [1, 2, 4, 8, 16];

type Pass = readonly [x: number, y: number, xStep: number, yStep: number];

const ONE_PASS: readonly Pass[] = [[0, 0, 1, 1]];
const ADAM7: readonly Pass[] = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

/** How many bytes the pixels unpack to. Each row starts with the number of its filter. */
function unpackedSize(head: Buffer, width: number, height: number): number {
  const bits = CHANNELS_BY_COLOUR_TYPE[head[Header.ColourType]] * head[Header.BitDepth];
  return (head[Header.Interlace] ? ADAM7 : ONE_PASS).reduce((sum, [x, y, xStep, yStep]) => {
    const columns = Math.ceil((width - x) / xStep);
    return columns > 0 ? sum + Math.ceil((height - y) / yStep) * (1 + Math.ceil((columns * bits) / 8)) : sum;
  }, 0);
}

export const damagedPng = (file: InputFile, cause: string): Error =>
  file.error(`the PNG is truncated or damaged (${cause})`);

function checkedSize(file: InputFile): { width: number; height: number; size: number } {
  const { head } = file.refuseIfEmpty();
  if (!file.startsWith(SIGNATURE)) throw file.error('it is not a PNG file');
  if (file.size < Header.End || !file.startsWith('IHDR', Header.Type)) throw damagedPng(file, 'it has no header');
  const [width, height] = [Header.Width, Header.Height].map((offset) => head.readUInt32BE(offset));
  if (width > MAX_SIDE || height > MAX_SIDE) {
    throw file.error(`it is ${width} x ${height}, over the limit of ${MAX_SIDE} x ${MAX_SIDE} for a PNG`);
  }
  const size = unpackedSize(head, width, height);
  if (!(size > 0) || !BIT_DEPTHS.includes(head[Header.BitDepth])) throw damagedPng(file, 'its header is wrong');
  return { width, height, size };
}

function unpacksTo(packed: Buffer, size: number): boolean {
  try {
    return (
      inflateSync(packed, { maxOutputLength: size, chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK) }).length ===
      size
    );
  } catch {
    return false;
  }
}

export interface CheckedPng {
  readonly width: number;
  readonly height: number;
  /** The file with only the chunks that give its colours. With tRNS, pngjs would turn a transparent colour black. */
  readonly bare: Buffer;
}

export function checkPng(file: InputFile, keepsTransparency = false): CheckedPng {
  const { width, height, size } = checkedSize(file);
  const bytes = file.read(MAX_FILE_SIZE, 'a PNG');
  const bare = Buffer.allocUnsafe(bytes.length);
  const packed = Buffer.allocUnsafe(bytes.length);
  let bareSize = bytes.copy(bare, 0, 0, Header.End);
  let packedSize = 0;
  for (let at: number = Header.End, type = ''; type !== 'IEND';) {
    const end =
      at + Chunk.Data > bytes.length
        ? Infinity
        : at + Chunk.Data + bytes.readUInt32BE(at + Chunk.Length) + CHECKSUM_SIZE;
    if (end > bytes.length) throw damagedPng(file, 'it ends early');
    type = bytes.toString('latin1', at + Chunk.Type, at + Chunk.Data);
    if (type === 'IDAT') packedSize += bytes.copy(packed, packedSize, at + Chunk.Data, end - CHECKSUM_SIZE);
    if (type === 'IDAT' || type === 'PLTE' || type === 'IEND' || (keepsTransparency && type === 'tRNS'))
      bareSize += bytes.copy(bare, bareSize, at, end);
    at = end;
  }
  if (!unpacksTo(packed.subarray(0, packedSize), size)) throw damagedPng(file, 'its pixels do not fit its size');
  return { width, height, bare: bare.subarray(0, bareSize) };
}
