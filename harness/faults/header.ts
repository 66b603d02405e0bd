/** The checks that a real GBA makes of a cartridge's header before it runs anything. See GBATEK, "Cartridge Header". */
import type { Core } from '../../cores/core';
import { peekBytes } from '../memory';

const ROM = 0x08000000;

const enum Header {
  Logo = 0x04,
  /** A few bits of the logo's last word may vary. */
  LogoFixedEnd = 0x9c,
  Title = 0xa0,
  FixedValue = 0xb2,
  Complement = 0xbd,
  End = 0xc0,
}

const FIXED_VALUE = 0x96;
const COMPLEMENT_BIAS = 0x19;
/** The sum of the logo's bytes, each times its number from 1. */
const LOGO_CHECKSUM = 1441552;

/** Undefined for a good header, and for one that is still as the linker left it, with no logo and no checksum. */
export function headerProblem(core: Core): { message: string; address: number } | undefined {
  if (core.spec.name !== 'gba' || !core.isMapped(ROM + Header.End - 1)) return undefined;
  const header = peekBytes(core, ROM, Header.End);
  const problem = (offset: number, what: string): { message: string; address: number } => ({
    message: `A real GBA would refuse this cartridge: ${what}. Run gbafix on it`,
    address: ROM + offset,
  });
  const logo = header.subarray(Header.Logo, Header.LogoFixedEnd);
  const hasLogo = logo.reduce((sum, byte, index) => sum + byte * (index + 1), 0) === LOGO_CHECKSUM;
  const hasFixedValue = header[Header.FixedValue] === FIXED_VALUE;
  if (!hasLogo && !(hasFixedValue && header[Header.Complement] !== 0)) return undefined;
  if (!hasFixedValue) return problem(Header.FixedValue, "the header's fixed value is not 0x96");
  const sum = header
    .subarray(Header.Title, Header.Complement + 1)
    .reduce((total, byte) => total + byte, COMPLEMENT_BIAS);
  if (sum % 0x100 !== 0) return problem(Header.Complement, "the header's checksum is wrong");
  return hasLogo || logo.every((byte) => byte === 0) ? undefined : problem(Header.Logo, "the header's logo is damaged");
}
