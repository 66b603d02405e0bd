const enum Header {
  Logo = 0x04,
  DebugFlags = 0x9c,
  KeyNumber = 0x9e,
  Title = 0xa0,
  Fixed = 0xb2,
  Complement = 0xbd,
}

export const LOGO_ADDRESS = 0x08000000 + Header.Logo;

const FIXED_VALUE = 0x96;
const COMPLEMENT_SEED = 0x19;
/** The two bytes of the logo that have bits which may vary. */
const FREE_BITS: Readonly<Partial<Record<number, number>>> = { [Header.DebugFlags]: 0x84, [Header.KeyNumber]: 0x03 };
/** The logo is Nintendo's, so only its hash is here. */
const LOGO_HASH = 0xd1a5e655 | 0;

function logoHash(rom: Uint8Array): number {
  const logo = rom.subarray(Header.Logo, Header.Title);
  return logo.reduce((hash, byte, i) => (Math.imul(hash, 31) + (byte & ~(FREE_BITS[Header.Logo + i] ?? 0))) | 0, 0);
}

/** Why a real GBA would not start this ROM, and where in it the cause lies. */
export function headerProblem(rom: Uint8Array): { readonly message: string; readonly offset: number } | undefined {
  const refuse = (cause: string, offset: number) => ({
    message: `A real GBA would not start this ROM: ${cause}. Run gbafix on it`,
    offset,
  });
  if (logoHash(rom) !== LOGO_HASH) return refuse('the logo in its header is missing or changed', Header.Logo);
  if (rom[Header.Fixed] !== FIXED_VALUE) return refuse("its header's fixed byte is wrong", Header.Fixed);
  const sum = rom.subarray(Header.Title, Header.Complement + 1).reduce((total, byte) => total + byte, COMPLEMENT_SEED);
  return sum & 0xff ? refuse("its header's checksum is wrong", Header.Complement) : undefined;
}
