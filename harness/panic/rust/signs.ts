import type { Contents } from '../../../cores/recipe';
import { partsOf } from '../../consoles';
import { EXTENSION, REDACTED } from './location';

const hasName = ({ buffer, byteOffset, length }: Uint8Array): boolean =>
  [EXTENSION, REDACTED].some((name) => Buffer.from(buffer, byteOffset, length).includes(name));

/** Whether a `Location` can lie in a program, unless it is packed. Of a disc, only what has been read can. */
export class RustSigns {
  private areInFile: boolean | undefined;
  private areOnDisc = false;
  /** Of the sector before, in which a name may have begun. */
  private tail: Uint8Array = new Uint8Array();

  constructor(private readonly contents: Contents) {}

  get areFound(): boolean {
    return this.areOnDisc || (this.areInFile ??= partsOf(this.contents).some(hasName));
  }

  /** True if they are found in it. */
  seeSector(data: Uint8Array): boolean {
    const joined = Buffer.concat([this.tail, data]);
    this.tail = joined.subarray(-REDACTED.length);
    return (this.areOnDisc ||= hasName(joined));
  }
}
