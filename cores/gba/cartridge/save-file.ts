export const MAX_SAVE_BYTES = 0x20000;
const SMALLEST_CHIP = 0x200;
/** mGBA keeps the cartridge clock after the chip's bytes. */
const CLOCK_FOOTER = 16;

const CONTAINERS = [
  { name: 'a no$gba save', magic: 'NocashGbaBackup', at: 0 },
  { name: 'a GameShark save', magic: 'SharkPortSave', at: 4 },
  { name: 'a GameShark SP save', magic: 'ADVSAVEG', at: 0 },
];

/** The chip's bytes in a `.sav` file. Emulators cut such files short, pad them and add to them. */
export function chipBytes(file: Uint8Array): Uint8Array {
  for (const { name, magic, at } of CONTAINERS) {
    if (String.fromCharCode(...file.subarray(at, at + magic.length)) === magic) {
      throw new Error(`It is ${name}, not the chip's own bytes; export it as a raw .sav file`);
    }
  }
  const chip = file.length - CLOCK_FOOTER;
  const bytes = chip >= SMALLEST_CHIP && (chip & (chip - 1)) === 0 ? file.subarray(0, chip) : file;
  if (bytes.subarray(MAX_SAVE_BYTES).some((byte) => byte !== 0 && byte !== 0xff)) {
    throw new Error(`It has ${file.length} bytes, and the largest GBA save chip holds ${MAX_SAVE_BYTES}`);
  }
  return bytes.subarray(0, MAX_SAVE_BYTES);
}
