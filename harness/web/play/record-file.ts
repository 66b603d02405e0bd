import { accessSync, constants, existsSync, readFileSync, rmSync } from 'node:fs';
import { extname } from 'node:path';
import { fileError } from '../../base/files/read';
import { writeAtomically } from '../../base/files/write';

const contentsOf = (path: string): string | undefined => (existsSync(path) ? readFileSync(path, 'latin1') : undefined);

/** `run.2.keys` for `run.keys`. */
function freePathBeside(path: string): string {
  const extension = extname(path);
  for (let count = 2; ; count++) {
    const free = `${path.slice(0, path.length - extension.length)}.${count}${extension}`;
    if (!existsSync(free)) return free;
  }
}

/** The file that a recording goes to. It never replaces what someone else has written there. */
export class RecordFile {
  path: string;
  notice: string | undefined;
  /** What the file held when it was last read or written here. */
  private known: string | undefined;

  /** Throws now if it could not be written later. */
  constructor(
    private readonly asked: string,
    private readonly warn: (notice: string) => void,
  ) {
    this.path = asked;
    try {
      this.known = contentsOf(asked);
      if (this.known !== undefined) accessSync(asked, constants.W_OK);
    } catch (error) {
      throw fileError('write', asked, error);
    }
    const trial = this.known === undefined ? asked : freePathBeside(asked);
    writeAtomically(trial, '');
    rmSync(trial);
  }

  write(text: string): void {
    const found = contentsOf(this.path);
    if (found !== undefined && found !== this.known) {
      const edited = this.path;
      this.path = freePathBeside(this.asked);
      this.warn((this.notice = `${edited} was edited, and stays as it is. The recording goes on in ${this.path}.`));
    }
    writeAtomically(this.path, text);
    this.known = Buffer.from(text).toString('latin1');
  }
}
