import { ask, sessionOf, started } from '../support/diagnostics';

test.each(['gba', 'ps1'])('%s: each watcher hears of its own bytes, on its own machine, until it is undone', (name) => {
  const game = started(`measured-${name}.elf`);
  const { probing, program } = sessionOf(game);
  const { address } = program.symbols.find('sink');
  const heard = [];
  const listener = (who) => (access) => heard.push(`${who} ${access.value}`);
  const undo = probing.watch({ address: address + 3, size: 1, writes: true }, listener('writes'));
  probing.watch({ address, size: 4, reads: true }, listener('reads'));
  probing.watch({ address: address + 4, size: 1, reads: true, writes: true }, listener('beside'));
  ask(game.fork(), 1);
  ask(game, 1);
  undo();
  ask(game, 1);
  expect(heard).toEqual(['reads 0', 'writes 1', 'reads 1']);
});

test.each(['gba', 'ps1'])('%s: a watcher can hand over to an observer for a while, which changes no result', (name) => {
  const game = started(`measured-${name}.elf`);
  const twin = ask(game.fork(), 3);
  const { probing, program } = sessionOf(game);
  const seen = [];
  probing.watch({ address: program.symbols.find('sink').address, size: 4, reads: true }, ({ pc }) => {
    const undo = probing.observe({ instruction: (next) => (seen.push(next - pc), undo()) });
  });
  ask(game, 3);
  expect(seen).toEqual(name === 'gba' ? [2, 2] : [4, 4]);
  expect([game.cycles, game.read32('sink')]).toEqual([twin.cycles, 2]);
});
