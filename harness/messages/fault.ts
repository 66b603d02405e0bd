import { hex, plural, printable } from '../base/format';
import type { Fault } from '../base/records';
import { describePlace } from './panic';

/** `unmapped-access: ... (0x10000000), at src/main.c:12, 3 times from frame 2` */
export function describeFault({ kind, message, address, source, pc, count, frame }: Fault<string>): string {
  const when = count > 1 ? `${plural(count, 'time')} from frame ${frame}` : `in frame ${frame}`;
  return printable(`${kind}: ${message} (${hex(address)}), at ${source ? describePlace(source) : hex(pc)}, ${when}`);
}
