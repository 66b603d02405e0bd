/** The framing of GDB's remote protocol: `$text#checksum`, and a lone Ctrl-C. */

/** The longest text that either side sends. */
export const PACKET_SIZE = 0x4000;

export type Incoming = { kind: 'packet'; text: string } | { kind: 'damaged' | 'interrupt' | 'resend' };

const INTERRUPT = '\x03';

function checksumOf(text: string): string {
  let sum = 0;
  for (let i = 0; i < text.length; i++) sum += text.charCodeAt(i);
  return hexByte(sum);
}

export const hexByte = (value: number): string => (value & 0xff).toString(16).padStart(2, '0');

/** `text` must be free of `$`, `#`, `}` and `*`. */
export const frame = (text: string): string => `$${text}#${checksumOf(text)}`;

export class PacketReader {
  /** The packet under way, without its `$`. */
  private text: string | undefined;
  private checksum: string | undefined;

  /** `data` has a character for each byte, and may end anywhere. */
  *read(data: string): Generator<Incoming> {
    for (const character of data) {
      if (character === '$') [this.text, this.checksum] = ['', undefined];
      else if (this.text === undefined) {
        if (character === INTERRUPT) yield { kind: 'interrupt' };
        if (character === '-') yield { kind: 'resend' };
      } else if (this.checksum === undefined) {
        if (character === '#') this.checksum = '';
        else if (this.text.length <= PACKET_SIZE) this.text += character;
      } else if ((this.checksum += character).length === 2) {
        const { text } = this;
        this.text = undefined;
        const isWhole = text.length <= PACKET_SIZE && this.checksum.toLowerCase() === checksumOf(text);
        yield isWhole ? { kind: 'packet', text } : { kind: 'damaged' };
      }
    }
  }
}
