/** Writes as text. Trace snapshots store this text, so a change here is a change of format. */
import { Writer } from '../../cores/core';
import { hex } from '../base/format';
import { WRITERS, type RegisterWrite } from './register-write';

function describeValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(describeValue).join(' ')}]`;
  return typeof value === 'object' && value !== null ? `(${describeFields(value)})` : String(value);
}

/** A flag that is set is its name alone, and one that is clear is left out. */
function describeFields(fields: object): string {
  return Object.entries(fields)
    .filter(([, value]) => value !== false && value !== undefined)
    .map(([name, value]) => (value === true ? name : `${name}=${describeValue(value)}`))
    .join(' ');
}

/** The later words of a packet are told with its first. */
export const isPacketBody = (write: RegisterWrite): boolean => !!write.register?.decodePacket && !write.packet;

/** `DISPCNT = 0x0403  mode=3 page=0 bg2`, or for a packet `GP0 fill  x=0 y=0 ...`. */
export function describeWrite(write: RegisterWrite, value = hex(write.value, write.width / 4)): string {
  const { command, ...parts } = write.ownFields;
  const bits =
    write.register && write.width < write.register.width ? `[${write.shift + write.width - 1}:${write.shift}]` : '';
  return [
    write.packet ? `${write.name} ${String(command)}` : `${write.name}${bits} = ${value}`,
    describeFields(write.packet ? parts : write.ownFields),
    write.raw.by === Writer.Cpu ? '' : `(by ${WRITERS[write.raw.by]})`,
  ]
    .filter((part) => part !== '')
    .join('  ');
}
