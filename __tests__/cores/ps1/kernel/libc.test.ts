/** Expected values are C's, or psx-spx's where it says that the kernel differs. */
import { BUFFER, Guest } from './guest';

let guest;
beforeEach(() => (guest = Guest.boot()));

describe('printf', () => {
  test.each([
    ['%d %i %u', [-5, 7, -1], '-5 7 4294967295'],
    ['%x %X %#x %p %o %#o', [255, 255, 255, 0x80010000, 8, 8], 'ff FF 0xff 80010000 10 010'],
    ['[%5d] [%-5d] [%05d] [%+d] [% d] [%.3d]', [42, 42, -42, 42, 42, 7], '[   42] [42   ] [-0042] [+42] [ 42] [007]'],
    ['[%*d] [%*d] [%.*s]', [4, 1, -4, 2, 2, 'abc'], '[   1] [2   ] [ab]'],
    ['%s %c [%4s] %ld %hd 100%%', ['hi', 65, 'x', -0x80000000, 0x1ffff], 'hi A [   x] -2147483648 -1 100%'],
  ])('%s', (template, args, expected) => {
    expect(guest.a(0x3f, `${template}\n`, ...args)).toBe(expected.length + 1);
    expect(guest.lines).toEqual([expected]);
  });

  test('a runaway width is cut off', () => {
    expect(guest.a(0x3f, '%2000000000d%2000000000d', 1, 2)).toBe(0x10000);
  });
});

test('putchar, puts and descriptor 1 all reach the log, and puts adds no newline', () => {
  guest.a(0x3c, 97);
  guest.b(0x3d, 98);
  guest.a(0x3e, 'c');
  guest.b(0x3f, 0);
  guest.a(0x09, 100, 1);
  expect(guest.b(0x35, 1, 'é\nunsent', 3)).toBe(3);
  expect(guest.lines).toEqual(['abc<NULL>dé']);
});

test("printf goes to a terminal of the program's own", () => {
  expect(guest.start('print_to_own_terminal').finish()).toBe(3);
  expect(guest.text('screen')).toBe('42\r\n');
  expect(guest.machine.read32('counter')).toBe(1);
  expect(guest.lines).toEqual([]);
});

test.each([
  ['strlen', 0x1b, ['hello'], 5],
  ['strlen of null', 0x1b, [0], 0],
  ['strcmp', 0x17, ['abc', 'abe'], -2],
  ['strcmp is signed', 0x17, [Uint8Array.of(0x80, 0), 'a'], -128 - 97],
  ['strcmp of null', 0x17, [0, 'a'], -1],
  ['strncmp', 0x18, ['abc', 'abe', 2], 0],
  ['strspn', 0x21, ['aabc', 'ab'], 3],
  ['strcspn', 0x22, ['aabc', 'c'], 3],
  ['memcmp looks one byte too far', 0x2d, ['a9', 'b2', 1], 7],
  ['toupper', 0x25, [0x161], 0x41],
  ['tolower', 0x26, [0x5b], 0x5b],
  ['todigit', 0x0a, [0x7a], 35],
  ['todigit of no digit', 0x0a, [0x21], 9_999_999],
  ['abs', 0x0e, [-3], 3],
  ['atoi', 0x10, [' \t-123x'], -123],
  ['atoi takes a zero for octal', 0x10, ['010'], 8],
  ['strtol lets a prefix override the base', 0x0d, ['0b11', BUFFER, 16], 3],
  ['strtol knows no plus', 0x0d, ['+1', BUFFER, 10], 0],
  ['strtoul', 0x0c, ['0xFFFFFFFF', BUFFER, 10], -1],
])('%s', (_, number, args, expected) => {
  expect(guest.a(number, ...args)).toBe(expected);
});

test.each([
  ['strchr', 0x1e, [0x61], 0],
  ['strrchr', 0x1f, [0x61], 2],
  ['strchr finds the end', 0x1e, [0], 4],
  ['strpbrk', 0x20, ['xb'], 3],
  ['strpbrk gives the start if there is no match', 0x20, ['x'], 0],
  ['memchr', 0x2e, [0x62, 4], 3],
  ['strstr', 0x24, ['aaab'], 0],
  ['strstr misses an overlapping match', 0x24, ['aab'], -BUFFER],
])('%s in "aaab"', (_, number, args, offset) => {
  expect(guest.a(number, guest.put('aaab'), ...args)).toBe(BUFFER + offset);
});

test.each([
  ['strcpy', 0x19, [BUFFER, 'xy'], 'xy'],
  ['strncpy adds no zero', 0x1a, [BUFFER, 'xyz', 2], 'xycdef'],
  ['strcat', 0x15, [BUFFER, 'gh'], 'abcdefgh'],
  ['strncat', 0x16, [BUFFER, 'ghi', 2], 'abcdefgh'],
  ['memset', 0x2b, [BUFFER + 1, 0x178, 2], 'axxdef'],
  ['memcpy repeats what overlaps', 0x2a, [BUFFER + 2, BUFFER, 4], 'ababab'],
  ['memcpy refuses a negative length', 0x2a, [BUFFER, 'xyz', -1], 'abcdef'],
  ['memmove upwards moves a byte more', 0x2c, [BUFFER + 1, BUFFER, 3], 'aabcdf'],
  ['bcopy', 0x27, ['xy', BUFFER, 2], 'xycdef'],
])('%s on "abcdef"', (_, number, args, expected) => {
  guest.put('abcdef');
  guest.a(number, ...args);
  expect(guest.text(BUFFER)).toBe(expected);
});

test.each([
  [',', ['', 'TEXT', 'END']],
  [',.', ['', '', 'TEXT', '', '', 'END']],
])('strtok with "%s"', (list, expected) => {
  const tokens = [];
  for (let at = guest.a(0x23, ',,TEXT,,,END', list); at !== 0; at = guest.a(0x23, 0, list)) tokens.push(guest.text(at));
  expect(tokens).toEqual(expected);
});

test("rand is the generator of the C standard's example", () => {
  guest.a(0x30, 1);
  expect([1, 2, 3].map(() => guest.a(0x2f))).toEqual([16838, 5758, 10113]);
});

test('memcpy takes about 160 cycles a byte', () => {
  const { cycles } = guest.invoke(0xa0, 0x2a, [BUFFER, BUFFER + 0x1000, 1000]);
  expect(Math.abs(cycles / 1000 - 160)).toBeLessThan(4);
});

test('setjmp returns again after longjmp', () => {
  expect(guest.start('jump_back').finish()).toBe(5);
  expect(guest.lines).toEqual(['setjmp gave 0', 'setjmp gave 5']);
});

describe('calls that call back', () => {
  test.each([0, 1, 2, 3, 10, 41])('qsort of %i', (length) => {
    const numbers = Int32Array.from({ length }, (_, index) => (index * 37 + 5) % 11);
    const expected = numbers.slice().sort();
    guest.a(0x31, numbers, length, 4, guest.addressOf('compare_words'));
    expect(numbers).toEqual(expected);
  });

  test.each([0x35, 0x36])('search %i finds each element and no other', (number) => {
    [2, 4, 6, 8, 10].forEach((value, index) => guest.machine.write32(BUFFER + 4 * index, value));
    const find = (key) => guest.a(number, Int32Array.of(key), BUFFER, 5, 4, guest.addressOf('compare_words'));
    expect([2, 4, 6, 8, 10].map(find)).toEqual([0, 4, 8, 12, 16].map((offset) => BUFFER + offset));
    expect([1, 5, 11].map(find)).toEqual([0, 0, 0]);
  });

  test('a machine copied in the middle of qsort finishes as the original does', () => {
    guest.start('sort_numbers').machine.run(2);
    expect(guest.machine.read32('finished')).toBe(0);
    const copy = guest.fork();
    for (const each of [guest, copy]) {
      each.finish();
      expect(each.machine.variable('numbers')).toEqual([...Array(200).keys()]);
    }
    expect(copy.machine.cycles).toBe(guest.machine.cycles);
  });
});

describe('the heap', () => {
  const [malloc, free, calloc, realloc] = [0x33, 0x34, 0x37, 0x38].map(
    (n) =>
      (...args) =>
        guest.a(n, ...args),
  );

  test('gives nothing before InitHeap', () => expect(malloc(4)).toBe(0));

  test('aligns, runs out, and joins what was freed', () => {
    guest.a(0x39, BUFFER, 100);
    const blocks = [malloc(29), malloc(32), malloc(24)];
    expect(blocks).toEqual([BUFFER + 4, BUFFER + 40, BUFFER + 76]);
    expect([malloc(1), malloc(-1)]).toEqual([0, 0]);
    free(blocks[0]);
    free(blocks[1]);
    expect([malloc(72), malloc(60), malloc(4), malloc(1)]).toEqual([0, BUFFER + 4, BUFFER + 68, 0]);
  });

  test('calloc clears, and realloc keeps the contents', () => {
    guest.put('x'.repeat(40));
    guest.a(0x39, BUFFER, 100);
    const block = calloc(2, 4);
    expect([...guest.machine.readBytes(block, 9)]).toEqual([0, 0, 0, 0, 0, 0, 0, 0, 0x78]);
    expect(guest.text(realloc(guest.put('kept', block), 16))).toBe('kept');
    expect(malloc(8)).toBe(block);
  });
});

describe('the font', () => {
  const picture = (address, rows, width) =>
    [...guest.machine.readBytes(address, rows * width)].map((byte) => byte.toString(2).padStart(8, '0')).join('');

  test('has the wide letters where their Shift JIS codes lead', () => {
    // The ROM has 147 symbols and ten digits before A, and T is the twentieth letter.
    const address = guest.b(0x51, 0x8273);
    expect(address >>> 0).toBe(0xbfc66000 + (157 + 19) * 30);
    expect(picture(address + 2, 2, 2)).toBe('0001111111111000' + '0000000110000000');
    expect(guest.b(0x51, 0x41)).toBe(-1);
    expect(guest.machine.faults).toEqual([]);
  });

  test('has the narrow letters from "!" on', () => {
    expect(picture(0xbfc7f8de + (0x54 - 0x21) * 15 + 1, 2, 1)).toBe('01111100' + '00010000');
  });

  test('says that it has no kanji', () => {
    expect(guest.b(0x53, 0x8940)).toBe(94);
    expect(guest.b(0x51, 0x889f)).not.toBe(-1);
    expect(guest.machine.faults).toMatchObject([{ kind: 'unsupported' }]);
  });
});
