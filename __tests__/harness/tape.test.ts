import { pack, unpack } from '../../harness/session/tape-page';

test('a page of a tape keeps gaps of hours and values of either sign', () => {
  const page = [0, 8, 0, 2 ** 40 + 3, 2, -(2 ** 31), 2 ** 40 + 3, 2, 2 ** 31 - 1, 2 ** 40 + 67, 4, 0x50];
  expect(unpack(pack(page))).toEqual(page);
});

test('a signal like the last of its kind takes one byte', () => {
  const transfers = (count: number) =>
    Array.from({ length: count }, (_, i) => [51200 * i, 1, 0, 51200 * i + 16000, 2, 0x12340001]).flat();
  expect(pack(transfers(102)).length - pack(transfers(2)).length).toBe(200);
});
