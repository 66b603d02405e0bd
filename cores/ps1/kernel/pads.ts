/** The kernel's driver for the controller ports, which runs on each vertical blank. It talks to the pads directly. */
import { Irq } from '../board';
import { PAD_ADDRESS, PadCommand, PadId } from '../sio/pad';
import type { Peripheral } from '../sio/peripheral';
import { advanceCards } from './cards';
import { dequeue, elementOf, Handler, installHandler } from './chains';
import type { Context } from './context';
import { acknowledge, exitCriticalSection, isPending, unmask } from './interrupt-control';
import { VBLANK_COUNTER } from './interrupts';
import { Low } from './layout';
import { bzero } from './libc/memory';
import type { Service } from './routine';

const PRIORITY = 2;
const BUFFER_SIZE = 0x22;
const STATUS_OK = 0;
/** Eight bits at 250 kHz, and the wait for /ACK. */
const BYTE_CYCLES = 1500;
const PAD_INIT_TYPES = [0x20000000, 0x20000001];
const NO_BUTTONS = 0xffff;

/** The status, the ID and the data. */
function poll(k: Context, pad: Peripheral): Uint8Array {
  const sent = [PAD_ADDRESS, PadCommand.Read];
  const replies: number[] = [];
  for (let position = 1; pad.acknowledgeDelay(position - 1) !== 0; position++) {
    replies.push(pad.exchange(position, sent[position] ?? 0));
  }
  k.charge((replies.length + 1) * BYTE_CYCLES);
  const [id, , ...data] = replies;
  return Uint8Array.of(STATUS_OK, id, ...data);
}

function onVerticalBlank(k: Context): number | undefined {
  const { variables, memory } = k;
  if (!isPending(k, Irq.VBlank)) return 0;
  if (variables.padsEnabled) {
    variables.padBuffers.forEach((buffer, port) => {
      if (buffer !== 0) memory.setBytes(buffer, poll(k, k.sio0.pads[port]));
    });
    if (variables.buttonsAddress !== 0) readButtons(k);
  }
  if (variables.padAcknowledges) acknowledge(k, Irq.VBlank);
  return advanceCards(k);
}

function initPads(k: Context, buffer1: number, size1: number, buffer2: number, size2: number): number {
  const { variables } = k;
  bzero(k, buffer1, size1);
  bzero(k, buffer2, size2);
  variables.padBuffers.splice(0, 2, buffer1, buffer2);
  variables.buttonsAddress = 0;
  variables.padsEnabled = true;
  return 1;
}

function start(k: Context): number {
  installHandler(k, PRIORITY, Handler.PadsAndCards, onVerticalBlank);
  acknowledge(k, Irq.VBlank);
  unmask(k, 1 << Irq.VBlank);
  k.variables.padAcknowledges = 1;
  k.variables.counterAcknowledges[VBLANK_COUNTER] = 0;
  exitCriticalSection(k);
  return 1;
}

function stop(k: Context): number {
  k.variables.counterAcknowledges[VBLANK_COUNTER] = 1;
  dequeue(k, PRIORITY, elementOf(Handler.PadsAndCards));
  exitCriticalSection(k);
  return 1;
}

function initSimplePads(k: Context, type: number, buttonsAddress: number): number {
  if (!PAD_INIT_TYPES.includes(type)) return 0;
  initPads(k, Low.PadBuffers, BUFFER_SIZE, Low.PadBuffers + BUFFER_SIZE, BUFFER_SIZE);
  k.variables.buttonsAddress = buttonsAddress;
  start(k);
  return 2;
}

/** Both pads in one word, each with its bytes swapped. A pad in analog mode counts as absent. */
function readButtons({ memory, variables }: Context): number {
  const [first, second] = [0, BUFFER_SIZE].map((offset) => {
    const [status, id, low, high] = memory.bytes(Low.PadBuffers + offset, 4);
    return status === STATUS_OK && id === PadId.Digital ? (low << 8) | high : NO_BUTTONS;
  });
  const buttons = first | (second << 16);
  if (variables.buttonsAddress !== 0) memory.setWord(variables.buttonsAddress, buttons);
  return buttons;
}

export const PADS: Service = {
  routines: {
    onVerticalBlank,
    InitPAD2: initPads,
    StartPAD2: start,
    StopPAD2: stop,
    PAD_init2: initSimplePads,
    PAD_dr: readButtons,
    ChangeClearPAD({ variables }, flag) {
      const old = variables.padAcknowledges;
      variables.padAcknowledges = flag;
      return old;
    },
    enablePads: (k) => void (k.variables.padsEnabled = true),
    disablePads: (k) => void (k.variables.padsEnabled = false),
    SetPadOutput: (k) =>
      k.unsupported("Sending data to a pad through the kernel's hidden SetPadOutput is not emulated"),
    StartCARD2(k) {
      k.variables.cardsStarted = true;
      return start(k);
    },
    StopCARD2(k) {
      k.variables.cardsStarted = false;
      return stop(k);
    },
  },
};
