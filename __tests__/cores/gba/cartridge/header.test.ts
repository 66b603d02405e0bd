import { headerProblem } from '../../../../cores/gba/cartridge/header';
import { boot } from '../../../../harness/api';
import { driverOf } from '../../../../harness/api/internals';
import { SPIN, assemble } from '../../../support/arm';
import { bootDevices } from '../devices';
import { bootIdle } from './rom';

/** A header that passes. In place of the logo it has the digits, in base 31, of the logo's hash. */
function header() {
  const rom = new Uint8Array(0xc0);
  for (let at = 0x9f, rest = 0xd1a5e655; rest > 0; at--) {
    // The bits that may vary do not count, so two digits are borrowed from their neighbours.
    const usable = { 0x9c: 0x7b, 0x9e: 0xfc }[at] ?? 0xff;
    while (rom[at] % 31 !== rest % 31 || rom[at] & ~usable) rom[at]++;
    rest = (rest - rom[at]) / 31;
  }
  rom[0xb2] = 0x96;
  rom[0xbd] = -(0x96 + 0x19);
  return rom;
}

test('a ROM with no logo boots, with a fault that says what to do', () => {
  const game = bootIdle().run(2);
  expect(driverOf(game).session.monitor.faults).toMatchObject([
    { kind: 'bad-header', count: 1, message: expect.stringContaining('gbafix') },
  ]);
});

test('with the logo, a wrong checksum is a fault like any other', () => {
  const rom = header();
  rom.set(assemble(SPIN));
  expect(boot(rom, { strict: true }).run(1).panic).toBeUndefined();
  rom[0xbd]++;
  expect(boot(rom).run(1).faults).toMatchObject([{ kind: 'bad-header', address: 0x080000bd }]);
  expect(boot(rom, { strict: true }).run(1).panic.kind).toBe('fault');
});

test('an ELF needs no header', () => expect(driverOf(bootDevices().run(2)).session.monitor.faults).toEqual([]));

test.each([
  [0x9c, 0x84, undefined],
  [0x9e, 0x03, undefined],
  [0x20, 0x01, 0x04],
  [0xb2, 0x01, 0xb2],
  [0xa0, 0x41, 0xbd],
])('changing byte %i by %i is blamed on byte %s', (at, bits, blamed) => {
  const rom = header();
  rom[at] ^= bits;
  expect(headerProblem(rom)?.offset).toBe(blamed);
});
