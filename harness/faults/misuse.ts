import type { Fault } from '../base/records';
import type { Platform } from '../consoles/platform';

/** Every ROM fresh from objcopy lacks the logo, which is nothing that the program did. */
export const isMisuse = ({ logoAddress }: Platform, { kind, address }: Pick<Fault, 'kind' | 'address'>): boolean =>
  kind !== 'bad-header' || address !== logoAddress;
