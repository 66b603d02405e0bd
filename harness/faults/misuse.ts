import { LOGO_ADDRESS } from '../../cores/gba/cartridge/header';
import type { Fault } from '../base/records';

/** Every ROM fresh from objcopy lacks the logo, which is nothing that the program did. */
export const isMisuse = ({ kind, address }: Pick<Fault, 'kind' | 'address'>): boolean =>
  kind !== 'bad-header' || address !== LOGO_ADDRESS;
