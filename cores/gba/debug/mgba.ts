import { Level, type Host, type Width } from '../../core';
import { NO_ANSWER } from '../board';

const enum Port {
  Text = 0x04fff600,
  Send = 0x04fff700,
  Enable = 0x04fff780,
}

const ENABLE_KEY = 0xc0de;
const ENABLED_REPLY = 0x1dea;
const SEND = 0x100;
const LEVEL_BITS = 7;

/** mGBA's log: a buffer for one record, and a register that sends it. */
export class MgbaLog {
  private enabled = false;
  private readonly text = new Uint8Array(Port.Send - Port.Text);

  constructor(private readonly host: Host) {}

  read(address: number, width: Width): number {
    if (address === Port.Enable) return this.enabled ? ENABLED_REPLY & (width === 8 ? 0xff : 0xffff) : 0;
    if (address === Port.Send) return 0;
    if (address < Port.Text || address > Port.Send) return NO_ANSWER;
    let value = 0;
    for (let i = 0; i < width / 8; i++) value |= this.text[address - Port.Text + i] << (8 * i);
    return value >>> 0;
  }

  write(address: number, width: Width, value: number): boolean {
    if (address === Port.Enable) this.enabled = (value & 0xffff) === ENABLE_KEY;
    else if (address === Port.Send) this.send(value);
    else if (address < Port.Text || address > Port.Send) return false;
    else for (let i = 0; i < width / 8; i++) this.text[address - Port.Text + i] = value >> (8 * i);
    return true;
  }

  private send(flags: number): void {
    if (!this.enabled || !(flags & SEND)) return;
    const { text } = this;
    const end = text.indexOf(0);
    this.host.log(Math.min(flags & LEVEL_BITS, Level.Debug), end < 0 ? text : text.subarray(0, end));
    text.fill(0);
  }
}
