import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { boot } from '../../../../harness/api';
import { driverOf } from '../../../../harness/api/internals';

export const fixture = (name) => join(__dirname, '../../../fixtures/ps1-kernel', name);
export const childExe = () => readFileSync(fixture('child.exe'));

/** Free memory. */
export const BUFFER = 0x80100000 | 0;

/** fixtures/ps1-kernel/kernel.c, with ways to call the kernel. */
export class Guest {
  constructor(readonly machine) {}

  static boot(options = {}) {
    return new Guest(boot(fixture('kernel.elf'), { allowPanic: true, ...options }));
  }

  fork() {
    return new Guest(this.machine.fork());
  }

  invoke(vector, number, args) {
    // The first call runs the start-up code, which clears the variables.
    if (this.machine.cycles === 0) this.machine.call('compare_words', BUFFER, BUFFER);
    this.machine.write32('call_vector', vector).write32('call_number', number);
    return this.machine.invoke('kernel_call', args, { maxCycles: 200e6 });
  }

  a = (number, ...args) => this.invoke(0xa0, number, args).value;
  b = (number, ...args) => this.invoke(0xb0, number, args).value;
  c = (number, ...args) => this.invoke(0xc0, number, args).value;

  addressOf(symbol) {
    return driverOf(this.machine).session.program.symbols.find(symbol).address | 0;
  }

  /** Makes the main loop call a function. */
  start(scenario) {
    this.a(0x57);
    this.machine.write32('scenario', this.addressOf(scenario));
    return this;
  }

  /** Runs frames until that function has returned, and gives its result. */
  finish() {
    this.machine.runUntil((machine) => machine.read32('scenario') === 0, { within: 120 });
    return this.machine.read32('result') | 0;
  }

  /** Lets interrupts in for the main loop, since a call puts SR back. */
  enableInterrupts() {
    const { cpu } = driverOf(this.machine).session.change();
    cpu.set(32, cpu.get(32) | 0x401);
  }

  openEvent(kind, spec, callback?) {
    const event = this.b(0x08, kind, spec, callback ? 0x1000 : 0x2000, callback ? this.addressOf(callback) : 0);
    this.b(0x0c, event);
    return event;
  }

  put(text, address = BUFFER) {
    Buffer.from(`${text}\0`, 'latin1').forEach((byte, index) => this.machine.write8(address + index, byte));
    return address;
  }

  text(where, length = 64) {
    return Buffer.from(this.machine.readBytes(where, length)).toString('latin1').split('\0')[0];
  }

  get lines() {
    return this.machine.log.map(({ text }) => text);
  }
}
