import { dateOf, daysOf } from '../../../../cores/gba/cartridge/calendar';
import { bootIdle } from './rom';

const [DATA, DIRECTION, CONTROL] = [0x080000c4, 0x080000c6, 0x080000c8];
const [SCK, SELECT] = [1, 4];
const [RESET, STATUS, DATE_TIME, TIME] = [0x60, 0x62, 0x64, 0x66];

/** One transfer: sends the bytes of an array, or takes a number of them. */
function transfer(game, command, bytes) {
  const clock = (bit) => game.write16(DATA, SELECT | (bit << 1)).write16(DATA, SELECT | (bit << 1) | SCK);
  const reads = typeof bytes === 'number';
  game
    .write16(CONTROL, 1)
    .write16(DIRECTION, 7)
    .write16(DATA, SCK)
    .write16(DATA, SCK | SELECT);
  for (let bit = 7; bit >= 0; bit--) clock(((command | Number(reads)) >> bit) & 1);
  if (reads) game.write16(DIRECTION, 5);
  const answer = (reads ? Array(bytes).fill(0) : bytes).map((byte) => {
    let taken = 0;
    for (let bit = 0; bit < 8; bit++) taken |= ((clock((byte >> bit) & 1).read16(DATA) >> 1) & 1) << bit;
    return taken;
  });
  game.write16(DATA, SCK);
  return answer;
}

test('the clock starts on Saturday, 2000-01-01, in 24-hour mode', () => {
  const game = bootIdle();
  expect(transfer(game, DATE_TIME, 7)).toEqual([0, 1, 1, 6, 0, 0, 0]);
  expect(transfer(game, STATUS, 1)).toEqual([0x40]);
});

test('it starts where it is told to, and runs on emulated time', () => {
  const game = bootIdle('', { clock: '2024-02-28 23:59:58' });
  expect(transfer(game, TIME, 3)).toEqual([0x80 | 0x23, 0x59, 0x58]);
  expect(transfer(game.run(125), DATE_TIME, 7)).toEqual([0x24, 0x02, 0x29, 4, 0, 0, 0]);
});

test('the program can set it, choose 12 hours and reset it', () => {
  const game = bootIdle();
  transfer(game, DATE_TIME, [0x31, 0x12, 0x25, 2, 0x01, 0x02, 0x03]);
  transfer(game, TIME, [0x15, 0x30, 0x45]);
  transfer(game, STATUS, [0]);
  expect(transfer(game, DATE_TIME, 7)).toEqual([0x31, 0x12, 0x25, 2, 0x80 | 0x03, 0x30, 0x45]);
  transfer(game, RESET, []);
  expect(transfer(game, DATE_TIME, 7)).toEqual([0, 1, 1, 0, 0, 0, 0]);
});

test('its port reads as ROM until it is made readable', () => {
  const game = bootIdle().write16(DIRECTION, 7);
  expect([game.read16(DIRECTION), game.write16(CONTROL, 1).read16(DIRECTION)]).toEqual([0, 7]);
});

test('its interrupt is unsupported', () => {
  const game = bootIdle();
  transfer(game, STATUS, [0x48]);
  expect(game.faults).toMatchObject([{ kind: 'unsupported' }]);
});

test("its calendar is the language's, all through the century", () => {
  for (let days = 0; days < 36525; days += 29) {
    const date = new Date(Date.UTC(2000, 0, 1 + days));
    const parts = [date.getUTCFullYear() - 2000, date.getUTCMonth() + 1, date.getUTCDate()];
    expect([dateOf(days), daysOf(...parts)]).toEqual([parts, days]);
  }
});
