import fc from 'fast-check';
import { copyFileSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { boot } from '../../harness/api';
import { driverOf } from '../../harness/api/internals';
import { makeIso } from '../cores/ps1/discs';
import { assemble } from '../support/arm';
import { fileWith, fixture, probe, scratch } from '../support/roms';

const ROM = readFileSync(fixture('probe.gba'));
const EXE = readFileSync(fixture('functions-ps1.exe'));
const MIB = 2 ** 20;

function patched(bytes, offset, word) {
  const copy = Buffer.from(bytes);
  copy.writeUInt32LE(word, offset);
  return copy;
}

const state = (game) => [game.run(12).cycles, game.log, game.screen().png()];

test('a ROM runs as its ELF does, padded or not, whatever its name', () => {
  const expected = state(probe());
  for (const source of [
    ROM,
    Buffer.concat([ROM, Buffer.alloc(MIB, 0xff)]),
    fileWith('game.exe', ROM),
    Uint8Array.from(ROM).buffer,
  ]) {
    expect(state(boot(source))).toEqual(expected);
  }
});

test('an EXE runs as its ELF does, with or without its padding', () => {
  const expected = boot(fixture('functions-ps1.elf')).run(3).cycles;
  for (const source of [EXE, EXE.subarray(0, -3), Buffer.concat([EXE, Buffer.alloc(7)])])
    expect(boot(source).run(3).cycles).toBe(expected);
});

test('a multiboot image runs from EWRAM', () => {
  const game = boot(fixture('multiboot.gba')).run(1);
  expect([game.read32(0x03000000), game.read32(0x03000004)]).toEqual([0x020000e0, 0x12345678]);
});

test('a ROM that is rebuilt between two boots is read again', () => {
  const folder = scratch();
  // mov r0, #code; swi 0x27
  const exitsWith = (code) =>
    boot(fileWith('a.gba', new Uint32Array([0xe3a00000 + code, 0xef270000]), folder)).run(1).exitCode;
  expect([exitsWith(1), exitsWith(2)]).toEqual([1, 2]);
});

describe('an ELF beside the ROM', () => {
  const beside = (rom, elfName) => {
    const folder = scratch();
    copyFileSync(fixture('probe.elf'), join(folder, elfName));
    return fileWith('game.gba', rom, folder);
  };

  test('gives symbols, also after the header was filled in', () => {
    expect(
      boot(beside(patched(ROM, 0xa0, 0x454d4147), 'game.elf'))
        .run(1)
        .read32('hero_x'),
    ).toBe(100);
    expect(boot(beside(ROM, 'game')).run(1).read32('hero_x')).toBe(100);
    expect(boot(fixture('functions-ps1.exe')).call('add_base', 1)).toBe(1001);
  });

  test('still matches with padding and appended data', () => {
    const longer = Buffer.concat([ROM, Buffer.alloc(4096, 0xff), Buffer.from('a file system')]);
    expect(boot(beside(longer, 'game.elf')).run(1).read32('hero_x')).toBe(100);
  });

  test('is an error if it is from another build, unless it is left out', () => {
    const path = beside(patched(ROM, 0x400, 0), 'game.elf');
    expect(() => boot(path)).toThrow(/game\.elf does not match .*game\.gba: they differ at 0x080004.*symbols: false/);
    expect(() => boot(path, { symbols: fixture('probe.elf') })).toThrow('does not match');
    expect(() => boot(path, { symbols: false }).read32('hero_x')).toThrow('no symbols');
  });

  test("is not the game's build for the desktop", () => {
    const folder = scratch();
    fileWith('game', Buffer.from('\x7fELF\x02\x01\x01'.padEnd(64, '\0'), 'latin1'), folder);
    expect(boot(fileWith('game.gba', ROM, folder)).run(1).frame).toBe(1);
  });
});

test.each([
  ['it is empty', ''],
  ['Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:00\n'],
  ['not a GBA ROM, PS-X EXE, ELF file or PlayStation disc image', 'Hello, this is text.\n'],
  ['an NES ROM', 'NES\x1a\x01\x01'],
  ['a Game Boy or', Buffer.concat([Buffer.alloc(0x104), Buffer.from('ceed6666cc0d', 'hex'), Buffer.alloc(0x8000)])],
  ['a ZIP archive', 'PK\x03\x04'],
  ['truncated', ROM.subarray(0, 100)],
  ['truncated', EXE.subarray(0, 2048 + 100)],
  ['truncated', readFileSync(fixture('probe.elf')).subarray(0, 3000)],
  ['outside the PlayStation', patched(EXE, 0x18, 0x801ff800)],
  ['its entry point', patched(EXE, 0x10, 0x1f000000)],
  ['for x86-64', patched(readFileSync(fixture('probe.elf')), 16, 0x003e0002)],
])('a bad file is refused by name: %s', (cause, contents) => {
  expect(() => boot(fileWith('bad.gba', contents))).toThrow(new RegExp(`bad\\.gba.*${cause}`));
});

test('a missing file and a folder are refused', () => {
  expect(() => boot('build/none.gba')).toThrow('build/none.gba: no such file');
  expect(() => boot(scratch())).toThrow('it is a folder');
});

test.each([
  ['probe.gba', 32],
  ['probe.elf', 512],
])('%s past %d MiB is refused', (name, limit) => {
  const path = fileWith(name, readFileSync(fixture(name)));
  truncateSync(path, limit * MIB + 1);
  expect(() => boot(path)).toThrow(`over the limit of ${limit} MiB`);
});

test.each([
  [{ alowPanic: true }, 'Nearest: allowPanic'],
  [{ strict: 'false' }, 'true or false'],
  [{ engine: 'jit' }, 'compiled, interpreter'],
  [{ clock: '2001-02-30' }, 'clock must be'],
  [{ clock: new Date(0) }, 'from 2000 to 2099'],
  [{ bios: new Uint8Array(100) }, 'a GBA BIOS has 16384 bytes'],
  [{ disc: makeIso({}) }, 'no drive'],
  [{ save: 'none.sav' }, 'none.sav: no such file'],
])('the option %p is refused', (options, message) => {
  expect(() => probe(options)).toThrow(message);
});

test.each([
  ['ROM', ROM],
  ['EXE', EXE],
])('a %s with a mutated header boots, or is refused clearly', (_, bytes) => {
  const mutations = fc.array(fc.tuple(fc.nat(0x38), fc.nat(255)), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(mutations, fc.nat(2 * bytes.length), (changes, length) => {
      const mutant = Buffer.from(bytes.subarray(0, length));
      for (const [offset, byte] of changes) mutant[offset] = byte;
      try {
        boot(mutant);
      } catch (error) {
        expect(error.code).toBe('JEST_ROM_INPUT');
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test.each([
  ['a jump through a literal', [0xe51ff004, 0x08000008, 0xeafffffe]],
  ['a conditional second instruction', [0xe3b00000, 0x13a00001, 0xe1a00000, 0xeafffffe]],
])('a ROM may start with %s', (_, code) => {
  expect(boot(assemble(code)).run(2).panic).toBeUndefined();
});

test('boots of one disc share a core, until the disc changes', () => {
  const discWith = (note) => makeIso({ 'PSX.EXE': EXE, NOTE: note });
  const coreOf = (...args) => driverOf(boot(...args)).session.program.core;
  const bytes = discWith('old');
  const path = fileWith('game.iso', bytes);
  const ways = [[path], [bytes], [fixture('functions-ps1.exe'), { disc: path }]];
  const cores = ways.map((way) => coreOf(...way));
  expect(ways.map((way, i) => coreOf(...way) === cores[i])).toEqual([true, true, true]);
  writeFileSync(path, discWith('new'));
  discWith('new').copy(bytes);
  expect(ways.map((way, i) => coreOf(...way) === cores[i])).toEqual([false, false, false]);
});
