/** What the sanitizer knows of a program. All its machines share that. */
import { RAM } from '../consoles/all-ram';
import type { Ram } from '../consoles/ram';
import type { Program } from '../session/program';
import type { AllocatorNames } from '../session/sanitizing';
import { cached } from '../symbols/lazy';
import { type Allocators, allocatorsOf } from './allocators';
import { Globals } from './globals';

export interface Subject {
  readonly ram: Ram;
  readonly globals: Globals;
  readonly allocators: Allocators;
  /** Where the start-up code begins and ends. It clears and copies across all variables. */
  readonly entry: number | undefined;
  readonly main: number | undefined;
  readonly breakpoints: readonly number[];
}

const subjects = new WeakMap<Program, Map<string, Subject>>();

export function subjectOf(program: Program, own: AllocatorNames | undefined): Subject {
  const ofProgram = cached(subjects, program, () => new Map<string, Subject>());
  return cached(ofProgram, JSON.stringify(own ?? {}), () => {
    const { symbols, core } = program;
    const ram = RAM[core.spec.name];
    const allocators = allocatorsOf(symbols, own);
    const mainSymbol = symbols?.unlessDamaged(symbols.table)?.all.find(({ name }) => name === 'main');
    const [entry, main] = [symbols?.elf.entry, mainSymbol?.address].map((at) => at && at - (at % 2));
    const all = [entry, main, ...allocators.routines.keys(), ...(ram.kernelHeap?.vectors ?? [])];
    const breakpoints = all.filter((address) => address !== undefined);
    return { ram, globals: new Globals(symbols), allocators, entry, main, breakpoints };
  });
}
