import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { ROOT, type Project } from './project';
import { mebibytes, printHead, printRow } from './table';

const OWN_ELF = resolve(ROOT, 'examples/gba-platformer/build/platformer.elf');

/** The costs that grow with a program's debug information. */
export function symbols(project: Project, elf = OWN_ELF): void {
  const title = 'CPU seconds for the first `.source` and for a search of all variables; growth of the peak memory';
  printHead(title, 'ELF', 'size', 'source', 'search', 'memory');
  const { source, search, memory } = project.measure<Record<string, number>>('symbols', { rom: resolve(elf) });
  printRow(basename(elf), mebibytes(statSync(elf).size), source.toFixed(2), search.toFixed(2), mebibytes(memory));
}
