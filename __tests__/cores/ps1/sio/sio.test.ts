/** The byte sequences are those of psx-spx's "Controllers and Memory Cards". */
import { Irq } from '../../../../cores/ps1/board';
import { Sio } from '../../../../cores/ps1/sio/sio';
import { DeviceBoard } from '../device-board';

const [DATA, STAT, MODE, CTRL, BAUD] = [0x1f801040, 0x1f801044, 0x1f801048, 0x1f80104a, 0x1f80104e];
const SELECT = 0x1003;
const BYTE_CYCLES = 8 * 0x88;

let board, sio;
beforeEach(() => {
  board = new DeviceBoard();
  sio = new Sio(board);
  sio.write(MODE, 0x0d);
  sio.write(BAUD, 0x88);
});

/** Sends for as long as the device asks for more, as a driver does. */
function talk(bytes, port = 0) {
  const control = SELECT | (port << 13);
  const replies = [];
  sio.write(CTRL, control);
  for (const byte of bytes) {
    sio.write(DATA, byte);
    board.pass(40_000);
    replies.push(sio.read(DATA) & 0xff);
    const acknowledged = sio.read(STAT) & 0x200;
    sio.write(CTRL, control | 0x10);
    if (!acknowledged) break;
  }
  sio.write(CTRL, 0);
  return Buffer.from(replies).toString('hex');
}

const padCommand = (...bytes) => talk([0x01, ...bytes, 0, 0, 0, 0, 0, 0, 0, 0, 0]);

describe('a pad', () => {
  test('is digital at first, and each port has its own', () => {
    sio.setButtons(1, 0x4008);
    expect([padCommand(0x42), talk([1, 0x42, 0, 0, 0, 0], 1)]).toEqual(['ff415affff', 'ff415af7bf']);
  });

  test('that is only digital has no config mode, and an empty port or slot does not answer', () => {
    sio.sio0.pads[0].replace('digital');
    expect([padCommand(0x43, 0, 1), padCommand(0x42)]).toEqual(['ff41', 'ff415affff']);
    sio.sio0.pads[0].replace(null);
    sio.sio0.cards[0].replace(null);
    expect([padCommand(0x42), talk([0x81, 0x53, 0])]).toEqual(['ff', 'ff']);
  });

  test('takes eight bit times for a byte, and interrupts a little later', () => {
    sio.write(CTRL, SELECT);
    sio.write(DATA, 1);
    board.pass(BYTE_CYCLES - 1);
    expect(sio.read(STAT) & 2).toBe(0);
    board.pass(1);
    expect([sio.read(STAT) & 2, board.raised]).toEqual([2, []]);
    board.pass(1000);
    expect(board.cyclesOf(Irq.Sio0)).toHaveLength(1);
  });

  test('can be made analog in config mode', () => {
    padCommand(0x43, 0, 1);
    expect(padCommand(0x45)).toBe('fff35a010200020100');
    padCommand(0x44, 0, 1, 3);
    padCommand(0x43, 0, 0);
    sio.setStick(0, 'right', 0x10, 0x20);
    expect(padCommand(0x42)).toBe('ff735affff10208080');
  });

  test('that is locked to digital ignores its sticks', () => {
    padCommand(0x43, 0, 1);
    padCommand(0x44, 0, 0, 3);
    padCommand(0x43, 0, 0);
    sio.setStick(0, 'left', 0, 0);
    expect(padCommand(0x42)).toBe('ff415affff');
  });

  test('does not answer for another address', () => expect(talk([0x21, 0x42])).toBe('ff'));
});

describe('a card', () => {
  const data = Array.from({ length: 128 }, (_, index) => (index * 3) & 0xff);
  const checksum = data.reduce((sum, byte) => sum ^ byte, 0x01 ^ 0x23);
  const write = (sum, high = 0x01) => talk([0x81, 0x57, 0, 0, high, 0x23, ...data, sum, 0, 0, 0, 0]);
  const read = (high) => talk([0x81, 0x52, 0, 0, high, 0x23, ...Array(140).fill(0)]);

  test('gives its size', () => expect(talk([0x81, 0x53, ...Array(12).fill(0)])).toBe('ff085a5d5c5d04000080'));

  test('keeps a sector, and is then no longer new', () => {
    expect(write(checksum)).toMatch(/^ff085a5d.*5c5d47$/);
    expect(read(0x01)).toMatch(
      new RegExp(`^ff005a5d....5c5d0123${Buffer.from([...data, checksum]).toString('hex')}47$`),
    );
    expect([...sio.save().subarray(0x123 * 128, 0x124 * 128)]).toEqual(data);
  });

  test('refuses a bad checksum and a bad sector', () => {
    const before = sio.save();
    expect([write(checksum ^ 1).slice(-2), write(checksum ^ 5, 0x04).slice(-2)]).toEqual(['4e', 'ff']);
    expect(read(0x04)).toMatch(/5c5dffff$/);
    expect(Buffer.compare(sio.save(), before)).toBe(0);
  });
});

describe('card files', () => {
  const at = (size, texts) => {
    const bytes = Buffer.alloc(size);
    for (const [offset, text] of Object.entries(texts)) bytes.write(text as string, Number(offset), 'latin1');
    return bytes;
  };
  const card = at(0x20000, { 0: 'MC', 0x80: 'Q\0\0\0\0\x20\0\0\xff\xffBASAVE', 0x2000: 'SCdata' });
  const block = card.subarray(0x2000, 0x4000);

  test.each([
    ['.mcd', card],
    ['.gme', Buffer.concat([at(0xf40, { 0: '123-456-STD' }), card])],
    ['.gme without its unused blocks', Buffer.concat([at(0xf40, { 0: '123-456-STD' }), card.subarray(0, 0x4000)])],
    ['.vgs', Buffer.concat([at(0x40, { 0: 'VgsM' }), card])],
    ['.vmp', Buffer.concat([at(0x80, { 0: '\0PMV' }), card])],
    ['.mcs', Buffer.concat([card.subarray(0x80, 0x100), block])],
    ['.psv', Buffer.concat([at(0x84, { 0: '\0VSP', 0x64: 'BASAVE' }), block])],
    ['Action Replay', Buffer.concat([at(0x36, { 0: 'BASAVE' }), block])],
  ])('%s gives the same save', (_, file) => {
    sio.loadSave(file);
    const saved = Buffer.from(sio.save());
    expect(saved).toHaveLength(0x20000);
    expect(saved.subarray(0x80, 0xa0)).toEqual(card.subarray(0x80, 0xa0));
    expect(saved.toString('latin1', 0x2000, 0x2006)).toBe('SCdata');
  });

  test.each([
    [card.subarray(0, 0x2000), /truncated/],
    [Buffer.alloc(0x8000), /32768 bytes, and a card has 131072/],
    [Buffer.concat([card.subarray(0x80, 0x100), block], 0x20080), /larger than the 15 blocks/],
  ])('a bad one is refused: %#', (file, cause) => expect(() => sio.loadSave(file)).toThrow(cause));
});

test('what the serial port sends goes to the log', () => {
  const printed = [];
  board.host.print = (byte) => printed.push(byte);
  sio.write(DATA + 0x10, 0x41);
  expect(printed).toEqual([0x41]);
});
