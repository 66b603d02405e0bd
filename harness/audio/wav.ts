/** WAV files of 16-bit stereo PCM, the one kind that the consoles make. */
import { InputFile, MIB } from '../base/files/read';
import { bytesOf } from '../base/memory';
import { CHANNELS, type Sound } from './sound';

const PCM = 1;
const EXTENSIBLE = 0xfffe;
const SAMPLE_BYTES = 2;
const FORMAT_SIZE = 16;
const CHUNK_HEADER_SIZE = 8;
const FIRST_CHUNK = 12;
const MAX_FILE_SIZE = 1024 * MIB;

/** Offsets in the format chunk. */
const enum Format {
  Tag = 0,
  Channels = 2,
  SampleRate = 4,
  ByteRate = 8,
  BlockAlign = 12,
  BitsPerSample = 14,
}

function chunk(id: string, ...parts: Uint8Array[]): Buffer {
  const whole = Buffer.concat([Buffer.from(id.padEnd(CHUNK_HEADER_SIZE)), ...parts]);
  whole.writeUInt32LE(whole.length - CHUNK_HEADER_SIZE, id.length);
  return whole;
}

export function encodeWav({ sampleRate, samples }: Sound): Buffer {
  const format = Buffer.alloc(FORMAT_SIZE);
  format.writeUInt16LE(PCM, Format.Tag);
  format.writeUInt16LE(CHANNELS, Format.Channels);
  format.writeUInt32LE(sampleRate, Format.SampleRate);
  format.writeUInt32LE(sampleRate * CHANNELS * SAMPLE_BYTES, Format.ByteRate);
  format.writeUInt16LE(CHANNELS * SAMPLE_BYTES, Format.BlockAlign);
  format.writeUInt16LE(8 * SAMPLE_BYTES, Format.BitsPerSample);
  return chunk('RIFF', Buffer.from('WAVE'), chunk('fmt ', format), chunk('data', bytesOf(samples)));
}

/** Passes over the tags and markers that editors add. */
export function readWav(path: string): Sound {
  const file = new InputFile(path, 'WAV').refuseIfEmpty();
  if (!file.startsWith('RIFF') || !file.startsWith('WAVE', CHUNK_HEADER_SIZE)) throw file.error('it is not a WAV file');
  const bytes = file.read(MAX_FILE_SIZE, 'a WAV');
  const find = (id: string): Buffer => {
    for (let at = FIRST_CHUNK; at + CHUNK_HEADER_SIZE <= bytes.length;) {
      const start = at + CHUNK_HEADER_SIZE;
      const end = start + bytes.readUInt32LE(at + id.length);
      if (end <= bytes.length && bytes.toString('latin1', at, at + id.length) === id) return bytes.subarray(start, end);
      at = end + (end % 2);
    }
    throw file.error('the WAV is truncated or damaged');
  };
  const format = find('fmt ');
  const isOurs =
    format.length >= FORMAT_SIZE &&
    [PCM, EXTENSIBLE].includes(format.readUInt16LE(Format.Tag)) &&
    format.readUInt16LE(Format.Channels) === CHANNELS &&
    format.readUInt16LE(Format.BitsPerSample) === 8 * SAMPLE_BYTES;
  if (!isOurs) throw file.error('it is not 16-bit stereo PCM');
  const data = new Uint8Array(find('data'));
  return {
    sampleRate: format.readUInt32LE(Format.SampleRate),
    samples: new Int16Array(data.buffer, 0, data.length >> 1),
  };
}
