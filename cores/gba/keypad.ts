import type { Scheduler } from '../scheduler';
import { type Device, Irq } from './board';
import { type Interrupts, Power } from './interrupts';
import { Io } from './bus/io-map';

const enum Keycnt {
  Keys = 0x3ff,
  Irq = 1 << 14,
  All = 1 << 15,
}

export class Keypad implements Device {
  /** As `Core.inputFrames`. Reads themselves cannot be counted, since idle loops are skipped. */
  inputFrames = 0;
  private wasRead = false;
  private pressed = 0;
  private control = 0;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly interrupts: Interrupts,
  ) {}

  /** The bit of IF that a player could set. */
  get comingInterrupts(): number {
    return this.control & Keycnt.Irq ? 1 << Irq.Keypad : 0;
  }

  /** The program reads KEYINPUT. */
  noteRead(): void {
    this.wasRead = true;
  }

  endFrame(): void {
    if (this.wasRead || this.isListenedTo) this.inputFrames++;
    this.wasRead = false;
  }

  setButtons(pressed: number): void {
    if ((pressed & Keycnt.Keys) === this.pressed) return;
    this.pressed = pressed & Keycnt.Keys;
    this.check();
  }

  read(offset: number): number {
    return offset === Io.Keyinput ? this.pressed ^ Keycnt.Keys : this.control;
  }

  write(offset: number, value: number): void {
    if (offset !== Io.Keycnt) return;
    this.control = value & (Keycnt.Keys | Keycnt.Irq | Keycnt.All);
    this.check();
  }

  /** An interrupt on several buttons at once is a game's reset, and not its input, unless it sleeps until then. */
  private get isListenedTo(): boolean {
    const { control, interrupts } = this;
    if (!(this.comingInterrupts & interrupts.enabled)) return false;
    const watched = control & Keycnt.Keys;
    const isChord = (control & Keycnt.All) !== 0 && (watched & (watched - 1)) !== 0;
    return !isChord || interrupts.power === Power.Stopped || interrupts.enabled === 1 << Irq.Keypad;
  }

  private check(): void {
    const { control } = this;
    const watched = control & Keycnt.Keys;
    const down = this.pressed & watched;
    const holds = control & Keycnt.All ? down === watched : down !== 0;
    if (holds && control & Keycnt.Irq) this.interrupts.raise(Irq.Keypad, this.scheduler.now + 1);
  }
}
