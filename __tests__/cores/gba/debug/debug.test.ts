import { driverOf } from '../../../../harness/api/internals';
import { bootDevices } from '../devices';

const started = bootDevices().run(1);

function logOf(action) {
  const game = started.fork();
  action(game);
  expect([game.panic, game.faults]).toEqual([undefined, []]);
  return game.log.map(({ text }) => text);
}

describe('the mGBA port', () => {
  const [TEXT, SEND, ENABLE] = [0x04fff600, 0x04fff700, 0x04fff780];

  test('answers only to its key', () => {
    const game = started.fork();
    expect([0xc0de, 0xc0df].map((key) => game.write16(ENABLE, key).read16(ENABLE))).toEqual([0x1dea, 0]);
    expect(game.write8(TEXT, 0x41).write16(SEND, 0x103).log).toEqual([]);
  });

  test('sends each record at its level, and empties the buffer', () => {
    const game = started.fork().write16(ENABLE, 0xc0de);
    game.write32(TEXT, 0x64636261).write16(SEND, 0x102).write8(TEXT, 0x7a).write16(SEND, 0x104);
    expect(game.log).toMatchObject([
      { text: 'abcd', level: 'warn' },
      { text: 'z', level: 'debug' },
    ]);
  });

  test('needs no end to a full buffer', () => {
    const game = started.fork().write16(ENABLE, 0xc0de);
    for (let at = 0; at < 256; at += 4) game.write32(TEXT + at, 0x78787878);
    expect(game.write16(SEND, 0x103).run(1).log).toMatchObject([{ text: 'x'.repeat(256) }]);
  });
});

describe('no$gba', () => {
  test('ports take strings and characters', () => {
    const lines = logOf((game) => {
      game.call('store32', 0x04fffa10, '%r0% ');
      game.call('store32', 0x04fffa14, '%r0% 5% ');
      game.call('store32', 0x04fffa1c, 0x21);
      game.call('store32', 0x04fffa18, ' in frame %frame%');
    });
    expect(lines).toEqual(['%r0% 04FFFA14 5% ! in frame 1']);
  });

  test('ports tell the cycles and who is there', () => {
    const game = started.fork().run(3);
    expect([game.read32(0x04fffa20), game.read32(0x04fffa24)]).toEqual([game.cycles, 0]);
    expect(Buffer.from(game.readBytes(0x04fffa00, 6)).toString()).toBe('no$gba');
  });

  test('messages are read out of the code, and a bare marker is none', () => {
    const lines = logOf((game) => ['nocash_thumb', 'bare_marker', 'nocash_arm'].map((name) => game.call(name, 0xbeef)));
    expect(lines).toEqual(['thumb 0000BEEF', 'arm']);
  });
});

test.each([false, true])('AGBPrint flushes what is new in its ring (by its function: %s)', (byFunction) => {
  expect(logOf((game) => ['odd', ' één\n', 'two\n'].map((text) => game.call('agb_print', text, byFunction)))).toEqual([
    'odd één',
    'two',
  ]);
});

test.each(['thumb', 'arm'])("VBA's call prints, from %s", (from) => {
  expect(logOf((game) => game.swi(0xff, { r0: Buffer.from('hello\n\0') }, { from }))).toEqual(['hello']);
});

describe('semihosting', () => {
  test('writes to the console', () => {
    const lines = logOf((game) => {
      game.call('semihost_thumb', 3, 'ab');
      game.call('semihost_arm', 4, 'cd');
      const handle = game.call('semihost_block', 1, ':tt', 4, 3);
      expect(game.call('semihost_block', 5, handle, 'e\nf', 2)).toBe(0);
    });
    expect(lines).toEqual(['acde']);
  });

  test('opens no file and runs no command', () => {
    const game = started.fork();
    expect(game.call('semihost_block', 1, 'package.json', 0, 12)).toBe(-1);
    expect(game.call('semihost_block', 0x12, 'ls', 2, 0)).toBe(-1);
    expect(game.faults).toMatchObject([{ kind: 'unsupported' }]);
  });
});

test.each([
  ['call 0x27', 3, (game) => game.swi(0x27, { r0: 3 })],
  ['a normal semihosting exit', 0, (game) => game.call('semihost_arm', 0x18, 0x20026)],
  ['any other semihosting exit', 1, (game) => game.call('semihost_thumb', 0x18, 0x20023)],
  ['an extended semihosting exit', 9, (game) => game.call('semihost_block', 0x20, 0x20026, 9, 0)],
])('%s gives the code %i', (_, code, action) => {
  const game = started.fork();
  expect(() => action(game)).toThrow(/exit/);
  expect(game.exitCode).toBe(code);
});

test('naming another exit gives call 0x27 back to the BIOS', () => {
  const game = bootDevices({ exitCall: { swi: 3, register: 1 } }).run(1);
  game.swi(0x27);
  expect(game.exitCode).toBeUndefined();
  expect(() => game.swi(3, { r1: 5 })).toThrow(/exit/);
  expect(game.exitCode).toBe(5);
});

test("agb's marker reaches the host", () => {
  const game = started.fork();
  const onMark = jest.fn();
  driverOf(game).session.on('mark', onMark);
  game.call('store32', 0x04fff800, 0);
  expect(onMark).toHaveBeenCalledTimes(1);
});
