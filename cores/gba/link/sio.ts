/** The link port's registers, and what passes between a port and its cable. */

export const enum Mode {
  Normal8,
  Normal32,
  Multiplayer,
  Uart,
  GeneralPurpose,
  JoyBus,
}

export const enum Siocnt {
  InternalClock = 1 << 0,
  Fast = 1 << 1,
  /** Multiplayer and UART. */
  Baud = 3,
  Si = 1 << 2,
  /** Normal mode: the level of SO between transfers. */
  So = 1 << 3,
  /** Multiplayer. */
  Sd = 1 << 3,
  IdShift = 4,
  Error = 1 << 6,
  Start = 1 << 7,
  ModeShift = 12,
  Irq = 1 << 14,
  Writable = 0x7f8f,
}

/** The bits of SIOCNT that have other meanings in UART mode. */
export const enum Uart {
  Cts = 1 << 2,
  OddParity = 1 << 3,
  SendFull = 1 << 4,
  ReceiveEmpty = 1 << 5,
  EightBits = 1 << 7,
  Fifo = 1 << 8,
  Parity = 1 << 9,
  Send = 1 << 10,
  Receive = 1 << 11,
}

export const enum Rcnt {
  Sc = 1 << 0,
  Sd = 1 << 1,
  Si = 1 << 2,
  So = 1 << 3,
  Pins = 0xf,
  DirectionShift = 4,
  SiIrq = 1 << 8,
  JoyBus = 1 << 14,
  NotSio = 1 << 15,
  Writable = 0xc1ff,
}

/** What a port posts. */
export const enum Output {
  Siocnt,
  Rcnt,
  Data8,
  Data32,
  /** SIOCNT, with a start bit that has just gone up. */
  Start,
  SendByte,
  ReadByte,
  EmptyFifos,
}

/** These do nothing until a transfer starts. */
export const isData = (output: Output): boolean => output === Output.Data8 || output === Output.Data32;

/** What a port takes. */
export const enum Signal {
  /** The levels that the others leave on the pins, as in RCNT, and `Peers`. */
  Lines,
  /** Multiplayer: a transfer begins; SIOMULTI0 and 1; SIOMULTI2 and 3; it ends, with SIOCNT's ID and error flag. */
  Begin,
  FirstPair,
  SecondPair,
  End,
  /** Normal mode: a transfer ends with this in the shift register. */
  Shifted,
  /** UART: a byte, perhaps with `BAD_BYTE`. */
  Received,
  Sent,
  /** The BIOS is to wait for a multiboot image, and not start the program. */
  AwaitImage,
}

export const enum Peers {
  AllMultiplayer = 1 << 4,
  ParentIsNormal32 = 1 << 5,
}

/**
 * What a program does is seen at the other ports this much later: one bit at 256 kHz, and less than the shortest
 * transfer, so that each still takes its true time. It is what lets one console run while the others stand still.
 */
export const LATENCY = 64;

/** Its parity or its stop bit was wrong. */
export const BAD_BYTE = 1 << 8;
export const FIFO_BYTES = 4;
/** A start bit, 16 of data and a stop bit. */
export const MULTIPLAYER_BITS = 18;

const CYCLES_PER_SECOND = 1 << 24;
const BAUD_RATES = [9600, 38400, 57600, 115200] as const;
const FAST_BIT_CYCLES = 8;
const SLOW_BIT_CYCLES = 64;
/** Fitted to alyosha's `serial_time` tests. */
const START_CYCLES = 6;

export function modeOf(siocnt: number, rcnt: number): Mode {
  if (rcnt & Rcnt.NotSio) return rcnt & Rcnt.JoyBus ? Mode.JoyBus : Mode.GeneralPurpose;
  return (siocnt >> Siocnt.ModeShift) & 3;
}

export const normalBits = (mode: Mode): number => (mode === Mode.Normal8 ? 8 : 32);

export const normalCycles = (mode: Mode, siocnt: number): number =>
  START_CYCLES + normalBits(mode) * (siocnt & Siocnt.Fast ? FAST_BIT_CYCLES : SLOW_BIT_CYCLES);

/** How long so many bits take in multiplayer or UART mode. */
export const baudCycles = (siocnt: number, bits: number): number =>
  Math.floor((bits * CYCLES_PER_SECOND) / BAUD_RATES[siocnt & Siocnt.Baud]);

/** In general-purpose mode: the pins as RCNT drives them, with the inputs pulled high. */
export const drivenPins = (rcnt: number): number => (rcnt | ~(rcnt >> Rcnt.DirectionShift)) & Rcnt.Pins;

export const receiveCapacity = (siocnt: number): number => (siocnt & Uart.Fifo ? FIFO_BYTES : 1);
