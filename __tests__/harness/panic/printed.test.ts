import fc from 'fast-check';
import { Level } from '../../../cores/core';
import { flat, sessionOf, started } from '../../support/diagnostics';

const idle = started(flat('measured-gba.elf'));

/** A string goes to the TTY, and a pair to the mGBA port. A number lets that many frames pass. */
function panicsAfter(...output) {
  const game = idle.fork();
  const { monitor } = sessionOf(game);
  sessionOf(game).change();
  for (const item of output) {
    if (typeof item === 'number') game.run(item);
    else if (typeof item === 'string') Buffer.from(item).forEach((byte) => monitor.print(byte));
    else monitor.log(item[0], Buffer.from(item[1]));
  }
  game.run(1);
  return monitor.panics;
}

const fatal = (text) => [Level.Fatal, text];
const rust = { kind: 'panic', file: 'src/lives.rs', line: 41, column: 9, message: 'no lives left' };
const assertion = { kind: 'assert', file: 'src/main.c', line: 12, message: 'assertion failed: f(x) > 0' };

test.each([
  ['agb', [fatal('Error: panicked at src/lives.rs:41:9:\nno lives left')], rust],
  ['the gba crate', [fatal('panicked at src/lives.rs:41:9:'), fatal('no lives left')], rust],
  ['older Rust', [fatal("panicked at 'no lives left', src/lives.rs:41:9")], rust],
  ['the psx crate', ['Panicked at src/lives.rs:41:9\nno lives left\n'], rust],
  ['a handler that does not end its line', ['panicked at src/lives.rs:41:9:\nno lives left'], rust],
  ['a line that ends in a later frame', ['panicked at src/lives.rs:41:9:\nno li', 1, 'ves left\n'], rust],
  ['Windows', [[Level.Error, 'panicked at src\\lives.rs:41:9:\nno lives left']], rust],
  ['a path with a space', ['panicked at C:\\my game\\a.rs:1:2:\nx\n'], { file: 'C:/my game/a.rs', line: 1 }],
  ['PSn00bSDK', ['src/main.c:12: assert(f(x) > 0)\n'], assertion],
  [
    'newlib',
    ['assertion "f(x) > 0" failed: file "src/main.c", line 12, function: tick\n'],
    { ...assertion, function: 'tick' },
  ],
  ['PsyQ', ['Assertion failed: file "main.c", line 12\n'], { kind: 'assert', file: 'main.c', line: 12 }],
  ['PSYQo', ['Abort at src/gpu.cpp:88: DMA is busy\n'], { file: 'src/gpu.cpp', line: 88, message: 'DMA is busy' }],
  ['abort', ['abort()\n'], { kind: 'abort' }],
  [
    'a fatal record with a place',
    [fatal('src/map.c:7: bad tile')],
    { file: 'src/map.c', line: 7, message: 'bad tile' },
  ],
  ['any other fatal record', [fatal('out of tiles')], { kind: 'panic', message: 'out of tiles', frame: 2 }],
])('%s', (_, output, expected) => {
  expect(panicsAfter(...output)).toEqual([expect.objectContaining(expected)]);
});

test("older Rust's place comes after a message of several lines", () => {
  const message = 'assertion failed: `(left == right)`\n  left: `1`,\n right: `2`';
  expect(panicsAfter(`panicked at '${message}', src/lives.rs:41:9\n`)).toMatchObject([{ ...rust, message }]);
});

test.each([
  ['current', (message) => `Error: panicked at src/lives.rs:41:9:\n${message}`],
  ['older', (message) => `panicked at '${message}', src/lives.rs:41:9`],
])('records that overflow the port are joined: %s', (_, format) => {
  const message = 'é, and on '.repeat(60).trim();
  const bytes = Buffer.from(format(message));
  const records = [
    [Level.Info, bytes.subarray(0, 256)],
    [Level.Info, bytes.subarray(256, 512)],
    fatal(bytes.subarray(512)),
  ];
  expect(panicsAfter(...records)).toMatchObject([{ ...rust, message }]);
});

test('each panic of a program that goes on is one entry', () => {
  const panics = panicsAfter(
    fatal('panicked at a.rs:1:1:\none'),
    fatal('panicked at b.rs:2:1:\ntwo'),
    5,
    fatal('three'),
  );
  expect(panics.map(({ message }) => message)).toEqual(['one', 'two', 'three']);
});

test('a handler that prints its panic over and over has still had one', () => {
  const printout = 'Panicked at src/lives.rs:41:9\nno lives left\n';
  expect(panicsAfter(printout, 1, printout, 1, printout)).toMatchObject([rust]);
});

test('what is logged long after a panic is no part of it', () => {
  expect(panicsAfter('Panicked at src/lives.rs:41:9\nno lives left\n', 5, 'hello\n')).toMatchObject([rust]);
});

test('ordinary lines are no panic', () => {
  const lines = ["don't panic", 'the guard panicked at the gate', 'main.c:12: assertions are on', 'Abort at once?'];
  expect(panicsAfter(...lines.map((line) => `${line}\n`), [Level.Error, 'x'.repeat(256)])).toEqual([]);
});

test('a flood of panics is bounded', () => {
  const flood = Array.from({ length: 1500 }, (_, line) => fatal(`panicked at a.rs:${line + 1}:1:`));
  expect(panicsAfter(...flood)).toHaveLength(1000);
});

test('a fatal record is a panic whatever surrounds it', () => {
  const word = fc.constantFrom('panicked at ', "'", "', ", 'a.rs', ':1', ': ', 'assert(', ')', '\n', 'x'.repeat(128));
  const record = fc.tuple(
    fc.constantFrom(Level.Error, Level.Info),
    fc.array(word).map((words) => words.join('')),
  );
  const property = fc.property(fc.array(record), record, (before, [, text]) => {
    expect(panicsAfter(...before, fatal(text)).length).toBeGreaterThan(0);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
