import { FAULT_KINDS, SANITIZER_KINDS, WARNING_KINDS, type FaultKind, type WarningKind } from '../../cores/core';
import type { Fault } from '../base/records';
import type { Platform } from '../consoles/platform';

export type Kind = FaultKind | WarningKind;

export const KINDS: readonly Kind[] = [...FAULT_KINDS, ...WARNING_KINDS];

export const isWarning = (kind: Kind): kind is WarningKind => (WARNING_KINDS as readonly Kind[]).includes(kind);

export const isSanitizers = (kind: Kind): boolean => (SANITIZER_KINDS as readonly Kind[]).includes(kind);

/** Every ROM fresh from objcopy lacks the logo, which is nothing that the program did. */
export const isMisuse = (
  { logoAddress }: Platform,
  { kind, address }: Pick<Fault<Kind>, 'kind' | 'address'>,
): boolean => kind !== 'bad-header' || address !== logoAddress;
