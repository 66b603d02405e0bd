/** Pads and memory cards, through the kernel. */
import { BUFFER, Guest } from './guest';

const [READ, WRITE, CREATE, ASYNCHRONOUS] = [1, 2, 0x200, 0x8000];
const [HARDWARE, SOFTWARE] = [0xf0000011, 0xf4000001];
const [DONE, TIMEOUT, NEW_CARD] = [0x4, 0x100, 0x2000];

let guest;
beforeEach(() => (guest = Guest.boot()));

describe('pads', () => {
  const reply = (port, length) => [...guest.machine.readBytes(BUFFER + 0x40 * port, length)];

  function startPads() {
    guest.b(0x12, BUFFER, 0x22, BUFFER + 0x40, 0x22);
    guest.b(0x13);
    guest.enableInterrupts();
  }

  test('both are read on each vertical blank, until they are stopped', () => {
    startPads();
    guest.machine.hold('START+CROSS').hold('LEFT', { pad: 2 }).run(2);
    expect([reply(0, 4), reply(1, 4)]).toEqual([
      [0, 0x41, 0xf7, 0xbf],
      [0, 0x41, 0x7f, 0xff],
    ]);
    guest.b(0x14);
    guest.machine.release().run(2);
    expect(reply(0, 4)).toEqual([0, 0x41, 0xf7, 0xbf]);
  });

  test('a stick that moves makes the pad analog', () => {
    startPads();
    guest.machine.stick('left', 1, 2).run(2);
    expect(reply(0, 8)).toEqual([0, 0x73, 0xff, 0xff, 128, 128, 1, 2]);
  });

  test('PAD_init gives both in one word, bytes swapped', () => {
    expect(guest.b(0x15, 0x20000001, BUFFER)).toBe(2);
    guest.enableInterrupts();
    expect(guest.machine.hold('START').run(2).read32(BUFFER)).toBe(0xfffff7ff);
  });

  test("PsyQ's hidden switches turn the reading off and on", () => {
    startPads();
    const changeClearPad = guest.machine.read32(guest.b(0x57) + 4 * 0x5b);
    guest.machine.call(changeClearPad + 0x894);
    expect(guest.machine.run(2).read8(BUFFER + 1)).toBe(0);
    guest.machine.call(changeClearPad + 0x884);
    expect(guest.machine.run(2).read8(BUFFER + 1)).toBe(0x41);
  });
});

describe('cards', () => {
  const open = (path, mode) => guest.b(0x32, path, mode);
  const errno = () => guest.b(0x54);
  const sector = (byte) => new Uint8Array(128).fill(byte);

  function startCards(mount = true) {
    guest.b(0x4a, 1);
    guest.b(0x4b);
    if (mount) guest.a(0x70);
    guest.enableInterrupts();
  }

  function create(path, blocks = 1) {
    const file = open(path, CREATE | (blocks << 16));
    return file < 0 ? file : guest.b(0x36, file);
  }

  function list(pattern) {
    const found = [];
    for (let entry = guest.b(0x42, pattern, BUFFER); entry !== 0; entry = guest.b(0x43, BUFFER)) {
      found.push(`${guest.text(entry, 20)} ${guest.machine.read32(entry + 0x18)}`);
    }
    return found;
  }

  test('do not answer before they are started', () => {
    expect([create('bu00:A'), errno()]).toEqual([-1, 0x10]);
  });

  test('a file is in the save as the format has it, and can be read after the next boot', () => {
    startCards();
    const file = open('bu00:BASLUS-00000GAME', CREATE | WRITE | (2 << 16));
    guest.b(0x33, file, 0x2000, 0);
    expect([file, guest.b(0x35, file, sector(7), 128)]).toEqual([2, 128]);

    const save = Buffer.from(guest.machine.save());
    expect(save.toString('hex', 0x80, 0x8a)).toBe('51000000' + '00400000' + '0100');
    expect(save.toString('latin1', 0x8a, 0x9b)).toBe('BASLUS-00000GAME\0');
    expect(save.toString('hex', 0x100, 0x10a)).toBe('53000000' + '00000000' + 'ffff');
    expect(save.subarray(0x80, 0x100).reduce((sum, byte) => sum ^ byte)).toBe(0);
    expect([...save.subarray(0x3fff, 0x4001)]).toEqual([0, 7]);

    guest = Guest.boot({ save });
    startCards();
    const data = sector(0);
    guest.b(0x33, open('bu00:BASLUS-00000GAME', READ), 0x2000, 0);
    expect([guest.b(0x34, 2, data, 128), data]).toEqual([128, sector(7)]);
  });

  test('files are listed, renamed, erased and brought back, on each card apart', () => {
    startCards();
    for (const path of ['bu00:AB', 'bu00:AC', 'bu00:B', 'bu10:AD']) create(path);
    expect(list('bu00:A*')).toEqual(['AB 8192', 'AC 8192']);
    expect([guest.b(0x44, 'bu00:AB', 'bu00:C'), guest.b(0x45, 'bu00:AC')]).toEqual([1, 1]);
    expect(list('bu00:?')).toEqual(['C 8192', 'B 8192']);
    expect([guest.b(0x46, 'bu00:AC'), list('bu00:*').length]).toEqual([1, 3]);
    expect([guest.b(0x41, 'bu00:'), list('bu00:*'), list('bu10:*')]).toEqual([1, [], ['AD 8192']]);
  });

  test('each mistake has its error number', () => {
    startCards();
    create('bu00:A');
    const failures = [
      () => open('bu00:B', READ),
      () => create('bu00:A'),
      () => create('bu00:B', 15),
      () => open('floppy:A', READ),
      () => guest.b(0x34, 9, BUFFER, 128),
      () => guest.b(0x34, open('bu00:A', READ), BUFFER, 100),
    ];
    expect(failures.map((fail) => [fail(), errno()])).toEqual([2, 0x11, 0x1c, 0x13, 9, 0x16].map((code) => [-1, code]));
  });

  test('an asynchronous write ends with an event, two frames a sector later', () => {
    startCards();
    create('bu00:A');
    const done = guest.openEvent(SOFTWARE, DONE);
    guest.machine.run(1);
    expect(guest.b(0x35, open('bu00:A', WRITE | ASYNCHRONOUS), BUFFER, 256)).toBe(0);
    const states = [1, 2, 3, 4].map(() => (guest.machine.run(1), [guest.b(0x5c, 0), guest.b(0x0b, done)]));
    expect(states.flat()).toEqual([4, 0, 4, 0, 4, 0, 1, 1]);
  });

  test('a card is new until it is written to, and a multitap has none', () => {
    startCards(false);
    const events = [DONE, TIMEOUT, NEW_CARD].map((spec) => guest.openEvent(HARDWARE, spec));
    const outcome = () => (guest.machine.run(3), events.map((event) => guest.b(0x0b, event)));
    guest.a(0xab, 0);
    expect(outcome()).toEqual([0, 0, 1]);
    guest.b(0x50);
    guest.machine.write8(BUFFER + 255, 9);
    guest.b(0x4e, 0, 0x3f, BUFFER + 128);
    expect(outcome()).toEqual([1, 0, 0]);
    guest.b(0x4f, 0, 0x3f, BUFFER);
    expect([outcome(), guest.machine.read8(BUFFER + 127)]).toEqual([[1, 0, 0], 9]);
    guest.a(0xab, 1);
    expect(outcome()).toEqual([0, 1, 0]);
  });

  test('a card that was never formatted has no files until it is', () => {
    guest = Guest.boot({ save: new Uint8Array(0x20000) });
    startCards();
    expect([create('bu00:A'), guest.b(0x41, 'bu00:'), create('bu00:A')]).toEqual([-1, 1, 2]);
  });
});

test('the GPU calls draw', () => {
  guest.a(0x4a, Int32Array.of(0x020000ff, 0, 0x00010010), 3);
  guest.a(0x46, 20, 1, 2, 1, Uint16Array.of(0x1234, 0x2345));
  guest.a(0x47, 0, 2, 32, 1, guest.put('A'.repeat(64)));
  expect(guest.a(0x4e)).toBe(0);
  const vram = guest.machine.run(1).vram();
  expect([vram.pixel(15, 0), vram.pixel(21, 1), vram.pixel(31, 2)]).toEqual([0x1f, 0x2345, 0x4141]);
});

test("a driver's ioctl is reached by the call and by a scan, and the call gives 0 if it fails", () => {
  const guest = Guest.boot();
  const { machine } = guest;
  const [code, seen] = [BUFFER >>> 0, (BUFFER + 0x100) >>> 0];
  // lui t0, 0x8010; sw a1, 0x100(t0); jr ra; li v0, -1
  [0x3c088010, 0xad050100, 0x03e00008, 0x2402ffff].forEach((word, index) => machine.write32(code + 4 * index, word));
  const file = machine.read32(0x80000140);
  machine.write32(machine.read32(file + 0x1c) + 0x20, code);
  expect([guest.b(0x37, 0, 0x1234, 0), machine.read32(seen)]).toEqual([0, 0x1234]);

  machine.write32(file, machine.read32(file) | 0x1000);
  guest.c(0x16);
  expect(machine.read32(seen)).toBe(0x6602);
});
