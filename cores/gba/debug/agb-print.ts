import type { Host } from '../../core';
import { NO_ANSWER } from '../board';

/** As offsets into cartridge space. */
const enum Place {
  Flush = 0x1fe209c,
  Context = 0x1fe20f8,
  Protect = 0x1fe2ffe,
  Mask = 0x1ffffff,
}

const enum Context {
  Request,
  Bank,
  Get,
  Put,
  Count,
}

const RING_BYTES = 0x10000;
const USUAL_BANK = 0xfd;
/** Some libraries flush by calling a Thumb function that the cartridge has: `swi 0xfa`, `bx lr`. */
const FLUSH_CODE = [0xdffa, 0x4770, 0, 0];

const inContext = (place: number): boolean => place >= Place.Context && place < Place.Context + 2 * Context.Count;

/** AGBPrint: a ring of characters in the RAM that a development cartridge has in place of ROM. */
export class AgbPrint {
  private protect = 0;
  private readonly context = new Uint16Array(Context.Count);
  private ring: Uint16Array | undefined = undefined;

  constructor(private readonly host: Host) {
    this.context[Context.Bank] = USUAL_BANK;
  }

  read(address: number): number {
    const place = address & Place.Mask;
    if (!this.ring) return NO_ANSWER;
    if (place === Place.Protect) return this.protect;
    if (place >= Place.Flush && place < Place.Flush + 2 * FLUSH_CODE.length)
      return FLUSH_CODE[(place - Place.Flush) >> 1];
    if (inContext(place)) return this.context[(place - Place.Context) >> 1];
    return this.inRing(place) ? this.ring[(place % RING_BYTES) >> 1] : NO_ANSWER;
  }

  write(address: number, value: number): boolean {
    const place = address & Place.Mask;
    if (place === Place.Protect) {
      this.protect = value;
      this.ring ??= new Uint16Array(RING_BYTES / 2);
      return true;
    }
    if (!this.ring || this.protect === 0) return false;
    if (inContext(place)) this.context[(place - Place.Context) >> 1] = value;
    else if (this.inRing(place)) this.ring[(place % RING_BYTES) >> 1] = value;
    else return false;
    return true;
  }

  flush(): void {
    const { ring, context } = this;
    for (; ring && context[Context.Get] !== context[Context.Put]; context[Context.Get]++) {
      const at = context[Context.Get];
      this.host.print((ring[at >> 1] >> (8 * (at & 1))) & 0xff);
    }
  }

  /** Banks count 64 KiB from the middle of cartridge space. */
  private inRing(place: number): boolean {
    return place >> 16 === 0x100 + this.context[Context.Bank];
  }
}
