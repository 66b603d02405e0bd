/** The test that `init` writes. It demands all that the ROM does today, so it passes at once and fails on any loss. */
import { readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { SANITIZER_KINDS } from '../../../cores/core';
import { GRACE_FRAMES, RUNNING_FRAMES, examine, type Symptom } from '../../analysis/vitals';
import { boot } from '../../api/boot';
import type { BootOptions } from '../../api/boot-options';
import { driverOf } from '../../api/internals';
import { InputError } from '../../base/errors';
import type { Fault, Panic } from '../../base/records';
import type { FaultPattern } from '../../faults/ignore';
import { plainPath } from '../../symbols/demangle';
import { isNamedAfterFolder } from './builds/make';

/** What the test boots with, besides the faults that it puts up with. */
const CHECKS = { strict: true, sanitize: true } satisfies BootOptions;

/** What a ROM does when it is left to run. */
export interface Conduct {
  /** The ROM's ELF file, if `boot` would not find it. */
  readonly symbols: string | undefined;
  /** The first of each kind. */
  readonly faults: readonly Fault[];
  /** The sanitizer's, of the kinds that can be put up with in a few functions and still be found in the rest. */
  readonly places: readonly Required<Pick<FaultPattern, 'kind' | 'function'>>[];
  readonly symptoms: readonly Symptom[];
  /** Whether it ends with code 0. */
  readonly finishes: boolean;
  /** Whether a screen that is blank has a colour, which is then all that the ROM shows. */
  readonly isTinted: boolean;
  /** No test should put up with this. */
  readonly panic: Panic | undefined;
}

function isElfOf(rom: string, symbols: string): boolean {
  try {
    return Boolean(boot(rom, { symbols }));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** A disc is seldom named as its program is, and without the ELF file no failure could name its line. */
function strayElfOf(rom: string): string | undefined {
  if (driverOf(boot(rom)).session.program.symbols) return undefined;
  const folder = posix.dirname(rom);
  return readdirSync(folder)
    .map((name) => posix.join(folder, name))
    .find((path) => /\.elf$/i.test(path) && isElfOf(rom, path));
}

const MAX_PLACES = 6;

function placesOf(faults: readonly Fault[]): Conduct['places'] {
  return SANITIZER_KINDS.flatMap((kind) => {
    const names = faults
      .filter((fault) => fault.kind === kind)
      .map(({ backtrace, source }) =>
        backtrace.find(({ file, line }) => file === source?.file && line === source?.line),
      )
      .map((frame) => plainPath(frame?.function ?? ''));
    const distinct = [...new Set(names)];
    return distinct.length > MAX_PLACES || distinct.includes('')
      ? []
      : distinct.map((name) => ({ kind, function: name }));
  });
}

export function conductOf(rom: string): Conduct {
  const symbols = strayElfOf(rom);
  const game = boot(rom, { ...CHECKS, symbols, allowPanic: true });
  const driver = driverOf(game);
  const symptoms = [...examine(driver, RUNNING_FRAMES, []).keys()];
  return {
    symbols,
    faults: game.faults.filter((fault, i, all) => all.findIndex(({ kind }) => kind === fault.kind) === i),
    places: placesOf(game.faults),
    symptoms,
    finishes: game.exitCode === 0,
    isTinted: symptoms.includes('blank') && Boolean(driver.picture().pixels[0]),
    panic: driver.session.monitor.panics.find(({ kind }) => kind !== 'fault'),
  };
}

const quoted = (text: string): string => (/^[\w ./:-]*$/.test(text) ? `'${text}'` : JSON.stringify(text));

const list = (items: readonly string[]): string => `[${items.map(quoted).join(', ')}]`;

type Import = readonly [from: string, names?: string];

const importLine = ([from, names]: Import): string => `import ${names ? `{ ${names} } from ` : ''}'${from}';`;
const requireLine = ([from, names]: Import): string => `${names ? `const { ${names} } = ` : ''}require('${from}');`;

const PACKAGE: Import[] = [['jest-rom', 'boot'], ['jest-rom/setup']];
const FILE_SYSTEM: Import[] = [
  ['node:fs', 'existsSync'],
  ['node:path', 'basename'],
];

function pathInClone(rom: string): string {
  const { dir, ext } = posix.parse(rom);
  return `// The Makefile names the ROM after this folder, and a clone may have another name.
const BUILT_HERE = ${dir ? `${quoted(`${dir}/`)} + ` : ''}basename(process.cwd()) + ${quoted(ext)};
const ROM = existsSync(BUILT_HERE) ? BUILT_HERE : ${quoted(rom)};`;
}

function bootLines({ symbols, faults, places }: Conduct, isTypeScript: boolean): string[] {
  const options = Object.entries(CHECKS).map(([name, value]) => `${name}: ${value}`);
  if (symbols !== undefined) options.push(`symbols: ${quoted(symbols)}`);
  if (faults.length === 0) return [`const game = boot(ROM, { ${options.join(', ')} });`];
  const patterns = faults.flatMap(({ kind }) => {
    const own = places.filter((place) => place.kind === kind);
    return own.length > 0
      ? own.map((place) => `{ kind: '${kind}', function: ${quoted(place.function)} }`)
      : quoted(kind);
  });
  return [
    '// The game had these faults when the test was written. Take one out to see where it is.',
    'const ignoreFaults = [',
    ...patterns.map((pattern) => `  ${pattern},`),
    isTypeScript ? '] as const;' : '];',
    `const game = boot(ROM, { ${options.join(', ')}, ignoreFaults });`,
  ];
}

function assertions({ finishes, symptoms, isTinted }: Conduct): string[] {
  if (finishes) return [`expect(game).toHaveExited(0, { within: ${RUNNING_FRAMES + GRACE_FRAMES} });`];
  return [
    '// Fails on a panic, a fault, an exit or a restart, or if the game ends up blank or frozen.',
    `expect(game).toKeepRunning({ frames: ${RUNNING_FRAMES}${symptoms.length > 0 ? `, allow: ${list(symptoms)}` : ''} });`,
    ...(isTinted ? ["expect(game).not.toHavePixel(0, 0, '#000000');"] : []),
  ];
}

/** It has no golden, so that it also passes in CI before anyone has looked at a picture. */
export function testFile(rom: string, conduct: Conduct, isTypeScript: boolean): string {
  const mayBeRenamed = isNamedAfterFolder(rom);
  const imports = [...(mayBeRenamed ? FILE_SYSTEM : []), ...PACKAGE].map(isTypeScript ? importLine : requireLine);
  return `${imports.join('\n')}

${mayBeRenamed ? pathInClone(rom) : `const ROM = ${quoted(rom)};`}

test('${conduct.finishes ? 'the program runs to its end' : 'the game starts and keeps running'}', () => {
  ${bootLines(conduct, isTypeScript).join('\n  ')}

  ${assertions(conduct).join('\n  ')}
  // To keep the picture from changing, add: expect(game).toMatchFrameSnapshot();
});
`;
}
