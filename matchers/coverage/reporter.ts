/** `jest-rom/coverage`: a Jest reporter that merges the ROM coverage of all workers. */
import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mergeCoverage, toLcov, toTable } from '../../harness/analysis';
import { checkOptions } from '../../harness/base/arguments';
import { writeAtomically } from '../../harness/base/files/write';
import { printable } from '../../harness/base/format';
import { FOLDER_VARIABLE, type Part } from './collector';

export interface CoverageOptions {
  /** The file to write. Default `coverage/rom.lcov`. */
  lcov?: string;
}

export default class CoverageReporter {
  private readonly lcov: string;
  private folder = '';

  constructor(_globalConfig: unknown, options?: CoverageOptions) {
    this.lcov = checkOptions(options, ['lcov']).lcov ?? 'coverage/rom.lcov';
  }

  /** Workers start after this, and inherit the environment. */
  onRunStart(): void {
    this.folder = process.env[FOLDER_VARIABLE] = mkdtempSync(join(tmpdir(), 'jest-rom-coverage-'));
  }

  onRunComplete(): void {
    const names = readdirSync(this.folder).filter((name) => name.endsWith('.json'));
    const parts = names.map((name) => JSON.parse(readFileSync(join(this.folder, name), 'utf8')) as Part);
    rmSync(this.folder, { recursive: true, force: true });
    const coverage = mergeCoverage(parts.map((part) => part.coverage));
    writeAtomically(this.lcov, toLcov(coverage));
    const problems = [...new Set(parts.flatMap((part) => part.problems))]
      .sort()
      .map((problem) => `Left out: ${problem}\n`);
    // Standard output may be Jest's own JSON.
    process.stderr.write(
      printable(`\nROM coverage, written to ${this.lcov}:\n${toTable(coverage)}${problems.join('')}`),
    );
  }
}
