import type { Device } from './board';
import { Power } from './interrupts';
import { Io } from './bus/io-map';
import type { BusTiming } from './bus/timing';

const WAITCNT_WRITABLE = 0x5fff;
const HALTCNT_STOP = 0x8000;
const MEMCNT_AT_RESET = [0x0020, 0x0d00];
const MEMCNT_WRITABLE = [0x002f, 0xff00];

export interface PowerSwitch {
  /** Whether the BIOS is executing: it alone can write POSTFLG and HALTCNT. */
  readonly inBios: boolean;
  sleep(power: Power): void;
}

/** WAITCNT, POSTFLG, HALTCNT and the memory control register. */
export class SystemControl implements Device {
  postflg = 0;
  private waitcnt = 0;
  private readonly memcnt = Uint16Array.from(MEMCNT_AT_RESET);

  constructor(
    private readonly timing: BusTiming,
    private readonly power: PowerSwitch,
  ) {}

  read(offset: number): number {
    if (offset >= Io.Memcnt) return this.memcnt[(offset - Io.Memcnt) >> 1];
    return offset === Io.Waitcnt ? this.waitcnt : offset === Io.Postflg ? this.postflg : 0;
  }

  write(offset: number, value: number, mask: number): void {
    if (offset === Io.Waitcnt) {
      this.waitcnt = value & WAITCNT_WRITABLE;
      this.timing.setWaitcnt(value);
    } else if (offset === Io.Postflg && this.power.inBios) {
      this.postflg |= value & mask & 1;
      if (mask >> 8) this.power.sleep(value & HALTCNT_STOP ? Power.Stopped : Power.Halted);
    } else if (offset >= Io.Memcnt) {
      const half = (offset - Io.Memcnt) >> 1;
      this.memcnt[half] = (this.memcnt[half] & ~mask) | (value & mask & MEMCNT_WRITABLE[half]);
      this.timing.waitStates.setEwram(15 - ((this.memcnt[1] >> 8) & 15));
    }
  }
}
