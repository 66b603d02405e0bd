/**
 * Several Jest projects can run one test file, each with a `snapshotResolver` of its own, and none can see the others.
 * So each leaves a list of the goldens that it uses, and none removes or rewrites one that is on another's list.
 */
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { hashOf } from '../../harness/base/files/names';
import { writeAtomically } from '../../harness/base/files/write';
import { goldenFolder, goldensIn, namesIn } from './obsolete';

const LIST_NAME = /^project-[0-9a-f]{8}\.list$/;

const readList = (path: string): string[] => (existsSync(path) ? (readFileSync(path, 'utf8').match(/\S+/g) ?? []) : []);

/** One project's share of the goldens of one test file. */
export class Share {
  private readonly folder: string;
  /** For goldens that differ from another project's of the same name. */
  private readonly ownFolder: string;
  private readonly list: string;
  private readonly hasUsualResolver: boolean;

  constructor(testPath: string, snapshotPath: string) {
    const where = relative(dirname(testPath), snapshotPath).replaceAll(sep, '/');
    this.folder = goldenFolder(testPath);
    this.ownFolder = join(this.folder, `project-${hashOf(where)}`);
    this.list = `${this.ownFolder}.list`;
    this.hasUsualResolver = where === `__snapshots__/${basename(testPath)}.snap`;
  }

  toRead(name: string): string {
    return join(this.hasOwn(name) ? this.ownFolder : this.folder, name);
  }

  toReplace(name: string): string {
    return this.othersNames().has(name) ? join(this.ownFolder, name) : this.toRead(name);
  }

  /** Those that are obsolete if this project does not use them. One on no list is the usual resolver's. */
  owned(): string[] {
    const [own, others] = [new Set(readList(this.list)), this.othersNames()];
    const isOwned = (name: string): boolean => (this.hasUsualResolver || own.has(name)) && !others.has(name);
    return [...goldensIn(this.folder).filter((path) => isOwned(basename(path))), ...goldensIn(this.ownFolder)];
  }

  /** A project alone, with the usual resolver, needs no list. */
  record(used: Iterable<string>, mayBeUsed: (name: string) => boolean): void {
    const others = this.othersNames();
    if (this.hasUsualResolver && others.size === 0 && !existsSync(this.list)) return;
    const before = readList(this.list);
    // An obsolete golden stays on the last list that has it, until it is removed.
    const names = [...new Set([...before.filter((name) => mayBeUsed(name) || !others.has(name)), ...used])]
      .filter((name) => existsSync(join(this.folder, name)) && !this.hasOwn(name))
      .sort();
    if (names.join() === before.join()) return;
    if (names.length > 0) writeAtomically(this.list, `${names.join('\n')}\n`);
    else rmSync(this.list);
  }

  private hasOwn(name: string): boolean {
    return existsSync(join(this.ownFolder, name));
  }

  private othersNames(): Set<string> {
    const lists = namesIn(this.folder).filter((name) => LIST_NAME.test(name) && name !== basename(this.list));
    return new Set(lists.flatMap((name) => readList(join(this.folder, name))));
  }
}
