import { Psr, Reg } from '../../../cores/arm7/psr';
import type { Core } from '../../../cores/core';
import { Call } from '../../../cores/gba/bios/calls';
import { Irq, Video } from '../../../cores/gba/board';
import { Region, Size } from '../../../cores/gba/bus/memory';
import { GBA_REGISTERS as GBA } from '../../../cores/gba/registers';
import { isAmong, peekField, peekRegister } from '../registers';
import { type InterruptState, namesOf, type Waits } from '../waits';
import { showsButanoError } from './butano';
import { CPSR } from './cpu';
import { armEffects } from './effects';

const EWRAM = Region.Ewram << 24;
const IWRAM = Region.Iwram << 24;
const HANDLER_ADDRESS = 0x03007ffc;
const LAST_LINE = Video.Lines - 1;
const DISPLAY_INTERRUPTS = (1 << Irq.VBlank) | (1 << Irq.HBlank) | (1 << Irq.VCount);
const TIMERS = [GBA.TM0CNT_H, GBA.TM1CNT_H, GBA.TM2CNT_H, GBA.TM3CNT_H];
const DMA_CHANNELS = [GBA.DMA0CNT_H, GBA.DMA1CNT_H, GBA.DMA2CNT_H, GBA.DMA3CNT_H];
const NAMES = GBA.IF.fields;

/** The calls that sleep. */
const CALLS: Readonly<Record<number, string | undefined>> = {
  2: 'Halt',
  3: 'Stop',
  [Call.IntrWait]: 'IntrWait',
  [Call.VBlankIntrWait]: 'VBlankIntrWait',
};

/** Which of these registers is in the same word as `address`, or -1. */
const indexAt = (registers: readonly { address: number }[], address: number): number =>
  registers.findIndex((register) => register.address >> 2 === address >> 2);

/** The first has nothing to count up from, so it ignores that bit. */
const isCascaded = (core: Core, timer: number): boolean => timer > 0 && peekField(core, TIMERS[timer], 'cascade') === 1;

const counts = (core: Core, timer: number): boolean =>
  peekField(core, TIMERS[timer], 'enable') === 1 && (!isCascaded(core, timer) || counts(core, timer - 1));

/** A cascade can take longer to overflow than any look ahead. */
const interruptsLate = (core: Core, timer: number): boolean =>
  isCascaded(core, timer) && counts(core, timer) && peekField(core, TIMERS[timer], 'irq') === 1;

function interrupts(core: Core): InterruptState {
  const enabled = peekRegister(core, GBA.IE);
  const obstacles: [boolean, string][] = [
    [enabled === 0, 'IE enables none'],
    [(peekRegister(core, GBA.IME) & 1) === 0, 'IME is 0'],
    [(core.cpu.get(CPSR) & Psr.IrqDisable) !== 0, 'the CPU has them off'],
    [(enabled & core.underWay().comingInterrupts) === 0, notRaised(enabled)],
  ];
  return {
    enabled,
    blockedBy: obstacles.find(([holds]) => holds)?.[1],
    isWanted: enabled !== 0 || core.peek(HANDLER_ADDRESS, 32) !== 0,
  };
}

const NO_ANSWER = 'nothing answers on the link cable';

const notRaised = (sources: number): string =>
  `${sources & DISPLAY_INTERRUPTS ? 'DISPSTAT does not ask for' : 'no device is set to raise'} ${namesOf(NAMES, sources)}`;

function mayChange(core: Core, address: number): boolean {
  const timer = indexAt(TIMERS, address);
  if (timer >= 0) return counts(core, timer);
  if (isAmong(address, GBA.IE, GBA.IF)) {
    const fromOutside = core.underWay().comingInterrupts & ((1 << Irq.Keypad) | (1 << Irq.Serial));
    return fromOutside !== 0 || TIMERS.some((_, timer) => interruptsLate(core, timer));
  }
  if (core.link?.isDead && !isAmong(address, GBA.KEYINPUT) && isAmong(address, GBA.SIOMULTI0, GBA.RCNT)) return false;
  // From the link port to the buttons, and the sound's status.
  return (address >= GBA.SIOMULTI0.address && address < GBA.IE.address) || isAmong(address, GBA.SOUNDCNT_X);
}

function obstacle(core: Core, address: number): string | undefined {
  const isInterrupted = interrupts(core).blockedBy === undefined;
  const orMissed = isInterrupted ? ', and an interrupt handler can hide a line by running while it passes' : '';
  if (isAmong(address, GBA.VCOUNT)) return `that scanline never comes; VCOUNT goes from 0 to ${LAST_LINE}${orMissed}`;
  if (isAmong(address, GBA.DISPSTAT)) {
    const line = peekField(core, GBA.DISPSTAT, 'vcountLine');
    if (line > LAST_LINE) return `it is set to match scanline ${line}, and the last is ${LAST_LINE}`;
    return isInterrupted ? 'an interrupt handler can hide a flag by running for as long as it is set' : undefined;
  }
  if (isAmong(address, GBA.IF) && !mayChange(core, address)) {
    const orTaken = isInterrupted ? ', or a handler acknowledges it first' : '';
    return `the interrupt is not switched on at its source, such as DISPSTAT${orTaken}`;
  }
  const channel = indexAt(DMA_CHANNELS, address);
  if (channel >= 0 && peekField(core, DMA_CHANNELS[channel], 'enable')) {
    const repeats = peekField(core, DMA_CHANNELS[channel], 'repeat');
    return `DMA ${channel} ${repeats ? 'is set to repeat, so it never ends' : 'waits for a start that never comes'}`;
  }
  const timer = indexAt(TIMERS, address);
  if (timer >= 0 && !counts(core, timer)) return `timer ${timer} is not counting`;
  // A rehearsal has no other console in it, so it cannot tell whether one would answer.
  const isAlone = !core.underWay().usesCable;
  return isAlone && isAmong(address, GBA.SIOMULTI0, GBA.SIODATA8) ? NO_ANSWER : undefined;
}

function sleep(core: Core, came: number): ReturnType<NonNullable<Waits['sleep']>> {
  const caller = core.cpu.callerRegisters();
  if (!caller) return undefined;
  const call = core.peek(caller[Reg.Pc] + (caller[CPSR] & Psr.Thumb ? 0 : 2), 8);
  const name = CALLS[call];
  if (!name) return undefined;
  const { enabled } = interrupts(core);
  if (call < Call.IntrWait) return { name, wanted: enabled, obstacle: undefined };

  const wanted = call === Call.VBlankIntrWait ? 1 << Irq.VBlank : caller[1] & 0xffff;
  const coming = wanted & enabled & core.underWay().comingInterrupts;
  const obstacles: [boolean, string][] = [
    [wanted === 0, 'it was asked to wait for no interrupt at all'],
    [(wanted & enabled) === 0, `IE does not enable ${namesOf(NAMES, wanted)}`],
    [coming === 0 && wanted === 1 << Irq.Serial && core.link?.isDead === true, NO_ANSWER],
    [coming === 0, notRaised(wanted)],
    [(coming & ~came) === 0, "the interrupt handler does not set the BIOS's flag at 0x03007FF8, as it must besides IF"],
  ];
  return { name, wanted, obstacle: obstacles.find(([holds]) => holds)?.[1] };
}

export const GBA_WAITS: Waits = {
  effectsAt: armEffects,
  canonical(address) {
    const region: Region = address >>> 24;
    if (region === Region.Ewram) return EWRAM + (address % Size.Ewram);
    return region === Region.Iwram ? IWRAM + (address % Size.Iwram) : address;
  },
  isRegister: (address) => address >>> 24 === Region.Io,
  ram: [
    { start: EWRAM, size: Size.Ewram },
    { start: IWRAM, size: Size.Iwram },
  ],
  sceneRam: [
    { start: Region.Palette << 24, size: Size.Palette },
    { start: Region.Oam << 24, size: Size.Oam },
  ],
  mayChange,
  showsTimers: (address) => isAmong(address, GBA.IE, GBA.IF),
  obstacle,
  buttonsAddress: GBA.KEYINPUT.address,
  cheapFrames: 240,
  interruptNames: NAMES,
  cableInterrupts: 1 << Irq.Serial,
  interrupts,
  pending: (core) => peekRegister(core, GBA.IE) & peekRegister(core, GBA.IF),
  howToAcknowledge: 'The handler must write its bit to IF.',
  sleep,
  showsButanoError,
};
