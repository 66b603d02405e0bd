/** What comes of a transfer in each mode. All of it is settled by the ports' state when it starts. */
import { BAD_BYTE, baudCycles, Mode, MULTIPLAYER_BITS, normalBits } from '../../../../cores/gba/link/sio';
import { Rcnt, Siocnt, Uart } from '../../../../cores/gba/link/sio';
import type { Port } from './port';

export const MAX_PLAYERS = 4;
const NO_DATA = 0xffff;
/** How long the parent waits for a child that is not there. GBATEK has no figure; this is some three bits at the top rate. */
const TIMEOUT_CYCLES = 512;

/**
 * The seat whose SO is wired to this one's SI. Two consoles have a crossed cable. More are a chain, in which the
 * parent's SI is grounded: -1.
 */
export const upstreamOf = (seat: number, players: number): number => (players === 2 ? 1 - seat : seat - 1);

export interface MultiplayerResult {
  /** SIOMULTI0 to 3. */
  readonly words: readonly number[];
  /** The ID and the error flag, as in SIOCNT. */
  readonly outcome: number;
}

/** The turn passes down the chain as far as the first console that is in another mode. */
export function multiplayer(ports: readonly Port[]): { cycles: number; results: MultiplayerResult[] } {
  const gap = ports.findIndex(({ mode }) => mode !== Mode.Multiplayer);
  const senders = gap < 0 ? ports : ports.slice(0, gap);
  const results = ports.map((port, seat) => {
    const words = new Array<number>(MAX_PLAYERS).fill(NO_DATA);
    let hasError = seat >= senders.length;
    senders.forEach((sender, from) => {
      // At another rate there is no stop bit where one is looked for.
      if ((sender.siocnt ^ port.siocnt) & Siocnt.Baud) hasError = true;
      else words[from] = sender.data8;
    });
    return { words, outcome: (seat < senders.length ? seat << Siocnt.IdShift : 0) | (hasError ? Siocnt.Error : 0) };
  });
  const timeOut = senders.length < MAX_PLAYERS ? TIMEOUT_CYCLES : 0;
  return { cycles: baudCycles(ports[0].siocnt, MULTIPLAYER_BITS * senders.length) + timeOut, results };
}

/** Clocks the shift registers of the master and of each slave that has started. Gives the seats that are then done. */
export function shift(ports: readonly Port[], master: Port): number[] {
  const takesPart = (port: Port): boolean =>
    port === master || (port.isNormal && port.isStarted && !(port.siocnt & Siocnt.InternalClock));
  const widths = ports.map((port) => (takesPart(port) ? normalBits(port.mode) : 0));
  const levelOf = (seat: number): number => {
    if (seat < 0) return 0;
    const port = ports[seat];
    if (port.shifted >= widths[seat]) return port.pins & Rcnt.So ? 1 : 0;
    return widths[seat] === 8 ? (port.data8 >> 7) & 1 : port.data32 >>> 31;
  };
  for (let bit = normalBits(master.mode); bit > 0; bit--) {
    const inputs = ports.map((_, seat) => levelOf(upstreamOf(seat, ports.length)));
    ports.forEach((port, seat) => {
      if (port.shifted >= widths[seat]) return;
      port.shifted++;
      if (widths[seat] === 8) port.data8 = (port.data8 & ~0xff) | ((port.data8 << 1) & 0xff) | inputs[seat];
      else port.data32 = (port.data32 << 1) | inputs[seat];
    });
  }
  return [...ports.keys()].filter((seat) => widths[seat] > 0 && ports[seat].shifted === widths[seat]);
}

const dataBits = (siocnt: number): number => (siocnt & Uart.EightBits ? 8 : 7);

/** The levels of a UART frame: a start bit, the data from its lowest bit, perhaps parity, and a stop bit. */
function frameOf(byte: number, siocnt: number): number[] {
  const data = Array.from({ length: dataBits(siocnt) }, (_, bit) => (byte >> bit) & 1);
  const parity = data.reduce((sum, bit) => sum ^ bit, siocnt & Uart.OddParity ? 1 : 0);
  return [0, ...data, ...(siocnt & Uart.Parity ? [parity] : []), 1];
}

export const frameCycles = (siocnt: number): number =>
  baudCycles(siocnt, 2 + dataBits(siocnt) + (siocnt & Uart.Parity ? 1 : 0));

/** What a receiver makes of a byte, looking at the middle of each bit by its own settings. */
export function received(byte: number, sender: Port, { siocnt }: Port): number {
  const sent = frameOf(byte, sender.siocnt);
  const pace = baudCycles(siocnt, 1) / baudCycles(sender.siocnt, 1);
  const seen = frameOf(0, siocnt).map((_, bit) => sent[Math.floor((bit + 0.5) * pace)] ?? 1);
  const value = seen.slice(1, 1 + dataBits(siocnt)).reduce((sum, level, bit) => sum | (level << bit), 0);
  return frameOf(value, siocnt).every((level, bit) => level === seen[bit]) ? value : value | BAD_BYTE;
}
