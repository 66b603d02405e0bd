/** devkitPro, Butano and plain Makefiles. */
import { basename, join, posix, resolve } from 'node:path';
import { isBelow } from '../../../base/files/paths';
import { textOf } from '../repo-files';
import { OWN_TOOLCHAIN, aptInstall, compilerStep, plainWord, type Build } from './build';

const BUTANO = 'https://github.com/GValiente/butano';

const readMakefile = (): string | undefined => textOf('GNUmakefile', 'makefile', 'Makefile')?.replace(/#.*/g, '');

const variable = (makefile: string, name: string): string | undefined =>
  new RegExp(`^(?:export +)?${name}[ \\t]*[:?]?=(.*)`, 'm').exec(makefile)?.[1].trim();

/** As the templates of devkitPro and Butano have it. */
export function isNamedAfterFolder(rom: string): boolean {
  const target = variable(readMakefile() ?? '', 'TARGET') ?? '';
  return /^\$\((notdir|shell basename) +\$\(CURDIR\)\)$/.test(target) && posix.parse(rom).name === basename(resolve());
}

function isOutsideRepo(path: string): boolean {
  const here = path.replace('$(CURDIR)', '.');
  return /^([$~/]|\w:)/.test(here) || !isBelow('.', here);
}

/** The release that the game is built with here. */
function cloneButano(engine: string): string {
  const version = /BN_VERSION_STRING +"([\d.]+)"/.exec(textOf(join(engine, 'include/bn_version.h')) ?? '')?.[1];
  return `git clone --depth 1${version ? ` --branch ${version}` : ''} ${BUTANO} "$RUNNER_TEMP/butano"`;
}

export function makeBuild(rom: string): Build | undefined {
  const makefile = readMakefile();
  if (makefile === undefined) return undefined;
  const target = isNamedAfterFolder(rom) && plainWord(posix.parse(rom).name);
  const make = target ? `make TARGET=${target}` : 'make';
  const engine = variable(makefile, 'LIBBUTANO');
  if (engine === undefined && !/DEVKIT(ARM|PRO)/.test(makefile)) {
    return { steps: [compilerStep(makefile) ?? OWN_TOOLCHAIN, [make]] };
  }
  const container = 'devkitpro/devkitarm';
  // Asset scripts mostly read their images with Pillow.
  const python = aptInstall('python-is-python3 python3-pil', '');
  if (engine === undefined) return { container, steps: /python/.test(makefile) ? [python, [make]] : [[make]] };
  // Butano's template has people write their own paths to Python and to the engine.
  const makeButano = `${make} PYTHON=python3`;
  if (!isOutsideRepo(engine)) return { container, steps: [python, [makeButano]] };
  return {
    container,
    steps: [python, [cloneButano(engine)], [`${makeButano} LIBBUTANO="$RUNNER_TEMP/butano/butano"`]],
  };
}
