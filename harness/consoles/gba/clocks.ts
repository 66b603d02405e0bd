import { Region } from '../../../cores/gba/bus/memory';
import { GBA_REGISTERS as GBA } from '../../../cores/gba/registers';
import { ALL, type ClockBits, type Clocks, mask } from '../clocks';

export function gbaClocks(): Clocks {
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
    showsLife: (address, isWrite) => !isWrite && (address & ~1) === GBA.KEYINPUT.address,
    isOutput: (address) =>
      (address >= GBA.DISPCNT.address && address <= GBA.BLDY.address && (address & ~3) !== GBA.DISPSTAT.address) ||
      (address >>> 24 >= Region.Palette && address >>> 24 <= Region.Oam),
  };
}
