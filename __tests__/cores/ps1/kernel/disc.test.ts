import { boot } from '../../../../harness/api';
import { driverOf } from '../../../../harness/api/internals';
import { fileWith, scratch } from '../../../support/roms';
import { makeIso, toRaw } from '../discs';
import { seeded } from '../device-board';
import { BUFFER, childExe, fixture, Guest } from './guest';

const SETTINGS = 'BOOT = cdrom:\\GAME\\Main.exe;1 level 2\r\nTCB = 6\r\nEVENT = 14\r\nSTACK = 801F0000\r\n';
const gameDisc = (settings = SETTINGS, licence = '') =>
  makeIso({ 'SYSTEM.CNF': settings, GAME: { 'MAIN.EXE': childExe() } }, licence);
const firstLine = (disc) => boot(disc).run(1).log[0].text;

describe('booting', () => {
  test.each([
    ['an .iso', gameDisc()],
    ['a .bin', toRaw(gameDisc())],
  ])('%s goes by its SYSTEM.CNF, whose numbers are hexadecimal', (_, disc) => {
    expect(firstLine(disc)).toBe('20 events, 6 threads, stack 801f0000, "level 2"');
  });

  test('with no SYSTEM.CNF, PSX.EXE starts', () => {
    expect(firstLine(makeIso({ 'PSX.EXE': childExe() }))).toBe('16 events, 4 threads, stack 801fff00, ""');
  });

  test('a terse SYSTEM.CNF with Unix line ends and a byte-order mark will do', () => {
    expect(firstLine(gameDisc('\ufeffboot=cdrom:game/main.exe\n'))).toMatch(/^16 events/);
  });

  test('an ELF gives a disc its symbols', () => {
    expect(boot(gameDisc(), { symbols: fixture('child.elf') }).call('child_entry', 2, 3)).toBe(5);
  });

  test.each([
    ['Licensed  by  Sony Computer Entertainment Euro pe', undefined, 'E'],
    ['Licensed  by  Sony Computer Entertainment Amer  ica', undefined, 'A'],
    ['Licensed  by  Sony Computer Entertainment Euro pe', 'ntsc', 'A'],
  ])('"%s" and the option %s give region %s', (licence, region, letter) => {
    expect(new Guest(boot(gameDisc(SETTINGS, licence), { region })).text(0xbfc7ff52)).toBe(letter);
  });

  test.each([
    [makeIso({ README: 'x' }), /neither a SYSTEM.CNF .* nor a PSX.EXE/],
    [gameDisc('BOOT=cdrom:\\GONE\x1b.EXE;1'), /boots "\/GONE\?.EXE;1", which is not on the disc/],
    [gameDisc('BOOT=cdrom:SYSTEM.CNF'), /is not a PS-X EXE/],
    [gameDisc('BOOT2=cdrom0:\\SLUS_200.00;1'), /PlayStation 2/],
    [gameDisc().subarray(0, -2048), /truncated/],
    [toRaw(Buffer.alloc(40 * 2048)), /no ISO 9660/],
  ])('a disc that would not boot is refused: %#', (disc, cause) => {
    const path = fileWith('game.img', disc);
    expect(() => boot(path)).toThrow(cause);
    expect(() => boot(path)).toThrow(`Cannot use ${path}: `);
  });

  test('a cue sheet boots', () => {
    const folder = scratch();
    fileWith('game.bin', toRaw(gameDisc()), folder);
    const sheet = fileWith('game.cue', 'FILE "game.bin" BINARY\nTRACK 01 MODE2/2352\nINDEX 01 00:00:00', folder);
    expect(boot(sheet).run(1).exitCode).toBe(7);
  });

  test('a damaged disc boots or is refused', () => {
    const random = seeded(2);
    const places = [16 * 2048 + 156, 20 * 2048 + 68, 20 * 2048 + 110, 21 * 2048, 22 * 2048 + 68, 23 * 2048 + 16];
    const outcomes = new Set();
    for (let round = 0; round < 60; round++) {
      const disc = gameDisc();
      for (let i = 0; i < 3; i++) disc[places[random(places.length)] + random(40)] = random(256);
      try {
        outcomes.add(boot(disc, { allowPanic: true }).console);
      } catch (error) {
        outcomes.add(error.name);
      }
    }
    expect(outcomes).toEqual(new Set(['ps1', 'InputError']));
  });
});

describe('a disc beside an executable', () => {
  const disc = makeIso({ DATA: { 'A.TXT': 'a'.repeat(2048) + 'the end', 'B.BIN': 'b' }, 'CHILD.EXE': childExe() });
  let guest;
  beforeEach(() => (guest = Guest.boot({ disc })));

  test('has files, which are read by the sector and take the time of a double-speed drive', () => {
    const file = guest.b(0x32, 'cdrom:\\DATA\\A.TXT;1', 1);
    const { value, cycles } = guest.invoke(0xb0, 0x34, [file, BUFFER, 0x4000]);
    expect([value, guest.text(BUFFER + 2046)]).toEqual([2055, 'aathe end']);
    expect(cycles).toBeGreaterThan((2 * 33_868_800) / 150);
    expect([guest.b(0x32, 'cdrom:\\DATA\\C.TXT;1', 1), guest.b(0x54)]).toEqual([-1, 2]);
  });

  test('has directories', () => {
    expect(guest.b(0x40, 'cdrom:\\DATA')).toBe(1);
    const names = [guest.text(guest.b(0x42, 'cdrom:*', BUFFER)), guest.text(guest.b(0x43, BUFFER))];
    expect([names, guest.b(0x43, BUFFER)]).toEqual([['A.TXT;1', 'B.BIN;1'], 0]);
    expect(guest.a(0xa4, 'B.BIN;1')).toBe(24);
  });

  test("has a drive whose interrupts are the kernel's from _96_init to _96_remove", () => {
    const flagsAfterNop = () => {
      guest.machine.write8(0x1f801800, 0).write8(0x1f801801, 1).run(2).write8(0x1f801800, 1);
      return [guest.machine.read8(0x1f801803) & 7, guest.machine.read32('I_STAT') & 4];
    };
    guest.a(0x71);
    guest.enableInterrupts();
    expect(flagsAfterNop()).toEqual([0, 0]);
    guest.a(0x72);
    expect(flagsAfterNop()).toEqual([3, 4]);
  });

  test('has sectors', () => {
    expect([guest.a(0xa5, 1, 23, BUFFER), guest.text(BUFFER)]).toEqual([1, 'the end']);
    const completed = guest.openEvent(0xf0000003, 0x20);
    guest.a(0x78, Uint8Array.of(0x00, 0x02, 0x24));
    guest.a(0x7e, 1, BUFFER, 0x80);
    expect([guest.b(0x0b, completed), guest.text(BUFFER)]).toEqual([1, 'b']);
  });

  test('has programs, whose header Exec takes', () => {
    expect(guest.a(0x41, 'cdrom:\\CHILD.EXE;1', BUFFER)).toBe(1);
    expect(guest.machine.read32(BUFFER + 8)).toBe(0x80010000);
    guest.machine.write32(BUFFER, guest.addressOf('count')).write32(BUFFER + 0x20, 0x801e0000);
    expect([guest.a(0x43, BUFFER, 0, 0), guest.machine.read32('counter')]).toEqual([1, 1]);
  });

  test('LoadExec gives the console over to one', () => {
    expect(() => guest.a(0x51, 'cdrom:\\child.exe', 0x801e0000, 0)).toThrow('exited with code 7');
    expect(guest.lines).toEqual([expect.stringMatching(/^16 events/)]);
  });
});

test("an audio track's samples reach the speakers", () => {
  const folder = scratch();
  fileWith('tone.bin', Buffer.alloc(30 * 2352, Buffer.of(0x00, 0x40, 0x00, 0xe0)), folder);
  const disc = fileWith('tone.cue', 'FILE tone.bin BINARY\nTRACK 01 AUDIO\nINDEX 01 00:00:00', folder);
  const { machine } = Guest.boot({ disc });
  const [MAIN_VOLUME, SPU_CONTROL, CD_VOLUME, CD_COMMAND] = [0x1f801d80, 0x1f801daa, 0x1f801db0, 0x1f801801];
  machine.write32(MAIN_VOLUME, 0x20002000).write32(CD_VOLUME, 0x40004000).write16(SPU_CONTROL, 0xc001);
  machine.write8(CD_COMMAND, 3).run(4);
  const heard = new Set();
  driverOf(machine).session.on('sample', (left, right) => heard.add(`${left} ${right}`));
  machine.run(4);
  // Each of the two volumes is a half.
  expect(heard).toEqual(new Set([`${0x4000 / 4} ${-0x2000 / 4}`]));
});

test('with no disc, a file does not open', () => {
  expect(Guest.boot().b(0x32, 'cdrom:\\A;1', 1)).toBe(-1);
});
