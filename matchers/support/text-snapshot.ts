import { InputError } from '../../harness/base/errors';
import { grouped } from '../../harness/base/format';
import { NOT_WRITTEN, Snapshots } from '../jest';
import type { Verdict } from './define';
import type { Subject } from './subject';

const MAX_LINES = 200_000;

/** Lines that go into Jest's own `.snap` file. */
export class TextSnapshot {
  private readonly lines: string[] = [];

  /** `advice` says how to get fewer lines. */
  constructor(private readonly advice: string) {}

  add(line: string): void {
    // Not thrown at once, since the core may be running.
    if (this.lines.length <= MAX_LINES) this.lines.push(line);
  }

  judge({ context }: Subject): Verdict {
    if (this.lines.length > MAX_LINES) {
      throw new InputError(`The snapshot would pass the limit of ${grouped(MAX_LINES)} lines. ${this.advice}`);
    }
    const { pass, key, expected, actual } = new Snapshots(context).matchText(this.lines.join('\n'));
    const labels = { aAnnotation: 'Snapshot', bAnnotation: 'Received', expand: context.expand ?? false };
    const explain = (): string =>
      expected === undefined ? NOT_WRITTEN : String(context.utils.diff(expected, actual, labels));
    return { pass, explain: () => ({ text: `Snapshot name: \`${key}\`\n\n${explain()}` }) };
  }
}
