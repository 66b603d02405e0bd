/** The test file's half of coverage. The reporter names a folder in the environment, and each file leaves its part there. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Coverage, CoverageRecorder } from '../../harness/analysis';
import type { Driver } from '../../harness/session/driver';
import { InputError } from '../../harness/base/errors';
import { writeAtomically } from '../../harness/base/files/write';
import { analysis } from '../../harness/parts';
import type { Symbols } from '../../harness/symbols/symbols';

export const FOLDER_VARIABLE = 'JEST_ROM_COVERAGE_PARTS';

export interface Part {
  readonly coverage: Coverage;
  /** Why programs were left out. */
  readonly problems: readonly string[];
}

export class CoverageCollector {
  private readonly recorders = new Map<Symbols, CoverageRecorder>();
  private readonly problems = new Set<string>();

  constructor(private readonly folder: string) {}

  watch({ session, origin }: Driver): void {
    const { symbols } = session.program;
    if (!symbols) return void this.problems.add(`${origin.commandLine?.[0] ?? 'A ROM'} has no ELF file beside it`);
    if (!this.recorders.has(symbols)) this.recorders.set(symbols, new (analysis().CoverageRecorder)(symbols));
    this.recorders.get(symbols)?.watch(session);
  }

  write(): void {
    const results = [...this.recorders.values()].flatMap((recorder) => {
      try {
        return [recorder.result()];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.problems.add(error.message);
        return [];
      }
    });
    const part: Part = { coverage: analysis().mergeCoverage(results), problems: [...this.problems] };
    writeAtomically(join(this.folder, `${randomUUID()}.json`), JSON.stringify(part));
  }
}
