/**
 * The kernel's handlers for the drive and its DMA channel. Our own reads raise no interrupt, but programs that send
 * commands themselves count on these to acknowledge theirs.
 */
import { Irq } from '../board';
import { Interrupt } from '../cdrom/mailbox';
import { dequeue, elementOf, Handler, installHandler } from './chains';
import type { Context } from './context';
import { closeEvent, deliverEvent, enableEvent, EventClass, EventMode, openEvent, Spec } from './events';
import { thenReturnFromException } from './exceptions';
import { acknowledge, exitCriticalSection, isPending, unmask } from './interrupt-control';
import type { Service } from './routine';
import { exchange } from './variables';

const PRIORITY = 0;
const OWN_EVENTS = [Spec.Acknowledged, Spec.Completed, Spec.DataReady, Spec.DataEnd, Spec.Error];

const CD_BANK = 0x1f801800;
const CD_INTERRUPTS = 0x1f801803;
const INTERRUPT_BANK = 1;
const INTERRUPT_TYPE = 7;
const DICR = 0x1f8010f4;

function finish(k: Context, irq: Irq.Cdrom | Irq.Dma, spec?: Spec): undefined {
  if (k.variables.cdAcknowledges[irq - Irq.Cdrom]) {
    acknowledge(k, irq);
    k.then(thenReturnFromException);
  }
  if (spec) deliverEvent(k, EventClass.Cdrom, spec);
}

function onDriveInterrupt(k: Context): undefined {
  const { memory } = k;
  if (!isPending(k, Irq.Cdrom)) return k.give(0);
  const bank = memory.byte(CD_BANK) & 3;
  memory.write(CD_BANK, 8, INTERRUPT_BANK);
  const interrupt: Interrupt = memory.byte(CD_INTERRUPTS) & INTERRUPT_TYPE;
  memory.write(CD_INTERRUPTS, 8, INTERRUPT_TYPE);
  memory.write(CD_BANK, 8, bank);
  if (interrupt === Interrupt.DataEnd) return finish(k, Irq.Cdrom, Spec.DataEnd);
  return interrupt === Interrupt.Error ? finish(k, Irq.Cdrom, Spec.Error) : finish(k, Irq.Cdrom);
}

function onDmaInterrupt(k: Context): undefined {
  if (!isPending(k, Irq.Dma)) return k.give(0);
  k.memory.setWord(DICR, k.memory.word(DICR));
  return finish(k, Irq.Dma, Spec.Acknowledged);
}

function enqueueHandlers(k: Context): void {
  installHandler(k, PRIORITY, Handler.Drive, onDriveInterrupt);
  installHandler(k, PRIORITY, Handler.DriveDma, onDmaInterrupt);
}

function dequeueHandlers(k: Context): void {
  for (const handler of [Handler.Drive, Handler.DriveDma]) dequeue(k, PRIORITY, elementOf(handler));
}

/** The kernel's own events take five of the program's slots. */
export function installCdHandlers(k: Context): void {
  enqueueHandlers(k);
  k.variables.cdAcknowledges.fill(1);
  k.variables.cdEvents = OWN_EVENTS.map((spec) => openEvent(k, EventClass.Cdrom, spec, EventMode.Mark, 0));
  for (const event of k.variables.cdEvents) if (event !== -1) enableEvent(k, event);
}

function removeCdHandlers(k: Context): void {
  dequeueHandlers(k);
  for (const event of k.variables.cdEvents.splice(0)) if (event !== -1) closeEvent(k, event);
}

export const CD_INTERRUPT_HANDLERS: Service = {
  routines: {
    CdromIoIrqFunc1: onDriveInterrupt,
    CdromDmaIrqFunc1: onDmaInterrupt,
    EnqueueCdIntr: enqueueHandlers,
    DequeueCdIntr: dequeueHandlers,
    SetCdromIrqAutoAbort: (k, type, flag) => exchange(k.variables.cdAcknowledges, type & 1, flag),
    _96_init(k) {
      removeCdHandlers(k);
      installCdHandlers(k);
      for (const irq of [Irq.Cdrom, Irq.Dma]) acknowledge(k, irq);
      unmask(k, (1 << Irq.Cdrom) | (1 << Irq.Dma));
      exitCriticalSection(k);
    },
    _96_remove: removeCdHandlers,
  },
  frequent: [onDriveInterrupt, onDmaInterrupt],
};
