import type { Scheduler } from '../scheduler';
import { type Device, Irq } from './board';
import type { Interrupts } from './interrupts';
import { Io } from './bus/io-map';

const enum Keycnt {
  Keys = 0x3ff,
  Irq = 1 << 14,
  All = 1 << 15,
}

export class Keypad implements Device {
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

  private check(): void {
    const { control } = this;
    const watched = control & Keycnt.Keys;
    const down = this.pressed & watched;
    const holds = control & Keycnt.All ? down === watched : down !== 0;
    if (holds && control & Keycnt.Irq) this.interrupts.raise(Irq.Keypad, this.scheduler.now + 1);
  }
}
