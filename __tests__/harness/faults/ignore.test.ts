import { command } from '../../support/project';
import { ask, fixturePath, lineOf, sessionOf, started } from '../../support/diagnostics';

const ELF = 'mistakes-gba.elf';
const KIND = 'byte-write-to-video';
const faultsUnder = (ignoreFaults) => ask(ask(started(ELF, { ignoreFaults }), 9), 6).faults;
const [bytes, other] = faultsUnder([]);
const culprit = bytes.backtrace[0].function;

test('a fault has the backtrace of its first time', () => {
  expect(bytes.backtrace[0]).toMatchObject({ file: 'mistakes.c', line: lineOf('mistakes.c', 'bytes') });
  expect(bytes.backtrace.map((frame) => frame.function)).toContain('main');
});

test('faults are ignored by kind, file and function, and each part must match', () => {
  expect([bytes.kind, other.kind === KIND]).toEqual([KIND, false]);
  expect(faultsUnder([KIND])).toEqual([other]);
  expect(faultsUnder([{ kind: KIND, file: 'mistakes.c', function: culprit }])).toEqual([other]);
  expect(faultsUnder([{ file: 'mistakes.c' }])).toEqual([]);
  expect(
    faultsUnder([
      { kind: KIND, file: 'takes.c' },
      { kind: KIND, function: 'other' },
    ]),
  ).toEqual([bytes, other]);
});

test('naming a caller of the blamed line hides nothing', () => {
  expect(faultsUnder([{ function: bytes.backtrace.at(-1).function }])).toContainEqual(bytes);
});

test('strict passes over an ignored fault, and no other', () => {
  const game = ask(started(ELF, { strict: true, ignoreFaults: [KIND] }), 9);
  expect(game.panic).toBeUndefined();
  expect(ask(game, 6).panic.kind).toBe('fault');
});

test.each([
  [['null-acess'], 'Nearest: null-access'],
  [[{}], 'ignoreFaults takes'],
  [[{ file: '' }], 'ignoreFaults takes'],
  [[{ line: 3 }], 'Unknown option "line"'],
  ['null-access', 'must be a list'],
])('%j is refused', (ignoreFaults, message) => {
  expect(() => started(ELF, { ignoreFaults })).toThrow(message);
});

test('the command takes kinds or JSON', () => {
  const run = (text) => command(['run', fixturePath(ELF), '--frames', '1', '--ignore-faults', text]);
  expect(run('null-access,tearing').status).toBe(0);
  expect(run('[{"kind":"nul-access"}]').stderr).toContain('Nearest: null-access');
});

test('a warning is no fault, even under strict', () => {
  const game = started(ELF, { strict: true });
  sessionOf(game).monitor.fault('tearing', 'torn', 0, 0x02000000);
  expect([game.faults, game.panic]).toEqual([[], undefined]);
});
