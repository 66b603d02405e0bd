import { Level } from '../../../cores/core';
import { Log } from '../../../harness/log/log';

const texts = (log) => log.records.map(({ text }) => text);
const print = (log, text) => Buffer.from(text).forEach((byte) => log.print(byte, 1));

test('keeps the newest records, and counts the rest', () => {
  const log = new Log(3);
  for (let i = 0; i < 100; i++) log.add(Level.Warn, Buffer.from(`${i}`), i);
  expect(log.records).toEqual([97, 98, 99].map((i) => ({ text: `${i}`, level: 'warn', frame: i })));
  expect(log.dropped).toBe(97);
});

test.each([1, 2, 3])('a character that is split after %i bytes stays whole', (split) => {
  const log = new Log(10);
  const bytes = Buffer.from('a🎮b');
  log.add(Level.Info, bytes.subarray(0, 1 + split), 1);
  log.add(Level.Info, bytes.subarray(1 + split), 1);
  expect(texts(log)).toEqual(['a', '🎮b']);
});

test('a stream gives a record for each line, and shows the line that it has not ended', () => {
  const log = new Log(10);
  print(log, 'one\r\n\ntwo');
  expect(texts(log)).toEqual(['one', '', 'two']);
  print(log, ' halves\n');
  expect(texts(log)).toEqual(['one', '', 'two halves']);
});

test('a stream with no line ends takes bounded room', () => {
  const log = new Log(2);
  print(log, 'x'.repeat(50_000));
  expect(texts(log).map((text) => text.length)).toEqual([4096, 4096, 50_000 % 4096]);
});

test('a clone and its parent go separate ways', () => {
  const parent = new Log(10);
  print(parent, 'both\nhalf');
  const child = parent.clone();
  print(parent, ' of the parent\n');
  print(child, ' of the child\n');
  expect(texts(parent)).toEqual(['both', 'half of the parent']);
  expect(texts(child)).toEqual(['both', 'half of the child']);
});
