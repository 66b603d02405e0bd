import type { RegisterTable } from '../../registers';
import { PS1_REGISTERS } from '../registers';

/** The bytes, by physical address, of registers that allow only one kind of access. */
let oneWay: Map<number, string> | undefined;

function findOneWay(): Map<number, string> {
  const allowed = new Map<number, string>();
  for (const { address, width, access } of Object.values(PS1_REGISTERS as RegisterTable)) {
    for (let at = address; at < address + (width >> 3); at++) allowed.set(at, (allowed.get(at) ?? '') + access);
  }
  return new Map([...allowed].filter(([, access]) => access.length === 1));
}

export const isReadOnly = (address: number): boolean => (oneWay ??= findOneWay()).get(address) === 'r';
export const isWriteOnly = (address: number): boolean => (oneWay ??= findOneWay()).get(address) === 'w';
