import { boot } from '../../harness/api';
import { driverOf } from '../../harness/api/internals';
import '../../matchers/setup';
import { example, failureOf, probe } from '../support/roms';

/** The writes of the first 12 frames are no longer in the trace. */
function flooded() {
  const game = probe().run(12).press('R', 50);
  expect(driverOf(game).session.trace.dropped).toBeGreaterThan(1000);
  return game;
}

describe('toHaveWritten', () => {
  const game = probe().run(12);

  test.each([
    ['DISPCNT'],
    ['DISPCNT', 0x0403],
    ['DISPCNT', { mode: 3, bg2: true, bg0: false }],
    ['DISPCNT', { mode: expect.any(Number) }],
    ['DISPCNT', expect.any(Number)],
    ['DISPCNT', expect.objectContaining({ mode: 3 })],
    ['DISPCNT', 0x0403, { times: 1, frame: 1 }],
    ['DISPCNT', { times: 1 }],
    ['BG2HOFS', 5],
    ['BG2VOFS', 7],
    ['BG2X', -256],
    ['BG1HOFS', 10, { during: 'vblank', frame: 10 }],
    ['BG0HOFS', undefined, { times: 0 }],
  ])('%s %j holds, and fails under .not', (...args) => {
    expect(game).toHaveWritten(...args);
    expect(() => expect(game).not.toHaveWritten(...args)).toThrow('Expected not');
  });

  test.each([
    ['BG0HOFS'],
    ['DISPCNT', 0x0404],
    ['DISPCNT', { mode: 3, bg2: false }],
    ['DISPCNT', expect.not.objectContaining({ mode: 3 })],
    ['DISPCNT', 0x0403, { times: 2 }],
    ['DISPCNT', 0x0403, { frame: 2 }],
    ['BG2HOFS', 7],
    ['BG1HOFS', 10, { during: 'draw' }],
    ['BLDCNT', 0],
  ])('%s %j fails, and holds under .not', (...args) => {
    expect(game).not.toHaveWritten(...args);
    expect(() => expect(game).toHaveWritten(...args)).toThrow('and found');
  });

  test('a failure shows the nearest writes and their source lines', () => {
    expect(failureOf(() => expect(game).toHaveWritten('DISPCNT', { mode: 4 }))).toMatch(
      /DISPCNT = 0x0403 {2}mode=3.* bg2\n.*probe\.c:28/,
    );
    expect(failureOf(() => expect(game).toHaveWritten('BG0VOFS'))).toMatch(
      /Nothing was written to BG0VOFS.*\n {2}BG1HOFS = 0x000A/,
    );
  });

  test.each([
    [['DISPCTN'], 'Nearest: DISPCNT'],
    [['GP0'], 'Unknown register'],
    [['DISPCNT', { mdoe: 3 }], 'Nearest: mode'],
    [['DISPCNT', expect.objectContaining({ mdoe: 3 })], 'Nearest: mode'],
    [['DISPCNT', { mode: 8 }], 'DISPCNT.mode must be a whole number from 0 to 7'],
    [['DISPCNT', { mode: undefined }], 'DISPCNT.mode must be'],
    [['DISPCNT', 0x10000], 'A value for DISPCNT'],
    [['DISPCNT', '3'], 'a number, some fields or an asymmetric matcher'],
    [['DISPCNT', 1, { during: 'VBLANK' }], 'during must be one of'],
    [['DISPCNT', 1, { frame: 500 }], 'frame must be'],
  ])('%j cannot pass under .not', (args, message) => {
    expect(() => expect(game).not.toHaveWritten(...args)).toThrow(message);
  });

  test('within', () => {
    const fresh = probe();
    expect(fresh).toHaveWritten('BG1HOFS', { within: 20 });
    expect(fresh.frame).toBe(10);
    expect(() => expect(probe()).not.toHaveWritten('BG1HOFS', 10, { within: 20 })).toThrow('found 1');
  });

  test('dropped writes still count', () => {
    const game = flooded();
    expect(game).toHaveWritten('BG1HOFS', 10, { times: 1 });
    expect(game).toHaveWritten('BG0HOFS', 1, { times: 50 * 5000 });
    expect(() => expect(game).not.toHaveWritten('DISPCNT')).toThrow('found 1');
  });

  test('a GPU command matches by its parts, and a slip in them throws', () => {
    const game = boot(example('ps1-triangle/build/triangle.elf')).run(10);
    expect(game).toHaveWritten('GP0', { command: 'triangle', shaded: true });
    expect(game).not.toHaveWritten('GP0', { command: 'triangle', vertices: [{ x: -1 }, {}, {}] });
    expect(() => expect(game).not.toHaveWritten('GP0', { command: 'triangel' })).toThrow('Nearest: triangle');
    expect(() => expect(game).not.toHaveWritten('GP0', { command: 'fill', vertices: [] })).toThrow(
      'Unknown fill field',
    );
  });
});

describe('toHaveWrittenInOrder', () => {
  const game = probe().run(12);

  test('allows other writes between', () => {
    const order = [['DISPCNT', { mode: 3 }], ['BG2HOFS', 5], ['BG2VOFS'], ['BG1HOFS']];
    expect(game).toHaveWrittenInOrder(order);
    expect(() => expect(game).not.toHaveWrittenInOrder(order)).toThrow('did come in that order');
    expect(flooded()).toHaveWrittenInOrder(order);
    expect(probe()).toHaveWrittenInOrder(order, { within: 10 });
  });

  test('fails for another order, and uses no write twice', () => {
    expect(() => expect(game).toHaveWrittenInOrder([['BG1HOFS'], ['DISPCNT']])).toThrow(
      'Write 2 of 2, DISPCNT, has not come',
    );
    expect(game).not.toHaveWrittenInOrder([['DISPCNT'], ['DISPCNT']]);
  });

  test('an empty list is refused', () => {
    expect(() => expect(game).toHaveWrittenInOrder([])).toThrow('takes a list');
  });
});
