/** Where a value that was never set does harm. */
import { EXPANSION_2, IO, physical } from './bus/address';
import { GP0_ADDRESS } from './gpu/commands';

const SIO_DATA = 0x1f801040;
const FIRST_SHAPE = 0x20;
const LAST_SHAPE = 0x7f;
const RAW_TEXTURE = 0x05;

/** Packets have padding in the upper halves of their words, and a shape with a raw texture needs no colour. */
export function gpuActsOn(value: number, unset: number): boolean {
  if ((unset & 0xffff) !== 0xffff) return false;
  const command = value >>> 24;
  return unset < 0 || (command >= FIRST_SHAPE && command <= LAST_SHAPE && (command & RAW_TEXTURE) !== RAW_TEXTURE);
}

/** A pad or a card is sent bytes that it ignores, only so that it answers. */
export function actsOn(address: number, value: number, unset: number): boolean {
  const at = physical(address);
  return at === GP0_ADDRESS ? gpuActsOn(value, unset) : at >= IO && at < EXPANSION_2 && at !== SIO_DATA;
}
