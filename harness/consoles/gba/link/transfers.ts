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

/** Multiplayer: the turn passes down the chain as far as the first console that is in another mode. */
export function sendersOf(ports: readonly Port[]): number {
  let senders = 0;
  while (senders < ports.length && ports[senders].mode === Mode.Multiplayer) senders++;
  return senders;
}

export const multiplayerCycles = (parent: Port, senders: number): number =>
  baudCycles(parent.siocnt, MULTIPLAYER_BITS * senders) + (senders < MAX_PLAYERS ? TIMEOUT_CYCLES : 0);

/** At another rate there is no stop bit where one is looked for. */
const agree = (a: Port, b: Port): boolean => ((a.siocnt ^ b.siocnt) & Siocnt.Baud) === 0;

const wordAt = (ports: readonly Port[], senders: number, seat: number, from: number): number =>
  from < senders && agree(ports[from], ports[seat]) ? ports[from].data8 : NO_DATA;

/** Two of a seat's SIOMULTI registers. */
export const pairAt = (ports: readonly Port[], senders: number, seat: number, first: number): number =>
  wordAt(ports, senders, seat, first) | (wordAt(ports, senders, seat, first + 1) << 16);

/** The ID and the error flag, as in SIOCNT. */
export function outcomeAt(ports: readonly Port[], senders: number, seat: number): number {
  if (seat >= senders) return Siocnt.Error;
  let outcome = seat << Siocnt.IdShift;
  for (let from = 0; from < senders; from++) if (!agree(ports[from], ports[seat])) outcome |= Siocnt.Error;
  return outcome;
}

/** Clocks the shift registers of the master and of each slave that has started. Gives the seats that are then done. */
export function shift(ports: readonly Port[], master: Port): number[] {
  const takesPart = (port: Port): boolean =>
    port === master || (port.isNormal && port.isStarted && !(port.siocnt & Siocnt.InternalClock));
  const widths = ports.map((port) => (takesPart(port) ? normalBits(port.mode) : 0));
  const levelOf = (port: Port, width: number): number => {
    if (port.shifted >= width) return port.pins & Rcnt.So ? 1 : 0;
    return width === 8 ? (port.data8 >> 7) & 1 : port.data32 >>> 31;
  };
  for (let bit = normalBits(master.mode); bit > 0; bit--) {
    // A bit for each seat's SO.
    let levels = 0;
    for (let seat = 0; seat < ports.length; seat++) levels |= levelOf(ports[seat], widths[seat]) << seat;
    for (let seat = 0; seat < ports.length; seat++) {
      const port = ports[seat];
      if (port.shifted >= widths[seat]) continue;
      const upstream = upstreamOf(seat, ports.length);
      const input = upstream < 0 ? 0 : (levels >> upstream) & 1;
      port.shifted++;
      if (widths[seat] === 8) port.data8 = (port.data8 & ~0xff) | ((port.data8 << 1) & 0xff) | input;
      else port.data32 = (port.data32 << 1) | input;
    }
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
