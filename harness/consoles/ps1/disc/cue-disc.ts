/** Lays the files of a cue sheet out as one disc. */
import { dirname } from 'node:path';
import type { Disc, Track } from '../../../../cores/disc';
import { shown } from '../../../base/arguments';
import { InputFile, MIB } from '../../../base/files/read';
import { decodeText } from '../../../base/files/text';
import { cueError, type CueFile, type CueTrack, parseCueSheet } from './cue-sheet';
import { detectFormat, type DiscImage, type Extent, makeDisc, refuseIfTooLarge } from './image';
import { locate } from './locate';
import { fingerprintOf, storageOf } from './storage';
import { findSamples } from './wave';

const MAX_SHEET_SIZE = MIB;

class Layout {
  private readonly tracks: Track[] = [];
  private readonly extents: Extent[] = [];
  private next = 0;
  private track: CueTrack | undefined;
  private gapStart = 0;

  constructor(private readonly sheet: string) {}

  add({ indexes, isWave, line }: CueFile, file: InputFile): void {
    const storage = storageOf(file);
    const samples = isWave ? findSamples(file) : { position: 0, size: file.size };
    const end = samples.position + samples.size;
    let { position } = samples;
    let time = 0;
    let format = (indexes.at(0)?.track ?? this.track)?.format;
    if (!format) throw cueError(this.sheet, line, 'this FILE has no TRACK');
    const take = (count: number, from: Extent['format']): void => {
      this.extents.push({ firstSector: this.next, count, format: from, storage, position });
      this.next += count;
      position += count * from.size;
    };
    for (const index of indexes) {
      take(index.time - time, format);
      if (position >= end) {
        throw cueError(this.sheet, index.line, `this INDEX lies past the end of ${file.name}, which may be truncated`);
      }
      time = index.time;
      format = index.track.format;
      this.mark(index.track, index.number);
    }
    take(Math.ceil((end - position) / format.size), format);
  }

  /** Whatever the files hold before it, the first track starts at sector 0. */
  finish(): Disc {
    const origin = this.tracks[0].start;
    return makeDisc(
      this.tracks.map((track) => ({ ...track, start: track.start - origin, gapStart: track.gapStart - origin })),
      this.extents.map((extent) => ({ ...extent, firstSector: extent.firstSector - origin })),
      this.next + (this.track?.postgap ?? 0) - origin,
    );
  }

  private mark(track: CueTrack, index: number): void {
    if (track !== this.track) {
      this.gapStart = this.next + (this.track?.postgap ?? 0);
      this.next = this.gapStart + track.pregap;
      this.track = track;
    }
    if (index === 1)
      this.tracks.push({ number: track.number, audio: track.audio, start: this.next, gapStart: this.gapStart });
  }
}

/** A sheet written by hand often gives the wrong sector size. */
function checkFirstTrack(sheet: string, { indexes }: CueFile, file: InputFile): void {
  const [first] = indexes;
  const actual = first && !first.track.audio && detectFormat(file.head);
  if (actual && actual !== first.track.format) {
    const sizes = `${first.track.format.size} bytes, but ${file.name} has ${actual.size}`;
    throw cueError(sheet, first.line, `track 1 is said to have sectors of ${sizes}`);
  }
}

export function openCue(sheet: InputFile): DiscImage {
  const { name, path } = sheet;
  if (path === undefined) throw sheet.error('a cue sheet must be given by its path, so that its files can be found');
  const entries = parseCueSheet(decodeText(sheet.read(MAX_SHEET_SIZE, 'a cue sheet'), name), name);
  const files = entries.map((entry) => {
    const found = locate(dirname(path), entry.name);
    if (found === undefined) throw cueError(name, entry.line, `there is no file ${shown(entry.name)} beside the sheet`);
    return new InputFile(found, 'disc image').refuseIfEmpty();
  });
  refuseIfTooLarge(
    sheet,
    files.reduce((total, { size }) => total + size, 0),
  );
  checkFirstTrack(name, entries[0], files[0]);
  const layout = new Layout(name);
  entries.forEach((entry, index) => layout.add(entry, files[index]));
  return { ...layout.finish(), fingerprint: fingerprintOf([sheet, ...files]) };
}
