import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { boot } from '../../harness/api';
import { driverOf } from '../../harness/api/internals';
import { example, ROOT } from '../support/roms';

const FOLDER = join(ROOT, '__tests__/fixtures/sanitizer');
const SOURCE = readFileSync(join(FOLDER, 'mistakes.c'), 'utf8').split('\n');
const lineOf = (name) => SOURCE.findIndex((text) => text.endsWith(`// ${name}`)) + 1;

const started = (console, options = {}) =>
  boot(join(FOLDER, `${console}.elf`), { sanitize: true, allowPanic: true, ...options }).run(1);

/** The first report. A call that panics throws it. */
function reportOf(game, name, wrong) {
  try {
    game.invoke(name, [wrong], { interrupts: true });
    return game.faults.map(({ kind, message }) => `${kind}: ${message}`).at(0);
  } catch (error) {
    return error.message;
  }
}

const MADE = `made at mistakes.c:${lineOf('made')} in frame 2; freed at mistakes.c:${lineOf('freed')} in frame 2`;

const MISTAKES = [
  ['unset_local', 'uninitialised-value', /branch .* from `enemy.health` in unset_local, by way of `twin.health`/],
  ['unset_block', 'uninitialised-value', /An address .* byte 2 of a block of 8 bytes/],
  ['unset_pixels', 'uninitialised-value', /gave (GP0|0x06000000) .* from `colour`/],
  ['index_past', 'buffer-overflow', 'wrote 4 bytes just past the end of `scores` (int[8]), onto `'],
  ['small_read', 'buffer-overflow', 'read 1 byte just past the end of `flags`'],
  ['index_far', 'buffer-overflow', '100 bytes past the end of `enemies` (enemy[3])'],
  ['table_read', 'buffer-overflow', 'read 2 bytes just past the end of `speeds` (u16[4])'],
  ['counts_down', 'buffer-overflow', 'just before the start of `lives`'],
  ['struct_copy', 'buffer-overflow', 'just past the end of `boss` (enemy)'],
  ['firmware_past', 'buffer-overflow', /The BIOS wrote .* past the end of `scores`/],
  ['dma_past', 'buffer-overflow', 'DMA read 16 bytes just past the end of `tiles`'],
  ['packet_past', 'buffer-overflow', 'just past the end of `packets`'],
  ['local_past', 'buffer-overflow', 'just past the end of `line` in local_past (char[8])'],
  ['block_past', 'buffer-overflow', 'wrote 1 byte just past the end of a block of 5 bytes'],
  ['block_far', 'buffer-overflow', /64 bytes past the end of a block of 16 bytes .*, onto a block of 256 bytes/],
  ['after_free', 'use-after-free', `read 4 bytes from byte 4 of a block of 12 bytes (${MADE})`],
  ['freed_twice', 'bad-free', 'freed again a block of 8 bytes'],
  ['freed_inside', 'bad-free', 'no allocator gave it, to byte 8 of a block of 32 bytes'],
  ['lost_update', 'interrupt-race', 'An update of `queued` is lost'],
  ['changed_early', 'dma-race', 'changed `tiles[60]` before DMA channel'],
] as const;

describe.each(['gba', 'ps1'])('on the %s', (console) => {
  let game;
  beforeAll(() => (game = started(console)));

  test.each(MISTAKES)('%s is named at its line, and its twin is quiet', (name, kind, message) => {
    const report = reportOf(game.fork(), name, 1);
    expect(report).toMatch(kind);
    expect(report).toMatch(message);
    expect(report).toMatch(` (mistakes.c:${lineOf(name)}:`);
    expect(reportOf(game.fork(), name, 0)).toBeUndefined();
  });

  test('DMA may not send what was never set', () => {
    expect(reportOf(game.fork(), 'unset_dma', 1)).toMatch(/DMA gave .* byte 56 of a block of 64 bytes/);
    expect(reportOf(game.fork(), 'unset_dma', 0)).toBeUndefined();
  });

  test('addresses that begin outside their arrays are no overruns, in hot code either', () => {
    const fork = game.fork();
    for (let turn = 0; turn < 100; turn++) expect(reportOf(fork, 'fair_play', 1)).toBeUndefined();
  });

  test('code that is compiled finds what the interpreter finds', () => {
    const reports = ['compiled', 'interpreter'].map((engine) => {
      const hot = started(console, { engine });
      const names = ['packet_past', 'struct_copy', 'unset_local'];
      for (let turn = 0; turn < 100; turn++) for (const name of names) hot.call(name, 0);
      return [...names.map((name) => reportOf(hot, name, 1)), hot.cycles];
    });
    expect(reports[0]).toEqual(reports[1]);
    expect(reports[0]).not.toContain(undefined);
  });

  test("a game's own pool is known by the names of its functions", () => {
    const allocator = { allocate: 'take_enemy', free: 'drop_enemy' };
    expect(reportOf(started(console, { allocator }), 'pool_reuse', 1)).toMatch('use-after-free');
    expect(reportOf(started(console, { allocator }), 'pool_reuse', 0)).toBeUndefined();
  });

  test('a stack that meets the heap is a fault with no option', () => {
    const report = (name, wrong) => reportOf(started(console, { sanitize: false }), name, wrong);
    expect(report('stack_meets_heap', 1)).toBe('stack-overflow: The stack grew into the heap');
    expect(report('heap_meets_stack', 1)).toBe('stack-overflow: The heap grew into the stack');
    expect([report('stack_meets_heap', 0), report('heap_meets_stack', 0)]).toEqual([undefined, undefined]);
  });

  test.each([true, false])('memory() lists the blocks that are live, with sanitize: %s', (sanitize) => {
    const user = started(console, { sanitize });
    for (const name of ['freed_inside', 'after_free']) user.call(name, 0);
    const fork = user.fork();
    fork.call('stack_meets_heap', 0);
    const block = { size: 12, backtrace: [{ function: 'after_free', line: lineOf('made') }] };
    expect(user.memory()).toMatchObject({ heapPeak: 32, heapInUse: 12, blocks: [block] });
    expect(user.memory().stackPeak).toBeLessThan(128);
    expect(fork.memory().stackPeak).toBeGreaterThan(5 * 64);
  });

  test('what a test writes counts as set, and an ignored report is no panic', () => {
    const ignoring = started(console, { ignoreFaults: [{ kind: 'buffer-overflow', function: 'index_past' }] });
    expect(reportOf(ignoring, 'index_past', 1)).toBeUndefined();
    expect(reportOf(ignoring, 'index_far', 1)).toMatch('buffer-overflow');
    ignoring.call('send_now', new Uint32Array(8), 32);
    expect(ignoring.faults).toEqual([]);
  });

  test("dirtyRam is its seed's noise, but where the program is loaded or has cleared", () => {
    const address = console === 'gba' ? 0x02020000 : 0x80180000;
    const [first, again, other] = [1, 1, 2].map((dirtyRam) => started(console, { dirtyRam }));
    const noise = first.readBytes(address, 256);
    expect(new Set(noise).size).toBeGreaterThan(128);
    expect(again.readBytes(address, 256)).toEqual(noise);
    expect(other.readBytes(address, 256)).not.toEqual(noise);
    expect([first.variable('seen'), first.faults]).toEqual([0, []]);
  });
});

test.each(['gba-platformer/build/platformer.gba', 'ps1-cube/build/cube.exe'])(
  '%s is clean, and has the same cycles and pixels',
  (rom) => {
    const [plain, checked] = [false, true].map((sanitize) => boot(example(rom), { sanitize }).press('RIGHT', 40));
    expect([checked.faults, checked.cycles]).toEqual([[], plain.cycles]);
    const [expected, actual] = [plain, checked].map((game) => Buffer.from(driverOf(game).picture().pixels.buffer));
    expect(actual.equals(expected)).toBe(true);
  },
);

test("Rust's allocator is followed, whatever became of its arguments", () => {
  const message = expect.stringContaining('byte 5 of a block of 24 bytes (made at src/main.rs:26 in frame 1; freed at');
  expect(started('rust').faults).toMatchObject([{ kind: 'use-after-free', message, source: { line: 28 } }]);
});

test('the options are checked, and are in the command that runs it again', () => {
  const allocator = { allocate: 'take_enemy', free: 'drop_enemy' };
  expect(() => started('gba', { allocator: { ...allocator, free: 'drop_enemi' } })).toThrow('drop_enemy');
  expect(() => started('gba', { allocator: { allocate: 'take_enemy' } })).toThrow('two functions');
  expect(() => started('gba', { dirtyRam: -1 })).toThrow('dirtyRam');
  const { commandLine } = driverOf(started('gba', { allocator, dirtyRam: 0 })).origin;
  expect(commandLine.slice(1).join(' ')).toBe('--sanitize --allocator take_enemy,drop_enemy --dirty-ram 0');
});
