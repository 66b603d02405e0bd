/** Disc images: a cue sheet with its files, or one data track as a .bin or .iso. */
import { type FileSource, InputFile } from '../../../base/files/read';
import { openCue } from './cue-disc';
import { detectFormat, type DiscImage, makeDisc, refuseIfTooLarge } from './image';
import { fingerprintOf, storageOf } from './storage';

const FILE_LINE = /^[^!-~\r\n]*FILE\W.{1,500}\W(BINARY|WAVE|MP3|MOTOROLA|AIFF)/im;
const TRACK_LINE = /^[^!-~\r\n]*TRACK\W{1,80}\d+\W{1,80}(MODE|AUDIO)/im;

/** In any encoding: without its zeros, UTF-16 and UTF-32 read as ASCII. */
function looksLikeCue(head: Uint8Array): boolean {
  const text = Buffer.from(head).toString('latin1').replaceAll('\0', '');
  return FILE_LINE.test(text) || TRACK_LINE.test(text);
}

/** `head` is the file's first 64 KiB. */
export const looksLikeDisc = (head: Uint8Array): boolean => detectFormat(head) !== undefined || looksLikeCue(head);

export function openDisc(source: FileSource): DiscImage {
  const file = new InputFile(source, 'disc').refuseIfEmpty();
  const format = detectFormat(file.head);
  if (!format) {
    if (looksLikeCue(file.head)) return openCue(file);
    throw file.error('it is not a cue sheet, nor a .bin or .iso image of a data track');
  }
  refuseIfTooLarge(file, file.size);
  const count = Math.ceil(file.size / format.size);
  const extent = { firstSector: 0, count, format, storage: storageOf(file), position: 0 };
  const disc = makeDisc([{ number: 1, audio: false, start: 0, gapStart: 0 }], [extent], count);
  return { ...disc, fingerprint: fingerprintOf([file]) };
}
