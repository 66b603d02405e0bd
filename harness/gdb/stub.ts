import { printable } from '../base/format';
import { describePanic, describeStack } from '../messages/panic';
import type { PanicKind } from '../base/records';
import { ERROR, addressOf, answer, hexOfText } from './commands';
import type { Debuggee, Halt } from './debuggee';
import { PACKET_SIZE, PacketReader, frame, hexByte } from './packets';

/** By GDB's own numbers. */
const enum Signal {
  Interrupt = 2,
  IllegalInstruction = 4,
  Trap = 5,
  Abort = 6,
  Arithmetic = 8,
  Segmentation = 11,
}

const SIGNALS: Partial<Record<PanicKind, Signal>> = {
  'undefined-instruction': Signal.IllegalInstruction,
  'division-by-zero': Signal.Arithmetic,
  'bad-jump': Signal.Segmentation,
  exception: Signal.Segmentation,
};

/** Continue or step, perhaps with a signal to pass on, which means nothing here, and perhaps from an address. */
const RESUME = /^(?:[cs]|[CS][\da-f]{2};?)([\da-f]{0,16})$/;

export type State = 'halted' | 'running' | 'detached' | 'ended';

/** One conversation with GDB, apart from how its bytes travel. */
export class Stub {
  state: State = 'halted';
  private readonly reader = new PacketReader();
  private acknowledges = true;
  private lastSent = '';
  private stopReply = `S${hexByte(Signal.Trap)}`;

  /** `exitStatus` gives the status with which the command would end now. */
  constructor(
    private readonly debuggee: Debuggee,
    private readonly write: (data: string) => void,
    private readonly exitStatus: () => number,
  ) {}

  /** `data` has a character for each byte. */
  receive(data: string): void {
    for (const incoming of this.reader.read(data)) {
      if (this.state === 'detached' || this.state === 'ended') return;
      if (incoming.kind === 'interrupt') {
        if (this.state === 'running') this.halt(this.debuggee.interrupt());
      } else if (incoming.kind === 'packet') {
        if (this.acknowledges) this.write('+');
        this.obey(incoming.text);
      } else if (this.acknowledges) this.write(incoming.kind === 'resend' ? this.lastSent : '-');
    }
  }

  /** While running: a little more of the program. */
  run(): void {
    const halt = this.debuggee.run();
    if (halt) this.halt(halt);
  }

  private obey(packet: string): void {
    const { debuggee } = this;
    const resume = RESUME.exec(packet);
    if (resume) {
      if (resume[1]) debuggee.session.change().cpu.set(debuggee.target.pcRegister, addressOf(resume[1]));
      debuggee.resume(/^s/i.test(packet));
      this.state = 'running';
    } else if (/^(k|vKill;.*|D|D;.*)$/.test(packet)) {
      if (packet !== 'k') this.send('OK');
      this.state = packet.startsWith('D') ? 'detached' : 'ended';
    } else if (packet === 'QStartNoAckMode') {
      this.send('OK');
      this.acknowledges = false;
    } else if (packet === '?') this.send(this.stopReply);
    else this.send(/^[cs]/i.test(packet) ? ERROR : answer(debuggee, packet));
  }

  private halt(halt: Halt): void {
    this.state = halt.kind === 'end' ? 'ended' : 'halted';
    if (halt.kind === 'notice') this.say(halt.text);
    if (halt.kind === 'panic') this.say(describePanic(this.debuggee.session.program, halt.panic));
    if (halt.kind === 'notice' || halt.kind === 'interrupt') this.sayCaller();
    this.send((this.stopReply = this.replyTo(halt)));
  }

  private replyTo(halt: Halt): string {
    switch (halt.kind) {
      case 'end':
        return `W${hexByte(this.exitStatus())}`;
      case 'watch':
        return `T${hexByte(Signal.Trap)}${halt.watchpoint.kind}:${halt.watchpoint.address.toString(16)};`;
      case 'panic':
        return `S${hexByte(SIGNALS[halt.panic.kind] ?? Signal.Abort)}`;
      default:
        return `S${hexByte(halt.kind === 'interrupt' ? Signal.Interrupt : Signal.Trap)}`;
    }
  }

  /** A game that waits for the next frame is mostly inside the BIOS, where GDB can show no stack. */
  private sayCaller(): void {
    const { session, target } = this.debuggee;
    const address = session.core.cpu.callerRegisters()?.[target.pcRegister];
    if (address === undefined) return;
    const frames = session.program.symbols?.framesAt(address) ?? [];
    this.say(printable(`In the BIOS, entered\n${describeStack(frames.length > 0 ? frames : [{ address }])}`));
  }

  /** On GDB's console. */
  private say(text: string): void {
    const digits = hexOfText(`${text}\n`);
    for (let at = 0; at < digits.length; at += PACKET_SIZE / 2) this.send(`O${digits.slice(at, at + PACKET_SIZE / 2)}`);
  }

  private send(text: string): void {
    this.write((this.lastSent = frame(text)));
  }
}
