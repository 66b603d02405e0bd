/** BgAffineSet and ObjAffineSet, a matrix at a time. Each gives its cycles, less those of its loads and stores. */
import { scratch } from '../../aot/scratch';
import type { Arm7Bus } from '../../arm7/bus';
import { Affine } from '../ppu/registers';

const BG_SOURCE_BYTES = 20;
const BG_MATRIX_BYTES = 16;
const OBJ_SOURCE_BYTES = 8;
/** For each matrix; fitted to PeterLemon's BIOS tests. */
const BG_CYCLES = 67;
const OBJ_CYCLES = 45;
const FRACTION = 14;
const TURN = 256;

/** No value but 0 and 1 lies near enough to a whole number for the engine's rounding to matter. */
const SINES = Int16Array.from({ length: TURN }, (_, angle) => Math.sin((2 * Math.PI * angle) / TURN) * (1 << FRACTION));
/** PA to PD as they were last set. */
const matrix = scratch(new Int32Array(4));

const readSigned = (bus: Arm7Bus, address: number): number => (bus.read16(address | 0, false) << 16) >> 16;

/** Reads two scales and an angle, and writes PA to PD `stride` bytes apart. */
function setMatrix(bus: Arm7Bus, source: number, destination: number, stride: number): void {
  const scaleX = readSigned(bus, source);
  const scaleY = readSigned(bus, source + 2);
  const angle = (readSigned(bus, source + 4) >> 8) & 0xff;
  const sin = SINES[angle];
  const cos = SINES[(angle + TURN / 4) % TURN];
  matrix[Affine.PA] = (scaleX * cos) >> FRACTION;
  matrix[Affine.PB] = -((scaleX * sin) >> FRACTION);
  matrix[Affine.PC] = (scaleY * sin) >> FRACTION;
  matrix[Affine.PD] = (scaleY * cos) >> FRACTION;
  for (let i = 0; i < matrix.length; i++) bus.write16((destination + i * stride) | 0, matrix[i] & 0xffff, false);
}

export function bgAffineSet(r: Int32Array, bus: Arm7Bus): number {
  const [source, destination] = [r[0], r[1]];
  const textureX = bus.read32(source, false);
  const textureY = bus.read32((source + 4) | 0, false);
  const screenX = readSigned(bus, source + 8);
  const screenY = readSigned(bus, source + 10);
  setMatrix(bus, source + 12, destination, 2);
  bus.write32((destination + 8) | 0, (textureX - matrix[Affine.PA] * screenX - matrix[Affine.PB] * screenY) | 0, false);
  bus.write32(
    (destination + 12) | 0,
    (textureY - matrix[Affine.PC] * screenX - matrix[Affine.PD] * screenY) | 0,
    false,
  );
  r[0] += BG_SOURCE_BYTES;
  r[1] += BG_MATRIX_BYTES;
  return BG_CYCLES;
}

export function objAffineSet(r: Int32Array, bus: Arm7Bus): number {
  setMatrix(bus, r[0], r[1], r[3]);
  r[0] += OBJ_SOURCE_BYTES;
  r[1] += Math.imul(4, r[3]);
  return OBJ_CYCLES;
}
