import { ask, flat, lineOf, placesOf, sessionOf, started } from '../../support/diagnostics';

const line = (comment) => lineOf('mistakes.c', comment);
const panicsOf = (game) => sessionOf(game.run(3)).monitor.panics;

describe.each(['gba', 'ps1'])('%s', (name) => {
  const elf = `mistakes-${name}.elf`;
  const assertion = {
    kind: 'assert',
    message: 'assertion failed: lives > 0',
    file: 'mistakes.c',
    line: line('assert'),
  };

  test('an assertion that prints and aborts is one panic', () => {
    const panics = panicsOf(ask(started(elf), 1));
    expect(panics).toMatchObject([{ ...assertion, function: 'checked' }]);
    expect(placesOf(panics[0].backtrace).slice(0, 2)).toEqual([
      ['checked', line('assert')],
      ['main', line('calls checked')],
    ]);
  });

  test('with no symbols, the log alone places it', () => {
    expect(panicsOf(ask(started(flat(elf)), 1))).toMatchObject([assertion]);
  });

  test('abort is placed at its call', () => {
    expect(panicsOf(ask(started(elf), 2))).toMatchObject([{ kind: 'abort', line: line('abort'), function: 'give_up' }]);
  });

  test.each([
    ['an undefined instruction', 3, 'undefined-instruction', 'trap', name === 'gba' ? 'undefined' : 'undefined on ps1'],
    ['a jump to nowhere', 4, 'bad-jump', 'run_callback', 'jump'],
  ])('%s has a backtrace', (_, request, kind, culprit, comment) => {
    const game = started(elf).write32('callback', 0x10000000);
    const panics = panicsOf(ask(game, request));
    expect(panics).toMatchObject([{ kind, file: 'mistakes.c', line: line(comment), function: culprit }]);
    expect(placesOf(panics[0].backtrace).slice(0, 2)).toEqual([
      [culprit, line(comment)],
      ['main', line(`calls ${culprit}`)],
    ]);
  });

  test('a call through a null pointer is a bad jump', () => {
    expect(ask(started(elf), 4).panic).toMatchObject({ kind: 'bad-jump', line: line('jump') });
  });

  test('a crash with no symbols says what would place it', () => {
    expect(ask(started(flat(elf)), 3).panic).toMatchObject({ hint: expect.stringContaining('Put its ELF beside it') });
  });

  test('a fork has its own panics', () => {
    const parent = started(elf);
    expect(ask(parent.fork(), 1).panic).toBeDefined();
    expect(parent.run(1).panic).toBeUndefined();
  });

  test('a call that fails after a panic does not make that one count again', () => {
    const game = ask(started(elf), 1);
    expect(() => game.call('checked', 0)).toThrow('lives > 0');
    expect(panicsOf(game)).toHaveLength(1);
  });

  test('each failing call throws, and the panic is not kept', () => {
    const game = started(elf);
    for (let i = 0; i < 3; i++) expect(() => game.call('checked', 0)).toThrow('lives > 0');
    expect(game.run(2).panic).toBeUndefined();
  });
});

test('an unhandled PS1 exception has its cause and its address', () => {
  const game = started('mistakes-ps1.elf');
  const address = sessionOf(game).program.symbols.find('words').address + 1;
  expect(ask(game, 6).panic).toMatchObject({
    kind: 'exception',
    message: expect.stringMatching(new RegExp(`AdES.*${address.toString(16)}`, 'i')),
    line: line('store'),
  });
});

test.each([
  [7, 'division-by-zero', 'divide'],
  [8, 'deadlock', 'halt'],
])('a BIOS call that never returns is placed at the call: %i', (request, kind, culprit) => {
  const panics = panicsOf(ask(started('mistakes-gba.elf'), request));
  expect(panics).toMatchObject([{ kind, line: line(culprit) }]);
  expect(placesOf(panics[0].backtrace)[1]).toEqual(['main', line(`calls ${culprit}`)]);
});

test('a backtrace passes through ARM code in RAM', () => {
  expect(placesOf(ask(started('mistakes-gba.elf'), 10).panic.backtrace).slice(0, 3)).toEqual([
    ['checked', line('assert')],
    ['in_ram', line('in RAM')],
    ['main', line('calls in_ram')],
  ]);
});

test('a fatal record is placed at the call of the logger, and does not hide a later crash', () => {
  const game = ask(started('mistakes-gba.elf'), 11).run(3);
  expect(panicsOf(ask(game, 8))).toMatchObject([
    { kind: 'panic', message: 'out of tiles', line: line('fatal'), function: 'main' },
    { kind: 'deadlock' },
  ]);
});

test.each([
  [1, 'bare', 'assertion failed'],
  [2, 'condition', 'assertion failed: lives < 3'],
  [3, 'text', 'assertion failed: lives < 3: too many'],
  [4, 'string', 'no room'],
])("Butano's overload %i", (request, comment, message) => {
  expect(panicsOf(ask(started('classes-gba.elf'), request))).toMatchObject([
    {
      kind: 'assert',
      message,
      file: 'classes.cpp',
      line: lineOf('classes.cpp', comment),
      function: 'game::Hero<short>::update',
    },
  ]);
});
