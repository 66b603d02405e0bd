/** How CI builds the ROM. */
export interface Build {
  readonly container?: string;
  /** Each is the lines of one shell step, or one comment. */
  readonly steps: readonly (readonly string[] | string)[];
}

/** A word from the game's files gets into the workflow only if it means nothing to YAML, GitHub or the shell. */
export const plainWord = (word: string | undefined): string | undefined =>
  word !== undefined && /^\w[\w./+-]*$/.test(word) ? word : undefined;

export const aptInstall = (packages: string, as = 'sudo '): string[] => [
  `${as}apt-get update`,
  `${as}apt-get install -y ${packages}`,
];

export const OWN_TOOLCHAIN = 'Install your toolchain here, and build the ROM as you do at home.';

/** Ubuntu's packages, by what a build file calls them. */
const COMPILERS: readonly (readonly [RegExp, string])[] = [
  [/arm-none-eabi/, 'gcc-arm-none-eabi'],
  [/mipsel-linux-gnu|psyqo\.mk|nugget/, 'g++-mipsel-linux-gnu'],
];

/** The step that installs the compiler that `buildFile` uses. */
export function compilerStep(buildFile: string): string[] | undefined {
  const known = COMPILERS.find(([pattern]) => pattern.test(buildFile));
  return known && aptInstall(known[1]);
}
