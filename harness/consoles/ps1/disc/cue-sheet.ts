/** The text of a cue sheet. */
import { SECTORS_PER_SECOND } from '../../../../cores/ps1/cdrom/sector';
import { shown } from '../../../base/arguments';
import { InputError } from '../../../base/errors';
import { DATA_ONLY, HEADERLESS, RAW, type SectorFormat } from './image';

export interface CueTrack {
  readonly number: number;
  readonly audio: boolean;
  readonly format: SectorFormat;
  /** Sectors of silence that are in no file. */
  pregap: number;
  postgap: number;
}

export interface CueIndex {
  readonly track: CueTrack;
  readonly number: number;
  /** In sectors from the start of the file. */
  readonly time: number;
  readonly line: number;
}

export interface CueFile {
  readonly name: string;
  readonly isWave: boolean;
  readonly line: number;
  readonly indexes: CueIndex[];
}

const FORMATS = new Map([
  ['AUDIO', RAW],
  ['MODE1/2352', RAW],
  ['MODE2/2352', RAW],
  ['MODE2/2336', HEADERLESS],
  ['MODE1/2048', DATA_ONLY],
  ['MODE2/2048', DATA_ONLY],
]);
const IGNORED = /^(|REM|CATALOG|CDTEXTFILE|FLAGS|ISRC|PERFORMER|SONGWRITER|TITLE|(;|#|\/\/).*)$/;
const QUOTED = /^["\u201c\u201d'\u2018\u2019](.*)["\u201c\u201d'\u2018\u2019]$/s;
const MAX_TRACKS = 99;

export const cueError = (sheet: string, line: number, cause: string): InputError =>
  new InputError(`Cannot use ${sheet}: line ${line}: ${cause}`);

class CueParser {
  readonly files: CueFile[] = [];
  private track: CueTrack | undefined;
  private lastIndex = -1;
  private line = 0;

  constructor(private readonly sheet: string) {}

  parse(text: string): CueFile[] {
    for (const line of text.split('\n')) {
      this.line++;
      this.parseLine(line.trim());
    }
    if (!this.track) throw new InputError(`Cannot use ${this.sheet}: the cue sheet has no TRACK`);
    this.requireIndex1();
    return this.files;
  }

  private parseLine(line: string): void {
    const [first, ...words] = line.toUpperCase().split(/\s+/);
    if (first === 'FILE') this.addFile(line.slice(first.length).trim(), words.at(-1) ?? '');
    else if (first === 'TRACK') this.addTrack(words[0], words[1]);
    else if (first === 'INDEX') this.addIndex(words[0], words[1]);
    else if (first === 'PREGAP') this.currentTrack(first).pregap = this.parseTime(words[0]);
    else if (first === 'POSTGAP') this.currentTrack(first).postgap = this.parseTime(words[0]);
    else if (!IGNORED.test(first)) throw this.error(`${shown(first)} is not a command of a cue sheet`);
  }

  private addFile(rest: string, type: string): void {
    if (type !== 'BINARY' && type !== 'WAVE') {
      throw this.error(`FILE must end with BINARY or WAVE, not ${shown(type)}; convert compressed audio to WAVE`);
    }
    const name = rest.slice(0, -type.length).trim().replace(QUOTED, '$1');
    if (this.files.length === MAX_TRACKS) throw this.error(`a disc has at most ${MAX_TRACKS} files`);
    this.files.push({ name, isWave: type === 'WAVE', line: this.line, indexes: [] });
  }

  private addTrack(numberText = '', type = ''): void {
    const number = this.parseNumber(numberText);
    const expected = (this.track?.number ?? 0) + 1;
    const format = FORMATS.get(type);
    if (this.files.length === 0) throw this.error('TRACK comes before any FILE');
    if (number !== expected) throw this.error(`this should be track ${expected}, not ${number}`);
    if (!format) throw this.error(`${shown(type)} is not one of the track types ${[...FORMATS.keys()].join(', ')}`);
    this.requireIndex1();
    this.track = { number, audio: type === 'AUDIO', format, pregap: 0, postgap: 0 };
    this.lastIndex = -1;
  }

  private addIndex(numberText = '', timeText = ''): void {
    const track = this.currentTrack('INDEX');
    const [number, time] = [this.parseNumber(numberText), this.parseTime(timeText)];
    const { indexes } = this.files[this.files.length - 1];
    if (number !== this.lastIndex + 1 && !(number === 1 && this.lastIndex < 0)) {
      throw this.error(`INDEX ${numberText} is out of order`);
    }
    if (time < (indexes.at(-1)?.time ?? 0)) throw this.error(`${timeText} is earlier than the INDEX before it`);
    this.lastIndex = number;
    indexes.push({ track, number, time, line: this.line });
  }

  private requireIndex1(): void {
    if (this.track && this.lastIndex < 1) throw this.error(`track ${this.track.number} has no INDEX 01`);
  }

  private currentTrack(command: string): CueTrack {
    if (!this.track) throw this.error(`${command} comes before any TRACK`);
    return this.track;
  }

  private parseNumber(text: string): number {
    if (!/^0?\d\d?$/.test(text)) throw this.error(`${shown(text)} is not a number from 0 to 99`);
    return Number(text);
  }

  private parseTime(text = ''): number {
    const [minutes, seconds, frames] = /^(\d\d?):(\d\d?):(\d\d?)$/.exec(text)?.slice(1).map(Number) ?? [];
    if (!(seconds < 60 && frames < SECTORS_PER_SECOND)) {
      throw this.error(`${shown(text)} is not a time of minutes:seconds:frames, with frames from 0 to 74`);
    }
    return (minutes * 60 + seconds) * SECTORS_PER_SECOND + frames;
  }

  private error(cause: string): InputError {
    return cueError(this.sheet, this.line, cause);
  }
}

export const parseCueSheet = (text: string, sheet: string): CueFile[] => new CueParser(sheet).parse(text);
