import type { RegisterTable } from '../../registers';
import { PS1_REGISTERS } from '../registers';
import { EXPANSION_2_END, IO, within } from './address';

const enum Access {
  Read = 1,
  Write = 2,
}

/** What the registers at each byte from `IO` on allow. */
const ALLOWED = new Uint8Array(EXPANSION_2_END - IO);
for (const { address, width, access } of Object.values(PS1_REGISTERS as RegisterTable)) {
  const allowed = (access.includes('r') ? Access.Read : 0) | (access.includes('w') ? Access.Write : 0);
  for (let at = address - IO; at < Math.min(address - IO + (width >> 3), ALLOWED.length); at++) ALLOWED[at] |= allowed;
}

const allowsOnly = (address: number, access: Access): boolean =>
  within(address, IO, ALLOWED.length) && ALLOWED[address - IO] === access;

/** These take a physical address. */
export const isReadOnly = (address: number): boolean => allowsOnly(address, Access.Read);
export const isWriteOnly = (address: number): boolean => allowsOnly(address, Access.Write);
