import { RAW_SECTOR_SIZE, type Disc } from '../../../cores/disc';
import { SECTORS_PER_REQUEST, type PlayData } from '../protocol';
import { bytesOf } from './dom';

/** A core cannot wait for a sector without changing its timing, so the request is synchronous. */
function fetchSectors(route: string, first: number): Uint8Array {
  const request = new XMLHttpRequest();
  request.open('GET', `${route}/${first}`, false);
  request.overrideMimeType('text/plain; charset=x-user-defined');
  request.send();
  if (request.status !== 200) throw new Error(`The disc cannot be read: ${request.responseText}`);
  return bytesOf(request.responseText);
}

/** A disc that the command has open. */
export function remoteDisc({ tracks, sectorCount }: NonNullable<PlayData['disc']>, route = 'sectors'): Disc {
  let held: { first: number; bytes: Uint8Array } | undefined;
  return {
    tracks,
    sectorCount,
    read(sector, into) {
      if (sector < 0 || sector >= sectorCount) return void into.fill(0);
      const index = sector % SECTORS_PER_REQUEST;
      if (held?.first !== sector - index) held = { first: sector - index, bytes: fetchSectors(route, sector - index) };
      into.set(held.bytes.subarray(index * RAW_SECTOR_SIZE, (index + 1) * RAW_SECTOR_SIZE));
    },
  };
}
