import type { Fault } from '../records';

/** A bad header is nothing that the program did, and every ROM fresh from objcopy has one. */
export const isMisuse = ({ kind }: Pick<Fault, 'kind'>): boolean => kind !== 'bad-header';
