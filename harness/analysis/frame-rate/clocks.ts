/** What a program can watch to tell the time. */
import type { ConsoleName } from '../../../cores/core';
import { GBA_REGISTERS as GBA } from '../../../cores/gba/registers';
import { PS1_REGISTERS as PS1 } from '../../../cores/ps1/registers';
import { type Field, fieldMask } from '../../../cores/registers';

export type Clock = 'display' | 'timer';

/** The bits of a register that follow each clock, and those that say that a device has finished its work. */
type ClockBits = Partial<Record<Clock | 'device', number>>;

export interface Clocks {
  /** The address of a register without its mirror bits; undefined for memory. */
  register(address: number): number | undefined;
  readonly bits: ReadonlyMap<number, ClockBits>;
  /** Whether a variable that any interrupt sets is a clock, or only one that the vertical blank's sets. */
  readonly anyInterrupt: boolean;
}

const ALL = -1;
const mask = (...fields: Field[]): number => fields.reduce<number>((bits, field) => bits | fieldMask(field), 0);

function gbaClocks(): Clocks {
  const { vblank, hblank, vcount, timer0, timer1, timer2, timer3 } = GBA.IF.fields;
  const timers = [GBA.TM0CNT_L, GBA.TM1CNT_L, GBA.TM2CNT_L, GBA.TM3CNT_L];
  return {
    register: (address) => (address >>> 24 === GBA.DISPCNT.address >>> 24 ? address : undefined),
    bits: new Map<number, ClockBits>([
      [GBA.DISPSTAT.address, { display: ALL }],
      [GBA.VCOUNT.address, { display: ALL }],
      [GBA.IF.address, { display: mask(vblank, hblank, vcount), timer: mask(timer0, timer1, timer2, timer3) }],
      ...timers.map(({ address }) => [address, { timer: ALL }] as const),
    ]),
    anyInterrupt: true,
  };
}

const PS1_PHYSICAL = 0x1fffffff;
const PS1_IO = { start: 0x1f801000, end: 0x1f803000 };

function ps1Clocks(): Clocks {
  const { vblank, timer0, timer1, timer2 } = PS1.I_STAT.fields;
  const { field, oddLine, dmaRequest, commandReady, downloadReady, dmaReady } = PS1.GPUSTAT.fields;
  const timers = [
    PS1.TIMER0_VALUE,
    PS1.TIMER1_VALUE,
    PS1.TIMER2_VALUE,
    PS1.TIMER0_MODE,
    PS1.TIMER1_MODE,
    PS1.TIMER2_MODE,
  ];
  return {
    register(address) {
      const physical = address & PS1_PHYSICAL;
      return physical >= PS1_IO.start && physical < PS1_IO.end ? physical : undefined;
    },
    bits: new Map<number, ClockBits>([
      [PS1.I_STAT.address, { display: mask(vblank), timer: mask(timer0, timer1, timer2) }],
      [
        PS1.GPUSTAT.address,
        { display: mask(field, oddLine), device: mask(dmaRequest, commandReady, downloadReady, dmaReady) },
      ],
      ...timers.map(({ address }) => [address, { timer: ALL }] as const),
    ]),
    // SDKs wait for the GPU, the pads and the drive through variables too, and that is part of a frame's work.
    anyInterrupt: false,
  };
}

export const clocksOf = (name: ConsoleName): Clocks => (name === 'gba' ? gbaClocks() : ps1Clocks());

/** The clock that a change in these bits of a register shows, if it shows one. */
export function clockOf({ display = 0, timer = 0, device = 0 }: ClockBits, changed: number): Clock | undefined {
  return changed & device ? undefined : changed & display ? 'display' : changed & timer ? 'timer' : undefined;
}
