import type { Meanings } from '../consoles/platform';
import type { Session } from '../session/session';
import type { RawWrite } from '../trace/buffer';
import type { NamedRegister } from '../trace/register-map';
import { RegisterWrite } from '../trace/register-write';

/** More words than any command needs to be decoded; what follows is pixel data. */
const MAX_PACKET_WORDS = 1024;
const MAX_UNSETTLED = 4096;

/** Reads a machine's trace as writes to named registers, from boot, a piece at a time as the machine runs on. */
export class TraceReader {
  /** The newest writes, held back because the first of them began a packet or a register that may still grow. */
  readonly unsettled: RegisterWrite[] = [];
  private next = 0;
  /** `registers`, and those that give their writes a meaning. */
  private readonly heard: readonly NamedRegister[] | undefined;
  private readonly meaningOf: ReturnType<Meanings['reader']> | undefined;

  /** `registers` picks which writes to read; without it, all are. */
  constructor(
    private readonly session: Session,
    private readonly registers?: readonly NamedRegister[],
  ) {
    const { platform, registers: all } = session.program;
    const companions = registers?.flatMap(({ name }) => platform.meanings?.companionsOf(name) ?? []) ?? [];
    this.heard = registers && [...new Set([...registers, ...companions.map((name) => all.named(name))])];
    this.meaningOf = platform.meanings?.reader();
  }

  /** Passes over the writes that were dropped, which `read` would otherwise recover by replaying the run. */
  skipDropped(): this {
    return this.skipTo(0);
  }

  /** Passes over those, and all before `index` as well. */
  skipTo(index: number): this {
    this.next = Math.max(this.next, index, this.session.trace.dropped);
    return this;
  }

  /** Visits each write that has settled since the last call. */
  read(visit: (write: RegisterWrite) => void): void {
    const from = this.next;
    const take = (raw: RawWrite): void => {
      if (raw.index < from) return;
      for (const write of this.split(raw)) {
        const { register } = write;
        if (register) write.meaning = this.meaningOf?.(register.name, write.placedValue);
        if (!register || (this.registers?.includes(register) ?? true)) this.settle(write, visit);
      }
    };
    const { trace } =
      from < this.session.trace.dropped ? this.session.replay((again) => (again.trace.onDrop = take)) : this.session;
    trace.scan(from, take);
    this.next = trace.count;
  }

  /** Visits every write so far, settled or not. */
  readAll(visit: (write: RegisterWrite) => void): void {
    this.read(visit);
    this.unsettled.splice(0).forEach(visit);
  }

  private split(raw: RawWrite): RegisterWrite[] {
    const end = raw.address + raw.width / 8;
    const writes: RegisterWrite[] = [];
    if (this.heard) {
      for (const register of this.heard) {
        const overlaps = register.address < end && raw.address < register.address + register.width / 8;
        if (overlaps) writes.push(new RegisterWrite(raw, register));
      }
      return writes.sort((a, b) => a.address - b.address);
    }
    for (let address = raw.address; address < end; address++) {
      const register = this.session.program.registers.at(address);
      if (register && register !== writes.at(-1)?.register) writes.push(new RegisterWrite(raw, register));
    }
    return writes.length > 0 ? writes : [new RegisterWrite(raw, undefined)];
  }

  private settle(write: RegisterWrite, visit: (write: RegisterWrite) => void): void {
    const { unsettled } = this;
    const last = unsettled.at(-1);
    if (last && !write.join(last) && !unsettled[0].packet) unsettled.splice(0).forEach(visit);
    if (write.register?.decodePacket) {
      const opener = unsettled.findLast(({ register, packet }) => packet && register === write.register);
      if (write.raw.continues) {
        if (opener?.packet && opener.packet.length < MAX_PACKET_WORDS) opener.packet.push(write.value);
      } else {
        if (opener) unsettled.splice(0).forEach(visit);
        write.packet = [write.value];
      }
    }
    if (unsettled.length === 0 && !write.packet && !write.isPart) return visit(write);
    if (unsettled.push(write) > MAX_UNSETTLED) unsettled.splice(0).forEach(visit);
  }
}
