import { readFileSync } from 'node:fs';
import { isForeign } from '../../../harness/symbols/sources';
import { ask, fixturePath, lineOf, placesOf, sessionOf, started } from '../../support/diagnostics';

describe.each([
  ['gba', 'BG0HOFS'],
  ['ps1', 'TIMER0_TARGET'],
])('overlays on the %s', (console, port) => {
  const line = (comment) => lineOf('lines/overlays.c', comment);
  const start = () => started(`lines/overlays-${console}.elf`, { allowPanic: true });

  test.each([
    ['town', 2, 3],
    ['cave', 1, 4],
  ])('a panic in the %s has its names and lines', (name, other, request) => {
    const game = ask(ask(start(), other), request);
    expect(placesOf(game.panic.backtrace).slice(0, 2)).toEqual([
      [`enter_${name}`, line(`${name} fails`)],
      ['main', line(`enters ${name}`)],
    ]);
  });

  test('a write has the line of the overlay that was loaded then', () => {
    const game = [1, 2, 1, 2, 1].reduce((machine, request) => ask(machine, request), start());
    const lines = game.writes(port).map(({ source }) => source.line);
    expect(lines).toEqual(['town', 'cave', 'town', 'cave', 'town'].map((name) => line(`${name} writes`)));
  });

  test('which is loaded follows from memory', () => {
    const game = start();
    const { overlays } = sessionOf(game).program.symbols;
    const loaded = () => overlays.loadedAt(overlays.all[0].start)?.name;
    expect([loaded(), ask(game, 2) && loaded(), ask(game, 1) && loaded()]).toEqual([undefined, 'cave', 'town']);
  });
});

test("a fault of a list that a library sent has the user's call", () => {
  const game = ask(started('lines/list-ps1.elf', { allowPanic: true }), 1).run(2);
  expect(game.faults[0]).toMatchObject({
    kind: 'null-access',
    source: { file: 'list.c', line: lineOf('lines/list.c', 'sends') },
  });
  expect(game.faults[0].backtrace.map((frame) => frame.function).slice(0, 2)).toEqual(['draw_list', 'main']);
});

test.each([
  ['world-gba-gcc-dwarf2.elf', '.debug_ranges'],
  ['world-gba-clang-dwarf5.elf', '.debug_rnglists'],
  ['world-ps1-gcc-dwarf5.elf', '.debug_rnglists'],
])('%s keeps its lines where the linker has dropped %s', (name, section) => {
  const bytes = readFileSync(fixturePath(name));
  bytes.write('.other', bytes.lastIndexOf(section));
  const game = ask(started(bytes), 1);
  expect(game.writes().map(({ source }) => source?.line)).toEqual(
    ['inlined write', 'called write'].map((comment) => lineOf('world.c', comment)),
  );
  expect(sessionOf(game).program.symbols.damage).toBeUndefined();
});

test.each([
  ['hw/3rd_party/libtonc/asm/tonc_bios.s', true],
  ['/opt/engine/include/bn_vector.h', true],
  ['/home/a/gba-link-connection/lib/LinkCable.hpp', true],
  ['build/_deps/psn00b-src/gpu.c', true],
  ['build/thumb/nofp/libstdc++/include/bits/stl_vector.h', true],
  ['/home/a/butano/games/butano-fighter/src/main.cpp', false],
  ['/home/a/psn00bsdk-game/include/game.h', false],
])('%s is foreign: %s', (file, expected) => {
  expect(isForeign(file)).toBe(expected);
});
