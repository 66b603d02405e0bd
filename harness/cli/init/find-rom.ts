/** Looks for the built program where Cargo, devkitPro, Butano and CMake leave it. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { extname, posix } from 'node:path';
import { InputFile } from '../../base/files/read';

const MAX_DEPTH = 4;
/** Other people's programs, and the compilers' intermediate ones. */
const SKIPPED = /^(\..*|node_modules|CMakeFiles|_deps|deps|incremental|vendor|third.party)$/i;
/** The forms of one program, the most complete first. Cargo gives its ELF files no extension. */
const EXTENSIONS = ['.cue', '.iso', '.gba', '.mb', '.exe', '.ps-exe', '.psexe', '.elf', ''];
/** What Cargo adds to a name. It changes with the compiler, the flags and the folder. */
const CARGO_HASH = /-[0-9a-f]{16}$/;

const enum Elf {
  Type = 16,
  Machine = 18,
  HeaderSize = 52,
  Executable = 2,
  Mips = 8,
  Arm = 40,
}

interface Found {
  readonly path: string;
  readonly stem: string;
  readonly rank: number;
  readonly modified: number;
}

function isProgram(path: string, extension: string): boolean {
  const file = new InputFile(path, 'ROM');
  if (extension.endsWith('exe') && file.startsWith('PS-X EXE')) return true;
  // Cargo calls a PS1 program .exe even when it is an ELF file.
  if (!['', '.elf', '.exe'].includes(extension)) return !extension.endsWith('exe') && file.size > 0;
  if (file.size < Elf.HeaderSize || !file.startsWith('\x7fELF\x01\x01')) return false;
  const machine = file.head.readUInt16LE(Elf.Machine);
  return file.head.readUInt16LE(Elf.Type) === Elf.Executable && (machine === Elf.Arm || machine === Elf.Mips);
}

/** What cannot be read is not the program. */
function orNothing<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

function consider(path: string): Found[] {
  const extension = extname(path).toLowerCase();
  const rank = EXTENSIONS.indexOf(extension);
  if (rank < 0 || !isProgram(path, extension)) return [];
  return [{ path, stem: path.slice(0, path.length - extension.length), rank, modified: statSync(path).mtimeMs }];
}

const search = (folder: string, depth: number): Found[] =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    if (!entry.isDirectory()) return orNothing(() => consider(path));
    return depth < MAX_DEPTH && !SKIPPED.test(entry.name) ? orNothing(() => search(path, depth + 1)) : [];
  });

/** For one of Cargo's hashed files, the name that Cargo also gives it. Any other path stays as it is. */
export function stablePath(path: string): string {
  const { dir, name, ext } = posix.parse(path);
  if (!CARGO_HASH.test(name)) return path;
  const folder = dir.replace(/(^|\/)deps$/, '') || '.';
  // A crate's name has underscores where its program's may have hyphens.
  const wanted = name.replace(CARGO_HASH, '') + ext;
  const twin = orNothing(() => readdirSync(folder)).find((other) => other.replaceAll('-', '_') === wanted);
  return twin === undefined ? path : posix.join(folder, twin);
}

/** `cargo build` does not renew a ROM that was made from its ELF file, so a test of that ROM could pass on old code. */
function withoutConverted(found: Found[]): Found[] {
  const isCargo = existsSync('Cargo.toml') && found.some(({ path, stem }) => path === stem);
  return isCargo ? found.filter(({ path }) => !/\.(gba|mb)$/i.test(path)) : found;
}

/** One path for each program below the working directory: examples last, and otherwise the newest first. */
export function findRoms(): string[] {
  const found = withoutConverted(search('.', 0)).filter(({ path }) => stablePath(path) === path);
  const isExample = ({ path }: Found): number => Number(/(^|\/)(examples|tests?)\//.test(path));
  return found
    .filter(({ stem, rank }) => !found.some((other) => other.stem === stem && other.rank < rank))
    .sort((a, b) => isExample(a) - isExample(b) || b.modified - a.modified || (a.path < b.path ? 1 : -1))
    .map(({ path }) => path);
}
