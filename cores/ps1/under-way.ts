import type { PolledEvent, UnderWay } from '../core';
import { type Field, fieldMask } from '../registers';
import { Irq } from './board';
import { describeException } from './kernel/crashes';
import { polledEvent } from './kernel/events';
import { BadAddress } from './kernel/guest-memory';
import type { Mainboard } from './mainboard';
import { PS1_REGISTERS as PS1 } from './registers';

const TIMER_MODES = [PS1.TIMER0_MODE, PS1.TIMER1_MODE, PS1.TIMER2_MODE];

export function underWay(board: Mainboard): UnderWay {
  const { handling } = board.r3000.cop0;
  const { cause, epc, badVaddr, faults, inFault } = handling;
  const registers = Array.from(handling.registers, (value) => value >>> 0);
  const fault = { cause, epc, badVaddr, register: (number: number) => registers[number] };
  return {
    comingInterrupts: comingInterrupts(board),
    gpuPacket: board.gpu.unfinished,
    event: eventOf(board),
    usesCard: board.hasKernel && board.kernel.context.variables.cardSlots.some(({ framesLeft }) => framesLeft > 0),
    usesDrive: board.usedDrive,
    lacksDisc: board.usedDrive && !board.cdrom.drive.hasDisc,
    exception:
      handling.depth > 0
        ? { ...describeException(board.kernel.context.memory, fault), registers, number: faults, isHeld: inFault }
        : undefined,
  };
}

function eventOf(board: Mainboard): PolledEvent | undefined {
  try {
    return board.hasKernel ? polledEvent(board.kernel.context) : undefined;
  } catch (error) {
    if (error instanceof BadAddress) return undefined;
    throw error;
  }
}

/** The GPU, DMA and the pads' port answer the program at once, or not at all. */
function comingInterrupts(board: Mainboard): number {
  const hasAny = ({ address }: { address: number }, ...fields: Field[]): boolean =>
    fields.some((field) => board.peek(address, 16) & fieldMask(field));
  const { txIrq, rxIrq, dsrIrq } = PS1.SIO1_CTRL.fields;
  const sources: [Irq, boolean][] = [
    [Irq.VBlank, true],
    [Irq.Cdrom, board.usedDrive],
    [Irq.Sio1, hasAny(PS1.SIO1_CTRL, txIrq, rxIrq, dsrIrq)],
    [Irq.Spu, hasAny(PS1.SPUCNT, PS1.SPUCNT.fields.irqEnable)],
    ...TIMER_MODES.map((mode, timer): [Irq, boolean] => [
      Irq.Timer0 + timer,
      hasAny(mode, mode.fields.irqAtTarget, mode.fields.irqAtOverflow),
    ]),
  ];
  return sources.reduce((bits, [irq, comes]) => (comes ? bits | (1 << irq) : bits), 0);
}
