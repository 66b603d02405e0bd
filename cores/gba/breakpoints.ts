import { CALL_RETURN } from './crashes';

const FILTER_SIZE = 0x4000;
const slotOf = (address: number): number => (address >> 1) & (FILTER_SIZE - 1);

/** A set of addresses that is cheap to ask before every instruction. */
export class Breakpoints {
  private addresses = new Set<number>();
  private readonly filter = new Uint8Array(FILTER_SIZE);

  constructor() {
    this.replace([]);
  }

  replace(addresses: readonly number[]): void {
    for (const address of this.addresses) this.filter[slotOf(address)] = 0;
    this.addresses = new Set([CALL_RETURN, ...addresses.map((address) => address & ~1)]);
    for (const address of this.addresses) this.filter[slotOf(address)] = 1;
  }

  /** `address` is signed. */
  has(address: number): boolean {
    return this.filter[slotOf(address)] !== 0 && (address === CALL_RETURN || this.isListed(address));
  }

  private isListed(address: number): boolean {
    'use javascript';
    return this.addresses.has(address);
  }
}
