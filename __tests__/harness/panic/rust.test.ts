import { readFileSync } from 'node:fs';
import { boot } from '../../../harness/api';
import { parseElf } from '../../../harness/elf/elf';
import { makeIso } from '../../cores/ps1/discs';
import { fileWith } from '../../support/roms';
import { ask, fixturePath, flat, lineOf, placesOf, sessionOf, started } from '../../support/diagnostics';

const line = (comment) => lineOf('rust-panics/main.rs', comment);
const elf = (build) => `rust-panics/${build}.elf`;

const ASSERT_EQ = /^assertion .*left == right.*left: `?Point { x: 1, y: -2 }.*right: `?Point { x: 1, y: 2 }/s;
/** The request, the comment on its line, and the message that Rust on any host gives for it. */
const CASES = [
  [1, 'literal', 'the door is stuck'],
  [2, 'formatted', '3 lives in café'],
  [3, 'index', 'index out of bounds: the len is 3 but the index is 4'],
  [4, 'unwrap', 'called `Option::unwrap()` on a `None` value'],
  [5, 'overflow', 'attempt to add with overflow'],
  [6, 'assert_eq', expect.stringMatching(ASSERT_EQ)],
  [7, 'options', '0x00ff [**42***] [  42] ce'],
];
const NO_PANIC = 10;
const BUILDS = [
  'gba-release',
  'gba-debug',
  'gba-print',
  'ps1-release',
  'ps1-debug',
  'older/gba-1.63',
  'older/gba-1.85',
];

const panicsOf = (game, request) => sessionOf(ask(game.fork(), request).run(1)).monitor.panics;

describe.each(BUILDS)('%s', (build) => {
  test.each([
    ['with symbols', elf],
    ['flat', (name) => flat(elf(name))],
  ])('%s: each panic has its place and its message, and a main that ends in a loop has none', (_, source) => {
    const game = started(source(build));
    for (const [request, comment, message] of CASES) {
      expect(panicsOf(game, request)).toMatchObject([
        { kind: 'panic', file: 'main.rs', line: line(comment), message, frame: 2 },
      ]);
    }
    expect(panicsOf(game, NO_PANIC)).toEqual([]);
  });

  test('the backtrace has inlined functions, and those that saved no return address', () => {
    const { panic } = ask(started(elf(build)), 3);
    expect(panic).toMatchObject({ function: 'panics::level', column: 5 });
    expect(panic).not.toHaveProperty('hint');
    expect(placesOf(panic.backtrace)).toEqual([
      ['panics::level', line('index')],
      ['panics::advance', line('calls level')],
      ['panics::answer', line('calls advance')],
      ['panics::main', line('calls answer')],
    ]);
  });
});

describe.each(['gba-lto', 'ps1-lto'])('%s', (build) => {
  const game = started(elf(build));

  test.each([
    [2, 'formatted', ''],
    [3, 'index', 'index out of bounds'],
    [4, 'unwrap', 'called `Option::unwrap()` on a `None` value'],
    [5, 'overflow', ''],
    [6, 'assert_eq', 'assertion failed'],
    [8, 'first of two', 'index out of bounds'],
    [9, 'second of two', 'index out of bounds'],
  ])('request %i has its line, and a hint at the rest', (request, comment, message) => {
    expect(panicsOf(game, request)).toMatchObject([
      { file: 'main.rs', line: line(comment), message, hint: expect.stringContaining('lto = false') },
    ]);
  });

  test('a main that ends in a loop is no panic', () => {
    expect(panicsOf(game, NO_PANIC)).toEqual([]);
  });
});

test.each(['gba-release', 'ps1-release'])('%s: reading a panic leaves no trace in the machine', (build) => {
  const [watched, unwatched] = [elf(build), flat(elf(build))].map((source) => ask(started(source), 3).run(1));
  const stack = watched.console === 'gba' ? 0x03007000 : 0x801ff000;
  expect(watched.cycles).toBe(unwatched.cycles);
  expect(watched.readBytes(stack, 0x1000)).toEqual(unwatched.readBytes(stack, 0x1000));
  const before = started(elf(build)).readBytes(stack, 0xc00);
  expect(ask(started(elf(build)), 6).readBytes(stack, 0xc00)).toEqual(before);
});

test('a program on a disc has its panic found in the same frame, however long it has waited', () => {
  const game = boot(fileWith('rust.iso', makeIso({ 'PSX.EXE': flat(elf('ps1-release')) }))).run(40);
  expect(panicsOf(game, 1)).toMatchObject([{ file: 'main.rs', line: line('literal'), frame: 41 }]);
});

test.each(['elf', 'exe'])('so has one that is unpacked over a C program, booted as an .%s', (extension) => {
  const { segments, entry } = parseElf(readFileSync(fixturePath(elf('ps1-release'))), 'game.elf');
  const game = boot(fixturePath(`probe/functions-ps1.${extension}`)).run(1);
  const core = sessionOf(game).change();
  for (const { address, bytes } of segments) bytes.forEach((byte, at) => core.poke(address + at, 8, byte));
  core.cpu.jump(entry);
  expect(panicsOf(game.run(40), 1)).toMatchObject([{ file: 'main.rs', line: line('literal'), frame: 42 }]);
});

test("so has one whose handler lies outside a Rust loader's ELF", () => {
  const [HANDLER, ENDLESS_LOOP, STACK_POINTER, STACK_BYTES] = [0x80180000, 0x1000ffff, 29, 0x400];
  const panicked = ask(started(flat(elf('ps1-release'))), 1).run(1);
  const stack = sessionOf(panicked).core.cpu.get(STACK_POINTER);
  const bytes = panicked.readBytes(stack, Math.min(STACK_BYTES, 0x80200000 - stack));
  const game = started(elf('ps1-release'));
  const core = sessionOf(game).change();
  bytes.forEach((byte, at) => core.poke(stack + at, 8, byte));
  core.poke(HANDLER, 32, ENDLESS_LOOP);
  core.cpu.set(STACK_POINTER, stack);
  core.cpu.jump(HANDLER);
  expect(sessionOf(game.run(1)).monitor.panics).toMatchObject([{ file: 'main.rs', line: line('literal') }]);
});

test('with no symbol table, DWARF names the functions', () => {
  const bytes = readFileSync(fixturePath(elf('gba-release')));
  const index = parseElf(bytes, 'game.elf').sections.findIndex(({ name }) => name === '.symtab');
  const [sectionTable, headerSize] = [bytes.readUInt32LE(32), bytes.readUInt16LE(46)];
  bytes.writeUInt32LE(0, sectionTable + index * headerSize + 4);
  const game = started(bytes);
  expect(game.call('advance', 1)).toBe(21);
  expect(panicsOf(game, 3)).toMatchObject([{ line: line('index') }]);
  expect(panicsOf(game, 6)).toMatchObject([{ line: line('assert_eq'), message: expect.stringMatching(ASSERT_EQ) }]);
});

test('each call that panics throws, and leaves the machine with no panic', () => {
  const game = started(elf('gba-print'));
  for (const index of [7, 7, 8])
    expect(() => game.call('advance', index)).toThrow(`the len is 3 but the index is ${index}`);
  expect(game.call('advance', 1)).toBe(21);
  expect(game.run(2).panic).toBeUndefined();
});
