import type { Arm7Bus } from '../../arm7/bus';
import { GBA_REGISTERS } from '../registers';

type Name = keyof typeof GBA_REGISTERS;

/** A value for each writable register from the first to the last. */
type Setting = readonly [first: Name, last: Name, value: number];

interface Group {
  readonly flag: number;
  readonly cycles: number;
  readonly settings: readonly Setting[];
}

const one = (name: Name, value: number): Setting => [name, name, value];
const UNIT_SCALE = 0x100;

const GROUPS: readonly Group[] = [
  { flag: 0, cycles: 59, settings: [one('DISPCNT', 0x80)] },
  {
    flag: 1 << 7,
    cycles: 327,
    settings: [
      one('IME', 0),
      one('IE', 0),
      one('IF', 0xffff),
      one('WAITCNT', 0),
      ['DISPSTAT', 'BLDY', 0],
      ['DMA0SAD', 'DMA3CNT_H', 0],
      ...(['BG2PA', 'BG2PD', 'BG3PA', 'BG3PD'] as const).map((name) => one(name, UNIT_SCALE)),
    ],
  },
  {
    flag: 1 << 5,
    cycles: 156,
    settings: [['SIOMULTI0', 'SIODATA8', 0], one('RCNT', 0x8000), one('JOYCNT', 7), ['JOY_RECV', 'JOYSTAT', 0]],
  },
  {
    flag: 1 << 6,
    cycles: 205,
    // Each bank of wave RAM is cleared while the other is selected; turning sound off clears the channels' registers.
    settings: [
      one('SOUNDCNT_X', 0x80),
      one('SOUNDCNT_H', 0x880e),
      one('SOUNDBIAS', 0x200),
      one('SOUND3CNT_L', 0x40),
      ['WAVE_RAM0', 'WAVE_RAM3', 0],
      one('SOUND3CNT_L', 0),
      ['WAVE_RAM0', 'WAVE_RAM3', 0],
      one('SOUNDCNT_X', 0),
    ],
  },
];

/** RegisterRamReset's part in the registers. Gives its cycles, less those of its stores. */
export function resetRegisters(flags: number, bus: Arm7Bus): number {
  let cycles = 0;
  for (const group of GROUPS) {
    if ((flags & group.flag) !== group.flag) continue;
    cycles += group.cycles;
    for (const [first, last, value] of group.settings) {
      for (const { address, width, access } of Object.values(GBA_REGISTERS)) {
        if (access === 'r' || address < GBA_REGISTERS[first].address || address > GBA_REGISTERS[last].address) continue;
        if (width === 32) bus.write32(address, value, false);
        else bus.write16(address, value, false);
        cycles--;
      }
    }
  }
  return cycles;
}
