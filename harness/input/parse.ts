import { shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { normaliseText } from '../base/files/text';
import { grouped } from '../base/format';
import { scriptError } from './errors';
import { LINES, framesOf, lineOf } from './lines';
import { Script } from './script';
import { MAX_SCRIPT_FRAMES, type Step } from './step';
import { TOO_LONG, Words } from './words';

const COMMANDS = Object.keys(LINES) as Step['kind'][];
const MAX_LINE_LENGTH = 10_000;
const MAX_KNOWN_LINES = 0x40000;
/** A step that can fail is told by its own line. Later ones go without, and so can be shared too. */
const MAX_NUMBERED_STEPS = 100_000;

/** A `#` in the quotes of `log "..."`, or of a path, is text. */
const QUOTED_PATH = /^\s*(p\d+\s+)?(card\s+\d+|disc|fail|boot|stop\s+at)\s+("[^"]*"|'[^']*'|“[^”]*”)/i;
const QUOTED_LOG = /^[^#"]*\slog\s+("([^"\\]|\\.)*"|'[^']*'|“[^”]*”)/i;

function withoutComment(text: string): string {
  if (!text.includes('#')) return text.trim();
  const head = text.slice(0, MAX_LINE_LENGTH);
  const quoted = /^\s*(p\d+\s+)?snapshot/i.test(text) ? '' : (QUOTED_PATH.exec(head) ?? QUOTED_LOG.exec(head))?.[0];
  const comment = text.indexOf('#', quoted?.length);
  return (comment < 0 ? text : text.slice(0, comment)).trim();
}

function parseLine(text: string): Step {
  if (text.length > MAX_LINE_LENGTH)
    throw new Error(`This line is over the limit of ${grouped(MAX_LINE_LENGTH)} characters`);
  const words = new Words(text);
  const pad = words.pad();
  const step = LINES[words.choice('command', COMMANDS)].read(words, pad);
  if (!words.isOver) throw new Error(`Unexpected word ${shown(words.next())} after "${step.kind}"`);
  return pad > 1 ? Object.assign(step, { pad }) : step;
}

/** Reads the text of a replay file. `name` is what errors call it. */
export function parseInput(text: string, name = 'input'): Script {
  if (typeof text !== 'string') throw new InputError(`parseInput takes the text of a replay, not ${shown(text)}`);
  const source = normaliseText(text);
  const steps: Step[] = [];
  // A long replay has few different lines, and those that are alike share one step.
  const known = new Map<string, Step>();
  let frames = 0;
  let numbered = 0;
  let skipsLag = false;
  for (let start = 0, end, line = 1; start < source.length; start = end + 1, line++) {
    end = source.indexOf('\n', start);
    if (end < 0) end = source.length;
    try {
      const words = withoutComment(source.slice(start, end));
      if (words === '') continue;
      let step = known.get(words);
      if (!step) {
        step = parseLine(words);
        if (step.kind === 'skip' && !skipsLag) {
          skipsLag = true;
          known.clear();
        }
        const canFail = lineOf(step).canFail || (skipsLag && framesOf(step) > 0);
        const isNumbered = canFail && ++numbered <= MAX_NUMBERED_STEPS;
        if (isNumbered || !canFail) Object.assign(step, { line });
        if (!isNumbered && known.size < MAX_KNOWN_LINES) known.set(words, step);
      }
      frames += framesOf(step);
      if (frames > MAX_SCRIPT_FRAMES) throw new Error(`This line passes ${TOO_LONG}`);
      steps.push(step);
    } catch (error) {
      throw scriptError(name, line, error);
    }
  }
  return new Script(steps, name);
}
