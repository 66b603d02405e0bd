import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const romFixture = (name: string) => join(__dirname, '../../fixtures/rom-tests', name);

/** A ROM that logs each line, or obeys it: see fixtures/rom-tests/puppet.c. */
export function puppet(file: 'puppet.gba' | 'puppet.exe', lines: string[]): Buffer {
  const rom = readFileSync(romFixture(file));
  rom.write(`${lines.join('\n')}\n`.padEnd(9, '\0'), rom.indexOf('@SCRIPT@'));
  return rom;
}
