export const hex = (value: number, digits = 8): string =>
  `0x${(value >>> 0).toString(16).toUpperCase().padStart(digits, '0')}`;

/** Not `toLocaleString`: that would depend on the host's locale. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export const plural = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Control characters other than tab and line feed, and the marks that reorder or split a line. */
const UNPRINTABLE = /(?![\t\n])[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text from a ROM or a file, made unable to drive a terminal. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

const PLAIN_WORD = /^[\w./:@+-]+$/;

/**
 * For cmd.exe, which knows only double quotes and expands `%` even between them. The program then reads two quotes as
 * one, and halves the backslashes before a quote.
 */
export function cmdWord(word: string): string {
  if (PLAIN_WORD.test(word.replaceAll('\\', '/'))) return word;
  const quoted = (part: string): string => `"${part.replace(/(\\+)(?="|$)/g, '$1$1').replaceAll('"', '""')}"`;
  return printable(word).replaceAll('\n', '\\u000a').split('%').map(quoted).join('^%');
}

/** One argument of a command that the user will paste into a shell. MSYS2 and Git Bash bring a POSIX one to Windows. */
export function shellWord(word: string): string {
  if (process.platform === 'win32' && !process.env.MSYSTEM) return cmdWord(word);
  return PLAIN_WORD.test(word) ? word : `'${printable(word).replaceAll("'", `'\\''`)}'`;
}
