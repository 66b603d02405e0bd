/** The native emulators that we are measured beside. Each gives frames per CPU second. */
import { copyFileSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { MASKS } from '../conformance/masks';
import { run, type Project } from './project';

export type Peer = (rom: string, frames: number) => number;

function build({ folder }: Project, name: string, library: string): string {
  const driver = join(folder, name);
  run('cc', ['-O2', '-o', driver, join(__dirname, `peers/${name}.c`), `-l${library}`], folder);
  return driver;
}

function speedOf({ folder }: Project, driver: string, args: string[]): number {
  const output = run(driver, args, folder);
  const speed = /\bfps=([\d.]+)/.exec(output);
  if (!speed) throw new Error(`${driver} printed no fps=F, but: ${output}`);
  return Number(speed[1]);
}

/** `given` is a driver that takes the arguments of peers/mgba.c; without one, that file is built. */
export function mgba(project: Project, given: string | undefined, everyFrame: boolean): Peer {
  const driver = given ? resolve(given) : build(project, 'mgba', 'mgba');
  const flags = ['--keys', MASKS, ...(everyFrame ? [] : ['--no-render'])];
  return (rom, frames) => speedOf(project, driver, [rom, String(frames), ...flags]);
}

/** pcsx_rearmed takes any other name for a disc's. */
function withExeName({ folder }: Project, rom: string): string {
  if (extname(rom) !== '.ps-exe') return rom;
  const copy = join(folder, 'program.exe');
  copyFileSync(rom, copy);
  return copy;
}

export function pcsxRearmed(project: Project, core: string, recompiler: boolean): Peer {
  const driver = build(project, 'libretro', 'dl');
  const option = `pcsx_rearmed_drc=${recompiler ? 'enabled' : 'disabled'}`;
  return (rom, frames) => speedOf(project, driver, [resolve(core), withExeName(project, rom), String(frames), option]);
}
