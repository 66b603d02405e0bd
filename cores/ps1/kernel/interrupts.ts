/** The handlers that turn interrupts into events, and the calls for the root counters. */
import { Irq } from '../board';
import { Handler, installHandler } from './chains';
import type { Context } from './context';
import { deliverEvent, EventClass, Spec } from './events';
import { returnFromException } from './exceptions';
import { acknowledge, isPending, mask, pendingInterrupts, unmask } from './interrupt-control';
import type { Routine, Service } from './routine';
import { exchange } from './variables';

/** Vertical blank counts as a fourth root counter. */
const COUNTER_IRQS = [Irq.Timer0, Irq.Timer1, Irq.Timer2, Irq.VBlank];
export const VBLANK_COUNTER = 3;

/** Each interrupt's event class. Timer 2 shares timer 1's, as on a console. */
const DEFAULT_CLASSES = [1, 2, 3, 4, 5, 6, 6, 8, 11, 9, 10].map((low) => 0xf0000000 | low);

const enum Timer {
  Value = 0x1f801100,
  Mode = 0x1f801104,
  Target = 0x1f801108,
  Stride = 0x10,
}

/** The argument of `init_timer`, and what it becomes. */
const enum TimerFlag {
  SystemClock = 0x1,
  Gated = 0x10,
  Interrupt = 0x1000,
}

const enum TimerMode {
  Synchronised = 0x1,
  IrqAtTarget = 0x10,
  ResetAtTargetAndRepeat = 0x48,
  OtherClock = 0x100,
}

const COUNTER_HANDLERS = COUNTER_IRQS.map((irq, counter): Routine => (k) => {
  if (!isPending(k, irq)) return k.give(0);
  k.then(finishCounter, counter);
  return deliverEvent(k, EventClass.Counter + counter, Spec.Interrupted);
});

function finishCounter(k: Context, _: number, counter: number): void {
  if (!k.variables.counterAcknowledges[counter & 3]) return;
  acknowledge(k, COUNTER_IRQS[counter & 3]);
  returnFromException(k);
}

export function installCounterHandlers(k: Context, priority: number): void {
  k.variables.counterAcknowledges.fill(1);
  COUNTER_HANDLERS.forEach((handler, counter) => installHandler(k, priority, Handler.Counter + counter, handler));
}

const defaultHandler = (k: Context): undefined => deliverPending(k, 0);

function deliverPending(k: Context, from: number): undefined {
  const pending = pendingInterrupts(k);
  let irq = Math.max(from, 0);
  while (irq < DEFAULT_CLASSES.length && !(pending & (1 << irq))) irq++;
  if (irq >= DEFAULT_CLASSES.length) return k.give(0);
  k.then(finishDefault, irq);
  return deliverEvent(k, DEFAULT_CLASSES[irq], Spec.Trap);
}

function finishDefault(k: Context, _: number, irq: number): undefined {
  if (k.variables.defaultAcknowledges & (1 << irq)) acknowledge(k, irq);
  return deliverPending(k, (irq + 1) | 0);
}

export function installDefaultHandler(k: Context, priority: number): void {
  k.variables.defaultAcknowledges = 0;
  installHandler(k, priority, Handler.Default, defaultHandler);
}

/** Programs pass a counter's number or its event class. */
const counterOf = (argument: number): number => argument & 0xffff;
const irqBit = (argument: number): number =>
  counterOf(argument) <= VBLANK_COUNTER ? 1 << COUNTER_IRQS[counterOf(argument)] : 0;
const isTimer = (argument: number): boolean => counterOf(argument) < VBLANK_COUNTER;

function setTimer(k: Context, counter: number, register: Timer, value: number): number {
  if (isTimer(counter)) k.memory.write(register + counterOf(counter) * Timer.Stride, 16, value);
  return Number(isTimer(counter));
}

function initTimer(k: Context, counter: number, target: number, flags: number): number {
  const mode =
    TimerMode.ResetAtTargetAndRepeat |
    (flags & TimerFlag.Gated ? TimerMode.Synchronised : 0) |
    (flags & TimerFlag.SystemClock ? 0 : TimerMode.OtherClock) |
    (flags & TimerFlag.Interrupt ? TimerMode.IrqAtTarget : 0);
  setTimer(k, counter, Timer.Mode, 0);
  setTimer(k, counter, Timer.Target, target);
  return setTimer(k, counter, Timer.Mode, mode);
}

export const INTERRUPTS: Service = {
  routines: {
    ...Object.fromEntries(COUNTER_HANDLERS.map((handler, counter) => [`counterHandler${counter}`, handler])),
    defaultHandler,
    InitDefInt: installDefaultHandler,
    EnqueueTimerAndVblankIrqs(k, priority) {
      mask(k, irqBit(0) | irqBit(1) | irqBit(2) | irqBit(VBLANK_COUNTER));
      installCounterHandlers(k, priority);
    },
    SetIrqAutoAck({ variables }, irq, flag) {
      variables.defaultAcknowledges = (variables.defaultAcknowledges & ~(1 << irq)) | (Number(flag !== 0) << irq);
    },
    ChangeClearRCnt: (k, counter, flag) => exchange(k.variables.counterAcknowledges, counter & 3, flag),
    init_timer: initTimer,
    get_timer: (k, counter) =>
      isTimer(counter) ? k.memory.read(Timer.Value + counterOf(counter) * Timer.Stride, 16) : 0,
    restart_timer: (k, counter) => setTimer(k, counter, Timer.Value, 0),
    enable_timer_irq(k, counter) {
      unmask(k, irqBit(counter));
      return Number(isTimer(counter));
    },
    disable_timer_irq(k, counter) {
      mask(k, irqBit(counter));
      return 1;
    },
  },
  steps: [finishCounter, finishDefault],
  frequent: [...COUNTER_HANDLERS, defaultHandler, finishCounter, finishDefault],
};
