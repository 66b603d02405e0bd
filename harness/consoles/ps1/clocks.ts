import { PS1_REGISTERS as PS1 } from '../../../cores/ps1/registers';
import { ALL, type ClockBits, type Clocks, mask } from '../clocks';

const PS1_PHYSICAL = 0x1fffffff;
const PS1_IO = { start: 0x1f801000, end: 0x1f803000 };

export function ps1Clocks(): Clocks {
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
  const drawing: number[] = [PS1.GP0.address, PS1.D2_CHCR.address];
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
    showsLife: (address, isWrite) => isWrite && drawing.includes(address & PS1_PHYSICAL),
    isOutput: (address) => (address & PS1_PHYSICAL) === PS1.GP1.address,
  };
}
