/** The test writes to the chips itself, with GBATEK's commands. */
import { boot, parseInput } from '../../../harness/api';
import { driverOf } from '../../../harness/api/internals';
import { join } from 'node:path';

const ROM = join(__dirname, '../../../examples/gba-panic/build/doors.elf');
const SAVE = 0x0e000000;

const command = (game, byte, at = 0x5555) =>
  game
    .write8(SAVE + 0x5555, 0xaa)
    .write8(SAVE + 0x2aaa, 0x55)
    .write8(SAVE + at, byte);

test('SRAM goes through each byte that changes; a content that comes back is listed once, and the last is last', () => {
  const game = boot(ROM)
    .write8(SAVE, 1)
    .write8(SAVE, 1)
    .write8(SAVE + 1, 2)
    .write8(SAVE + 1, 0xff);
  expect(game.partialSaves().map((save) => [save.length, save[0], save[1]])).toEqual([
    [0x8000, 0xff, 0xff],
    [0x8000, 1, 2],
    [0x8000, 1, 0xff],
  ]);
});

test('a sector of flash is half erased on the way, in a list too long to hold', () => {
  const game = boot(ROM, { save: new Uint8Array(0x10000) });
  command(command(game, 0x80), 0x30, 0x1000);
  command(game, 0xa0).write8(SAVE + 0x1000, 0x12);
  const saves = game.partialSaves();
  expect(saves).toHaveLength(1 + 0x1000 + 1);
  expect(Buffer.compare(saves.at(-1), game.save())).toBe(0);
  expect([saves[0x800].indexOf(0xff), saves[0x800].lastIndexOf(0xff)]).toEqual([0x1000, 0x17ff]);
});

test('a block of EEPROM is erased and then written', () => {
  const game = boot(ROM, { save: new Uint8Array(0x200) }).run(1);
  const BITS = 0x02030000;
  [...`10000001${'01010101'.repeat(8)}0`].forEach((bit, index) => game.write16(BITS + 2 * index, Number(bit)));
  game.write32('DMA3SAD', BITS).write32('DMA3DAD', 0x0d000000).write16('DMA3CNT_L', 73).write16('DMA3CNT_H', 0x8000);
  const blocks = game
    .run(2)
    .partialSaves({ from: 1 })
    .map((save) => Buffer.from(save).toString('hex', 8, 16));
  expect(blocks).toHaveLength(17);
  expect([blocks[4], blocks[12], blocks[16]]).toEqual(['ffffffff00000000', '55555555ffffffff', '5555555555555555']);
});

test('a restart keeps the save and the clock, and nothing else', () => {
  const game = boot(ROM, { clock: '2000-01-01 00:01' }).write8(SAVE, 5).run(130);
  const { clock } = driverOf(game).session.change();
  // Twelve-hour mode, and a week that starts on another day.
  clock.state = { ...clock.state, settings: [0, 2] };
  const again = game.restart();
  expect([again.frame, again.save()[0], driverOf(again).session.core.clock.state]).toEqual([
    0,
    5,
    { time: 60 + game.cycles / 2 ** 24, settings: [0, 2] },
  ]);
  expect(
    again
      .write8(SAVE, 6)
      .partialSaves()
      .map((save) => save[0]),
  ).toEqual([5, 6]);
  expect([game.frame, game.save()[0]]).toEqual([130, 5]);
});

test('what a GBA does not have is refused', () => {
  const game = boot(ROM);
  expect(() => game.save(2)).toThrow('The GBA has one save, so there is no slot 2');
  expect(() => game.card(1)).toThrow('no memory cards');
  expect(() => game.openLid()).toThrow('no drive');
  expect(() => game.play(parseInput('plug 1 none'))).toThrow('is for the PS1');
  expect(() => boot(ROM, { pads: [null] })).toThrow('`pads` is not for it');
});
