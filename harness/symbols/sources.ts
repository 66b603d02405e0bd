import { statSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import type { StackFrame } from '../base/records';
import { plainPath } from './demangle';
import { cached } from './lazy';

export interface SourceFile {
  /** As it is shown: see `SourceLine.file`. */
  readonly name: string;
  /** Where it was when it was compiled. */
  readonly path: string;
}

/** Library folders only, since people do keep their games in an SDK's `examples`. */
const FOREIGN_FOLDERS = [
  String.raw`rustc/[0-9a-f]+|rust/deps|rustlib|usr/src/rustc[^/]*|library/(core|alloc|std|compiler-builtins)`,
  String.raw`\.?cargo/(registry|git)|registry/src/[^/]+-[0-9a-f]{16}`,
  String.raw`usr/(local/)?(include|lib|lib64)|lib/(gcc|gcc-cross|clang)|(arm-none-eabi|mipsel-[^/]+)/(sys-)?include`,
  String.raw`newlib|libgloss|libgcc|libstdc\+\+(-v3)?|gcc/g?include|picolibc|compiler-rt|devkitarm(-crtls)?(-[\d.]+)?`,
  String.raw`(libgba|libtonc|tonclib|libseven|libugba|maxmod|libfat|libsysbase)(-[\d.]+)?/(include|src|source|asm)\w*`,
  String.raw`butano/(include|src|hw)|(lib)?agbabi|gba-link-connection(-[\d.]+)?/lib|gba-hpp/include`,
  String.raw`libpsn00b|psn00bsdk(-[\d.]+)?/(include|lib)|psyq[\d.-]*/(include|lib)|psxsdk/(include|libpsx)|EA(STL|Base)`,
  String.raw`psyqo(-lua|-paths)?(?!/examples)|(nugget|src/mips)/(common|modplayer)|ps1-bare-metal/src/(libc|ps1)`,
  String.raw`(third|3rd)[_-]?party|vendor(ed)?|_deps|subprojects|node_modules`,
];
/** Butano and libtonc name their files so, wherever they are kept, and whatever a prefix map leaves of the path. */
const FOREIGN_FILES = String.raw`(include|src|asm)/(bn|tonc)_[\w.]+$`;
const FOREIGN = new RegExp(`(^|/)((${FOREIGN_FOLDERS.join('|')})/|${FOREIGN_FILES})`, 'i');

const ACCESS = '(read|write|get|set|load|store|peek|poke|modify|update|apply)';
const HARDWARE = '(volatile|mmio|io|hw|port|reg|register)';
const SIZE = '(_?u?(8|16|32))';
/** Functions that are named for doing nothing but the access: `write16`, `reg_write`, `VolAddress::write`. */
const WRAPPER = new RegExp(
  [
    `(^|::)${HARDWARE}_?${ACCESS}${SIZE}?$`,
    `(^|::)${ACCESS}(_?${HARDWARE}${SIZE}?|${SIZE})$`,
    `(^|::)(peek|poke)$`,
    `(^|::)(vol(atile)?(address|cell|block)?|mmio\\w*|memorymapped\\w*|\\w*reg(ister)?${SIZE}?|io|port)::(${ACCESS}|operator.*)$`,
  ].join('|'),
  'i',
);

const isAbsolute = (path: string): boolean => /^([a-z]:)?\//i.test(path);
export const withSlashes = (path: string): string => path.replaceAll('\\', '/');

/** Whether a file belongs to the toolchain, an SDK or a dependency. */
export const isForeign = (file: string): boolean => FOREIGN.test(file);

/** The same few frames are asked about for each of a game's writes. */
const [users, wrappers] = [new WeakMap<StackFrame, boolean>(), new WeakMap<StackFrame, boolean>()];

export const isUsers = (frame: StackFrame): boolean =>
  cached(users, frame, () => frame.file !== undefined && !isForeign(frame.file));

export const isRegisterWrapper = (frame: StackFrame): boolean =>
  cached(wrappers, frame, () => WRAPPER.test(plainPath(frame.function ?? '')));

/** The source files that an ELF names, and where they are now. */
export class Sources {
  private readonly byPath = new Map<string, SourceFile>();
  private readonly byName = new Map<string, SourceFile>();

  constructor(private readonly elfPath: string) {}

  add(compiledIn: string, directory: string, fileName: string): SourceFile {
    const parts = [compiledIn, directory, fileName].map(withSlashes);
    const path = posix.join(...parts.slice(Math.max(0, parts.findLastIndex(isAbsolute))));
    return cached(this.byPath, path, () => {
      const home = posix.join(parts[0], '/');
      // A dependency's `src/lib.rs` keeps its whole path, or it would pass for the user's.
      const isBelow = parts[0] !== '' && path.startsWith(home) && !isForeign(home);
      const file = { name: isBelow ? path.slice(home.length) : path, path };
      if (!this.byName.has(file.name)) this.byName.set(file.name, file);
      return file;
    });
  }

  /** Looks where it was compiled, then around the ELF and the working directory, as a project may have moved. */
  locate(name: string): string | undefined {
    const path = this.byName.get(name)?.path ?? withSlashes(name);
    if (isAbsolute(path) && isFile(path)) return path;
    if (isAbsolute(path) && isForeign(path)) return undefined;
    const roots = [...ancestors(dirname(resolve(this.elfPath))), resolve()];
    const parts = path.split('/');
    for (let dropped = 0; dropped < parts.length; dropped++) {
      const found = roots.map((root) => join(root, ...parts.slice(dropped))).find(isFile);
      if (found) return found;
    }
    return undefined;
  }
}

function ancestors(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [] : [folder, ...ancestors(parent)];
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
