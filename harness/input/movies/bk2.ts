import { messageOf } from '../../base/errors';
import { MIB } from '../../base/files/read';
import { grouped } from '../../base/format';
import { admZip } from '../../base/libraries';
import { PLATFORMS } from '../../consoles';
import type { Step } from '../script';
import { readInputLog } from './input-log';
import { otherConsole, startsFromSave, startsFromState, type Player } from './refusals';

const MAX_MEMBER_SIZE = 256 * MIB;
/** A header has a dozen short lines. */
const HEADER_READ = MIB;

function unpacking<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new Error(`the archive is truncated or damaged (${messageOf(error).replace('ADM-ZIP: ', '')})`);
  }
}

function openArchive(bytes: Buffer): (name: string) => Buffer {
  const entries = unpacking(() => new (admZip())(bytes).getEntries());
  return (name) => {
    // Archives that were packed again by hand often have the files in a folder.
    const entry = entries.find(
      ({ entryName }) => entryName.split(/[/\\]/).at(-1)?.toLowerCase() === name.toLowerCase(),
    );
    if (!entry) throw new Error(`it is a ZIP archive but not a BizHawk movie: it has no "${name}"`);
    const { size } = entry.header;
    if (size > MAX_MEMBER_SIZE) {
      const limit = `the limit of ${MAX_MEMBER_SIZE / MIB} MiB for a member of an archive`;
      throw new Error(`"${name}" unpacks to ${grouped(size)} bytes, over ${limit}`);
    }
    return unpacking(() => entry.getData());
  };
}

/** A BizHawk `.bk2` or GBAHawk `.gbmv`: a ZIP archive of text files. */
export function readBk2(bytes: Buffer, { spec, hasSave }: Player): Step[] {
  const member = openArchive(bytes);
  const log = member('Input Log.txt');
  const header = member('Header.txt').toString('utf8', 0, HEADER_READ);
  const field = (key: string): string => new RegExp(`^\ufeff?${key} +(\\S{1,40})`, 'im').exec(header)?.[1] ?? '';
  const isSet = (key: string): boolean => /^(true|1)$/i.test(field(key));

  const platform = field('Platform').toUpperCase();
  if (platform && platform !== PLATFORMS[spec.name].movieName) throw otherConsole(platform, spec);
  if (isSet('StartsFromSavestate')) throw startsFromState();
  if (isSet('StartsFromSaveRam') && !hasSave) throw startsFromSave();
  return readInputLog(log, spec);
}
