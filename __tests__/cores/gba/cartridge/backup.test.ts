import { SRAM } from '../bench';
import { bootDevices } from '../devices';
import { bootIdle } from './rom';

const KIB = 1024;
const counting = (length) => Uint8Array.from({ length }, (_, at) => at % 251);
const sameBytes = (a, b) => Buffer.compare(a, b) === 0;

function flash(game, command, address = 0x5555) {
  return game
    .write8(SRAM + 0x5555, 0xaa)
    .write8(SRAM + 0x2aaa, 0x55)
    .write8(SRAM + address, command);
}
const program = (game, address, byte) => flash(game, 0xa0).write8(SRAM + address, byte);
const selectBank = (game, bank) => flash(game, 0xb0).write8(SRAM, bank);

test.each([
  ['', 0],
  ['SRAM_V113', 32 * KIB],
  ['FLASH_V126', 64 * KIB],
  ['FLASH512_V131', 64 * KIB],
  ['FLASH1M_V103', 128 * KIB],
  ['EEPROM_V124', 8 * KIB],
])('a ROM that names "%s" and has not saved gives %i blank bytes', (id, size) =>
  expect(sameBytes(bootIdle(id).save(), Buffer.alloc(size, 0xff))).toBe(true),
);

describe('SRAM', () => {
  test('needs no ID, and repeats every 32 KiB', () => {
    const game = bootIdle().write8(SRAM + 5, 42);
    expect([game.read8(SRAM + 0x8005), game.read8(SRAM + 6)]).toEqual([42, 0xff]);
    expect([game.save().length, game.save()[5]]).toEqual([32 * KIB, 42]);
  });

  test('that is named takes a flash command as data', () => {
    expect(flash(bootIdle('SRAM_Vnnn'), 0x90).read8(SRAM + 0x5555)).toBe(0x90);
  });

  test('belongs to one machine', () => {
    const game = bootIdle();
    const other = game.fork().write8(SRAM, 1);
    expect([game.read8(SRAM), game.save().length, other.read8(SRAM)]).toEqual([0xff, 0, 1]);
  });
});

describe('flash', () => {
  test.each([
    ['', [0x32, 0x1b]],
    ['FLASH1M_Vnnn', [0x62, 0x13]],
  ])('with the ID "%s" tells its maker and device', (id, codes) => {
    const game = flash(bootIdle(id), 0x90);
    expect([...game.readBytes(SRAM, 2)]).toEqual(codes);
    expect([...flash(game, 0xf0).readBytes(SRAM, 2)]).toEqual([0xff, 0xff]);
  });

  test('a write only clears bits, and needs its command', () => {
    const game = program(program(bootIdle(), 3, 0x3c), 3, 0x0f).write8(SRAM + 3, 0);
    expect(game.read8(SRAM + 3)).toBe(0x0c);
  });

  test('erases a sector, or all', () => {
    const places = [0xfff, 0x1000, 0x1fff, 0x2000];
    const game = places.reduce((it, at) => program(it, at, 1), bootIdle());
    const left = () => places.filter((at) => game.read8(SRAM + at) === 1);
    flash(flash(game, 0x80), 0x30, 0x1000);
    expect(left()).toEqual([0xfff, 0x2000]);
    flash(flash(game, 0x80), 0x10);
    expect(left()).toEqual([]);
  });

  test('has a second bank once the program asks for one', () => {
    const game = program(selectBank(program(bootIdle(), 0, 1), 1), 0, 2);
    const saved = game.save();
    expect([saved.length, saved[0], saved[64 * KIB]]).toEqual([128 * KIB, 1, 2]);
    expect(selectBank(game, 0).read8(SRAM)).toBe(1);
  });
});

describe.each([
  [6, 512],
  [14, 8 * KIB],
])('an EEPROM with addresses of %i bits', (addressBits, size) => {
  const read = (game, block) => {
    const bytes = new Uint8Array(8);
    game.call('eeprom_read', addressBits, block, bytes);
    return bytes;
  };

  test('is found from the first request, and is busy after a write', () => {
    const game = bootDevices();
    const bytes = Uint8Array.of(0x80, 1, 2, 3, 4, 5, 6, 0xfe);
    expect(game.invoke('eeprom_write', [addressBits, size / 8 - 1, bytes]).cycles).toBeGreaterThan(108368);
    expect(read(game, size / 8 - 1)).toEqual(bytes);
    expect(game.save().subarray(size - 9)).toEqual(Uint8Array.of(0xff, ...bytes));
    expect(game.faults).toEqual([]);
  });

  test('reads a save', () => {
    expect(read(bootDevices({ save: counting(size) }), 3)).toEqual(counting(32).subarray(24));
  });
});

describe('save files', () => {
  test.each([512, 8 * KIB, 32 * KIB, 64 * KIB, 128 * KIB])('one of %i bytes comes back as it was', (size) =>
    expect(sameBytes(bootIdle('', { save: counting(size) }).save(), counting(size))).toBe(true),
  );

  test('a short one is filled up with blanks', () => {
    const game = bootIdle('SRAM_Vnnn', { save: counting(10) });
    expect([game.read8(SRAM + 9), game.read8(SRAM + 10), game.save().length]).toEqual([9, 0xff, 32 * KIB]);
  });

  test("mGBA's clock after the chip's bytes, and padding past the largest chip, are left out", () => {
    expect(bootIdle('', { save: counting(64 * KIB + 16) }).save()).toHaveLength(64 * KIB);
    expect(bootIdle('', { save: Buffer.concat([counting(9)], 256 * KIB) }).save()).toHaveLength(128 * KIB);
  });

  test.each([
    [counting(200 * KIB), /204800 bytes, and the largest/],
    [Buffer.from('NocashGbaBackupMediaSavDataFile\x1a'), /no\$gba save/],
    [Buffer.from('\x0d\0\0\0SharkPortSave'), /GameShark save/],
  ])('what is no raw save is refused, with the cause (%#)', (save, cause) =>
    expect(() => bootIdle('', { save })).toThrow(cause),
  );
});
