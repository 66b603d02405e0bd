import { encode } from 'iconv-lite';
import { decodeText } from '../../harness/base/files/text';

const TEXTS = [
  'wait 1\n',
  // Letter frequencies alone would take this for a Western code page.
  '# the hero goes to the café and then he is in the shop with all of the things that are for sale\n',
  `${'press A 3\n'.repeat(30_000)}snapshot “café”\n`,
];

test.each([
  ['utf-8', false],
  ['utf-8', true],
  ['utf-16le', false],
  ['utf-16le', true],
  ['utf-16be', false],
  ['utf-16be', true],
  ['utf-32le', true],
  ['utf-32be', true],
  ['windows-1252', false],
])('text in %s (byte-order mark: %s) reads as it was written', (encoding, addBOM) => {
  for (const text of TEXTS) expect(decodeText(encode(text, encoding, { addBOM }), 'run.keys') === text).toBe(true);
});

test('binary data is refused', () => {
  expect(() => decodeText(Buffer.from([0, 1, 2, 3, 255, 0, 0, 9, 1]), 'run.keys')).toThrow(
    'run.keys: it is binary data',
  );
});
