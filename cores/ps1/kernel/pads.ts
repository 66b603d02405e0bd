/** The kernel's driver for the controller ports, which runs on each vertical blank. It talks to the pads directly. */
import { scratch } from '../../aot/scratch';
import { Irq } from '../board';
import { type Pad, PadCommand, PadId } from '../sio/pad';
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
/** After the status and the ID come two bytes of buttons, and four of sticks. */
const BUTTONS_OFFSET = 2;
const INPUT_SIZE = 6;
const STATUS_OK = 0;
const STATUS_TIMEOUT = 0xff;
/** Eight bits at 250 kHz, and the wait for /ACK. */
const BYTE_CYCLES = 1500;
const PAD_INIT_TYPES = [0x20000000, 0x20000001];
const NO_BUTTONS = 0xffff;

/** The status, the ID and the data. */
const reply = scratch(new Uint8Array(BUFFER_SIZE));

function poll(k: Context, pad: Pad, buffer: number): void {
  if (!pad.isPresent) {
    // The rest of the buffer stays as it was, buttons and all.
    pad.wasPolled = true;
    k.charge(2 * BYTE_CYCLES);
    k.memory.require(buffer, 1);
    k.memory.write(buffer, 8, STATUS_TIMEOUT);
    return;
  }
  let length = 0;
  for (; pad.acknowledgeDelay(length) !== 0; length++)
    reply[length] = pad.exchange(length + 1, length === 0 ? PadCommand.Read : 0);
  k.charge((length + 1) * BYTE_CYCLES);
  // The second byte of the ID is always the same, and is not kept.
  reply[1] = reply[0];
  reply[0] = STATUS_OK;
  k.memory.require(buffer, length);
  for (let i = 0; i < length; i++) k.memory.write(buffer + i, 8, reply[i]);
}

function onVerticalBlank(k: Context): undefined {
  const { variables } = k;
  if (!isPending(k, Irq.VBlank)) return k.give(0);
  if (variables.padsEnabled) {
    for (let port = 0; port < variables.padBuffers.length; port++) {
      if (variables.padBuffers[port] !== 0) poll(k, k.sio0.pads[port], variables.padBuffers[port]);
    }
    if (variables.buttonsAddress !== 0) readButtons(k);
  }
  if (variables.padAcknowledges) acknowledge(k, Irq.VBlank);
  return advanceCards(k);
}

function initPads(k: Context, buffer1: number, size1: number, buffer2: number, size2: number): number {
  const { variables } = k;
  bzero(k, buffer1, size1);
  bzero(k, buffer2, size2);
  variables.padBuffers.set([buffer1, buffer2]);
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

/** With its bytes swapped. A pad in analog mode counts as absent. */
function buttonsIn({ memory }: Context, buffer: number): number {
  const isDigital = memory.byte(buffer) === STATUS_OK && memory.byte(buffer + 1) === PadId.Digital;
  return isDigital ? (memory.byte(buffer + 2) << 8) | memory.byte(buffer + 3) : NO_BUTTONS;
}

/** Both pads in one word. */
function readButtons(k: Context): number {
  const { memory, variables } = k;
  const buttons = buttonsIn(k, Low.PadBuffers) | (buttonsIn(k, Low.PadBuffers + BUFFER_SIZE) << 16);
  if (variables.buttonsAddress !== 0) memory.setWord(variables.buttonsAddress, buttons);
  return buttons;
}

/** The program's own call is a look at the buttons, also if it takes the result and leaves the word in memory unread. */
function readButtonsForProgram(k: Context): number {
  const buttons = readButtons(k);
  return k.variables.buttonsAddress === 0 ? buttons : k.memory.read(k.variables.buttonsAddress, 32) | 0;
}

/** As `Core.buttonBuffers`. */
export function buttonBuffersOf({ variables }: Context): { address: number; size: number }[] {
  if (variables.buttonsAddress !== 0) return [{ address: variables.buttonsAddress, size: 4 }];
  return [...variables.padBuffers]
    .filter(Boolean)
    .map((buffer) => ({ address: buffer + BUTTONS_OFFSET, size: INPUT_SIZE }));
}

export const PADS: Service = {
  routines: {
    onVerticalBlank,
    InitPAD2: initPads,
    StartPAD2: start,
    StopPAD2: stop,
    PAD_init2: initSimplePads,
    PAD_dr: readButtonsForProgram,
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
  frequent: [onVerticalBlank, readButtonsForProgram],
};
