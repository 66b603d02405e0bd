import type { Core } from '../../cores/core';
import { type Field, fieldValue, type Register } from '../../cores/registers';

export const peekRegister = (core: Core, { address, width }: Register): number => core.peek(address, width);

/** A flag gives 0 or 1. */
export function peekField<Name extends string>(
  core: Core,
  register: Register & { readonly fields: Readonly<Record<Name, Field>> },
  name: Name,
): number {
  return Number(fieldValue(register.fields[name], peekRegister(core, register)));
}

/** Whether `address` lies in one of the registers from `first` to `last`. */
export const isAmong = (address: number, first: Register, last = first): boolean =>
  address >= first.address && address < last.address + last.width / 8;
