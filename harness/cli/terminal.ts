/** Everything that the command prints goes through here. */
import { printable } from '../base/format';

const COLOURS = { red: 31, green: 32, yellow: 33, grey: 90 } as const;
export type Colour = keyof typeof COLOURS;

const CLEAR_LINE = '\r\x1b[K';
const PROGRESS_DELAY_MS = 500;
const PROGRESS_INTERVAL_MS = 100;

function usesColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR === undefined ? stream.isTTY && stream.hasColors() : !['0', 'false'].includes(FORCE_COLOR);
}

let progressIsShown = false;

export function clearProgress(): void {
  if (progressIsShown) process.stderr.write(CLEAR_LINE);
  progressIsShown = false;
}

function printTo(stream: NodeJS.WriteStream, text: string, colour: Colour | undefined): void {
  clearProgress();
  const safe = printable(text);
  stream.write(colour && usesColour(stream) ? `\x1b[${COLOURS[colour]}m${safe}\x1b[39m\n` : `${safe}\n`);
}

/** A line on standard output. Control characters in it are shown, not obeyed. */
export const print = (text: string, colour?: Colour): void => printTo(process.stdout, text, colour);

/** The same on standard error. */
export const printError = (text: string, colour?: Colour): void => printTo(process.stderr, text, colour);

/** Gives a function to call often. In a terminal, once the work has taken a while, it keeps one line up to date. */
export function progressLine(describe: () => string): () => void {
  if (!process.stderr.isTTY) return () => undefined;
  let due = performance.now() + PROGRESS_DELAY_MS;
  return () => {
    if (performance.now() < due) return;
    due = performance.now() + PROGRESS_INTERVAL_MS;
    process.stderr.write(CLEAR_LINE + describe());
    progressIsShown = true;
  };
}
