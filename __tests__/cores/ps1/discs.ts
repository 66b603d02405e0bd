/** Makes disc images, from ECMA-119 and ECMA-130. */

const SECTOR = 2048;
const ROOT_SECTOR = 20;

function record(name, start, size, isDirectory) {
  const bytes = Buffer.alloc((34 + name.length) & ~1);
  bytes[0] = bytes.length;
  bytes.writeUInt32LE(start, 2);
  bytes.writeUInt32LE(size, 10);
  bytes[25] = isDirectory ? 2 : 0;
  bytes[32] = bytes.write(name, 33, 'latin1');
  return bytes;
}

/** `tree` has a string or bytes for each file, and an object for each directory. They lie in order from sector 21. */
export function makeIso(tree, licence = '') {
  const sectors = Array.from({ length: ROOT_SECTOR }, () => Buffer.alloc(SECTOR));
  function add(name, contents) {
    const start = sectors.length;
    if (typeof contents === 'string' || ArrayBuffer.isView(contents)) {
      const bytes = Buffer.from(contents as string);
      for (let at = 0; at < bytes.length; at += SECTOR) sectors.push(Buffer.concat([bytes.subarray(at)], SECTOR));
      return record(`${name};1`, start, bytes.length, false);
    }
    sectors.push(Buffer.alloc(SECTOR));
    const own = ['\0', '\x01'].map((dots) => record(dots, start, SECTOR, true));
    Buffer.concat([...own, ...Object.entries(contents).map(([key, value]) => add(key, value))]).copy(sectors[start]);
    return record(name, start, SECTOR, true);
  }
  sectors[4].write(licence);
  sectors[16].write('\x01CD001\x01');
  add('\0', tree).copy(sectors[16], 156);
  return Buffer.concat(sectors);
}

const bcd = (value) => parseInt(String(Math.floor(value)), 16);

export function rawSector(number, data, subheader = [0, 0, 8, 0]) {
  const frames = number + 150;
  const header = [bcd(frames / 4500), bcd((frames / 75) % 60), bcd(frames % 75), 2];
  return Buffer.concat([Buffer.of(0, ...Array(10).fill(0xff), 0, ...header, ...subheader, ...subheader), data], 2352);
}

export const toRaw = (iso) =>
  Buffer.concat(
    Array.from({ length: iso.length / SECTOR }, (_, n) => rawSector(n, iso.subarray(n * SECTOR, (n + 1) * SECTOR))),
  );

/** Data, with XA audio on four channels in sectors 100 to 199, then two audio tracks. A sector holds its number. */
export const DISC = {
  tracks: [
    { number: 1, audio: false, gapStart: 0, start: 0 },
    { number: 2, audio: true, gapStart: 300, start: 450 },
    { number: 3, audio: true, gapStart: 480, start: 480 },
  ],
  sectorCount: 490,
  read(sector, into) {
    const subheader = sector >= 100 && sector < 200 ? [1, sector % 4, 0x64, 0] : undefined;
    into.set(sector < 300 ? rawSector(sector, Buffer.alloc(2324, sector), subheader) : Buffer.alloc(2352, sector));
  },
};
