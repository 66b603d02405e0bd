import type { Core } from '../../../cores/core';
import { DmaChannel, Irq, RAM_SIZE } from '../../../cores/ps1/board';
import { PS1_REGISTERS as PS1 } from '../../../cores/ps1/registers';
import { PS1_BUTTONS } from '../../../cores/ps1/sio/pad';
import { Sr } from '../../../cores/r3000/cop0';
import { plural } from '../../base/format';
import { isAmong, peekField, peekRegister } from '../registers';
import type { InterruptState, Waits } from '../waits';
import { SEGMENT_SIZE } from './cpu';
import { mipsEffects } from './effects';

const SR = 32;
/** The bits of SR that let the interrupt controller through. */
const SR_INTERRUPTS = Sr.InterruptEnable | (1 << 10);
/** Where programs are linked. */
const RAM = 0x80000000;
const RAM_WINDOW = 4 * RAM_SIZE;
const SCRATCHPAD = { start: 0x1f800000, size: 0x400 };
const IO = { start: 0x1f801000, end: 0x1f803000 };
const SPU_START = 0x1f801c00;
const LINKED_LIST = 2;

const TIMERS = [PS1.TIMER0_VALUE, PS1.TIMER1_VALUE, PS1.TIMER2_VALUE];
const CHANNELS = [PS1.D0_CHCR, PS1.D1_CHCR, PS1.D2_CHCR, PS1.D3_CHCR, PS1.D4_CHCR, PS1.D5_CHCR, PS1.D6_CHCR];
const DEVICES = ['MDEC', 'MDEC', 'GPU', 'CD-ROM', 'SPU', 'expansion port', 'ordering table'];
/** Those that come after any time at all. */
const SLOW_INTERRUPTS = (1 << Irq.Cdrom) | (1 << Irq.Sio1) | (1 << Irq.Spu);

function interrupts(core: Core): InterruptState {
  const enabled = peekRegister(core, PS1.I_MASK);
  const isOn = (core.cpu.get(SR) & SR_INTERRUPTS) === SR_INTERRUPTS;
  const off = 'SR has them off, as at the start and in a critical section';
  return {
    enabled,
    blockedBy: enabled === 0 ? 'I_MASK enables none' : isOn ? undefined : off,
    isWanted: enabled !== 0 || isOn,
  };
}

function mayChange(core: Core, address: number): boolean {
  const { comingInterrupts } = core.underWay();
  if (isAmong(address, PS1.I_STAT)) return (comingInterrupts & SLOW_INTERRUPTS) !== 0;
  if (isAmong(address, PS1.CD_STATUS, PS1.CD_CONTROL)) return (comingInterrupts & (1 << Irq.Cdrom)) !== 0;
  if (address >= SPU_START) return !isAmong(address, PS1.SPUSTAT) || (comingInterrupts & (1 << Irq.Spu)) !== 0;
  return isAmong(address, PS1.SIO1_DATA, PS1.SIO1_BAUD) || TIMERS.some((timer) => isAmong(address, timer));
}

function gpuTrouble(core: Core): string | undefined {
  const { gpuPacket } = core.underWay();
  if (!gpuPacket) return undefined;
  const words = plural(gpuPacket.words, 'word');
  return {
    upload: `an upload still lacks ${words}, and the GPU is not ready for a command (bit 26) until it has them`,
    download: `a download still has ${words} that nothing has read`,
    command: `a command still lacks ${words}`,
    polyline: 'a polyline still lacks its end marker, 0x55555555',
  }[gpuPacket.kind];
}

function dmaTrouble(core: Core, channel: DmaChannel): string | undefined {
  if (!peekField(core, CHANNELS[channel], 'start')) return undefined;
  if (!(peekRegister(core, PS1.DPCR) & (8 << (4 * channel)))) return `DPCR does not enable DMA channel ${channel}`;
  if (channel === DmaChannel.Gpu) {
    if (peekField(core, PS1.GPUSTAT, 'dmaDirection') === 0) return "the GPU's DMA direction, GP1(04h), is off";
    const { gpuPacket } = core.underWay();
    if (gpuPacket?.kind === 'command' || gpuPacket?.kind === 'polyline')
      return 'a DMA block or list packet ended inside a polygon or line, and the GPU never asks for the rest';
    if (peekField(core, CHANNELS[channel], 'syncMode') === LINKED_LIST)
      return "the GPU's DMA list leads back into itself";
  }
  return `the ${DEVICES[channel]} does not ask DMA channel ${channel} for its next block`;
}

function obstacle(core: Core, address: number): string | undefined {
  if (isAmong(address, PS1.GPUSTAT)) {
    const idle = 'the GPU has nothing left to do, so no flag will change';
    return dmaTrouble(core, DmaChannel.Gpu) ?? gpuTrouble(core) ?? idle;
  }
  if (isAmong(address, PS1.D0_MADR, PS1.D6_CHCR)) return dmaTrouble(core, (address - PS1.D0_MADR.address) >> 4);
  if (isAmong(address, PS1.DICR) || isAmong(address, PS1.I_STAT)) {
    const stalled = CHANNELS.map((_, channel) => dmaTrouble(core, channel)).find(Boolean);
    const orTaken = interrupts(core).blockedBy ? '' : ', or a handler acknowledges it first';
    return stalled ?? (mayChange(core, address) ? undefined : `no device is set to raise that interrupt${orTaken}`);
  }
  if (isAmong(address, PS1.SIO0_DATA, PS1.SIO0_BAUD)) {
    const isHeldBack = !peekField(core, PS1.SIO0_STAT, 'txReady') && !peekField(core, PS1.SIO0_CTRL, 'txEnable');
    return isHeldBack ? 'SIO0_CTRL does not enable sending' : 'no pad or memory card has anything more to send';
  }
  return isAmong(address, PS1.SIO1_DATA, PS1.SIO1_BAUD) ? 'nothing is plugged into the serial port' : undefined;
}

export const PS1_WAITS: Waits = {
  effectsAt: mipsEffects,
  canonical(address) {
    const physical = address % SEGMENT_SIZE;
    return physical < RAM_WINDOW ? RAM + (physical % RAM_SIZE) : physical;
  },
  isRegister: (address) => address >= IO.start && address < IO.end,
  ram: [{ start: RAM, size: RAM_SIZE }, SCRATCHPAD],
  sceneRam: [],
  mayChange,
  showsTimers: (address) => isAmong(address, PS1.I_STAT) || isAmong(address, PS1.TIMER0_VALUE, PS1.TIMER2_TARGET),
  obstacle,
  modeButtons: (1 << PS1_BUTTONS.L3) | (1 << PS1_BUTTONS.R3),
  cheapFrames: 60,
  interruptNames: PS1.I_STAT.fields,
  cableInterrupts: 1 << Irq.Sio1,
  interrupts,
  pending: (core) => peekRegister(core, PS1.I_MASK) & peekRegister(core, PS1.I_STAT),
  howToAcknowledge: 'A handler must clear its bit in I_STAT, or I_MASK must leave it out.',
  troubles: (core) =>
    [gpuTrouble(core), ...CHANNELS.map((_, channel) => dmaTrouble(core, channel))].filter((text) => text !== undefined),
};
