import fc from 'fast-check';
import { parseInput } from '../../harness/api';
import { command } from '../support/project';
import { fileWith, fixture, probe } from '../support/roms';

const CLEAN = 'wait 2\npress A+RIGHT 3\nsnapshot café\nhold LEFT\nwait 1\nrelease LEFT\n';
const played = (contents) => {
  const game = probe().play(fileWith('run.keys', contents));
  return [game.frame, game.read32('hero_x'), game.read32('jumps')];
};

test.each([
  ['clean', CLEAN],
  ['byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['CR alone', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['UTF-16, big-endian', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
  ['a Windows code page', Buffer.from(CLEAN.replaceAll(' ', '\u00a0'), 'latin1')],
  [
    'tabs, capitals, comments and blank lines',
    CLEAN.toUpperCase().replaceAll(' ', '\t').replaceAll('\n', ' # why\n\n  '),
  ],
])('a replay plays the same when saved with %s', (_, contents) => {
  expect(played(contents)).toEqual([8, 102, 1]);
});

test.each([
  ['wait 1\nprss A', /run\.keys:2: Unknown command "prss". Nearest: press/],
  ['press STRAT', /run\.keys:1: Unknown button "STRAT". Nearest: START/],
  ['\n\npress CROSS', /run\.keys:3: Unknown GBA button "CROSS"/],
  ['p2 press A', /run\.keys:1: The GBA has no pad "p2"/],
  ['wait 1.5', /run\.keys:1: .*'1.5'/],
  ['wait 1 2', /run\.keys:1: Unexpected word '2'/],
  ['wait 9000000\nwait 9000000', /run\.keys:2: .*limit of 10,000,000 frames/],
  ['', /run\.keys: it is empty/],
])('%j is refused before any of it is played', (text, message) => {
  const game = probe();
  expect(() => game.play(fileWith('run.keys', text))).toThrow(message);
  expect(game.frame).toBe(0);
});

test('lines that are alike share one step, so that a replay of 64 MiB fits in memory', () => {
  const { steps } = parseInput('press A\nsnapshot\n  press A # again\nsnapshot');
  expect(steps[2]).toBe(steps[0]);
  expect(steps[3].line).toBe(4);
  expect(() => parseInput(`hold ${'A+'.repeat(5000)}A`)).toThrow('limit of 10,000 characters');
});

// An eighth of the limit, under an eighth of a heap of 512 MiB.
test.each([
  ['snapshots', 'snapshot\n'],
  ['buttons by turns', 'hold A\nrelease\n'],
  ['sticks by turns', 'stick left 0 0\nstick left 9 9\n'],
])('a replay of nothing but %s fits in memory', (name, lines) => {
  const path = fileWith('long.keys', lines.repeat(2 ** 23 / lines.length));
  const rom = name.startsWith('sticks') ? fixture('functions-ps1.elf') : fixture('probe.elf');
  const env = { NODE_OPTIONS: '--max-old-space-size=64' };
  expect(command(['run', rom, '--input', path], { env }).status).toBe(0);
});

test('a long replay keeps its line numbers, with CRLF and in UTF-32', () => {
  const text = `\ufeff${'#\r\n'.repeat(20_000)}prss A\r\n\x1a`;
  const utf32 = new Uint8Array(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
  for (const contents of [text, utf32]) expect(() => played(contents)).toThrow('run.keys:20001:');
});

test('any text parses to a script that prints as itself, or is refused clearly', () => {
  const word = fc.oneof(
    fc.constantFrom(...'wait press hold release stick snapshot p2 left A + # 0 7 \n \n'.split(' ')),
    fc.string({ unit: 'binary' }),
  );
  fc.assert(
    fc.property(fc.array(word, { maxLength: 4 }), (words) => {
      let text;
      try {
        text = String(parseInput(words.join(' ')));
      } catch (error) {
        return expect(error.message).toMatch(/^input:\d+: /);
      }
      expect(String(parseInput(text))).toBe(text);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
