import { existsSync, readFileSync, rmSync } from 'node:fs';
import { writeAtomically } from '../../base/files/write';
import type { GoldenState } from '../protocol';
import { digestOf } from './records';

/** A golden under review. It is written only while it is the file that the test saw, or the one written here. */
export class Golden {
  private decision: GoldenState = 'open';
  /** What accepting replaced. Undefined if there was no file. */
  private replaced: Buffer | undefined;
  private readonly firstDigest: string;

  constructor(
    private readonly path: string,
    private digest: string,
    private readonly candidate: Buffer,
  ) {
    this.firstDigest = digest;
  }

  get state(): GoldenState {
    if (digestOf(this.path) === this.digest) return this.decision;
    // As when the review is started a second time.
    return existsSync(this.path) && readFileSync(this.path).equals(this.candidate) ? 'accepted' : 'stale';
  }

  accept(): GoldenState {
    if (this.state !== 'open' && this.state !== 'kept') return this.state;
    this.replaced = this.firstDigest === '' ? undefined : readFileSync(this.path);
    writeAtomically(this.path, this.candidate);
    return this.decide('accepted');
  }

  /** Also takes back an `accept`. */
  keep(): GoldenState {
    if (digestOf(this.path) !== this.digest) return this.state;
    if (this.decision === 'accepted') {
      if (this.replaced) writeAtomically(this.path, this.replaced);
      else rmSync(this.path);
    }
    return this.decide('kept');
  }

  private decide(decision: GoldenState): GoldenState {
    this.digest = digestOf(this.path);
    return (this.decision = decision);
  }
}
