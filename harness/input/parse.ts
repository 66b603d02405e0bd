import { shown } from '../base/arguments';
import { PLATFORMS } from '../consoles';
import { InputError, messageOf } from '../base/errors';
import { normaliseText } from '../base/files/text';
import { grouped, printable } from '../base/format';
import { unknownName } from '../base/suggest';
import { splitButtons } from './buttons';
import { MAX_SCRIPT_FRAMES, PRESS_FRAMES, Script, framesOf, type Step } from './script';
import { STICK_MAX } from './pad-action';

const COMMANDS = ['wait', 'press', 'hold', 'release', 'stick', 'snapshot'];
const MAX_LINE_LENGTH = 10_000;
const MAX_KNOWN_LINES = 0x40000;
/** A snapshot that fails is told by its own line. Later ones go without, and so can share a step too. */
const MAX_NUMBERED_SNAPSHOTS = 100_000;
const TOO_LONG = `the limit of ${grouped(MAX_SCRIPT_FRAMES)} frames for a replay`;

/** Which console a script is for is not known until it is played. */
const BUTTONS = Object.values(PLATFORMS).flatMap(({ buttons }) => Object.keys(buttons));

function wholeNumber(word: string | undefined, what: string, least: number, most: number): number {
  if (word === undefined) throw new Error(`${what} is missing`);
  if (!/^\d+$/.test(word)) throw new Error(`${what} must be a whole number in plain digits, not ${shown(word)}`);
  if (Number(word) < least) throw new Error(`${what} must be ${least} or more, not ${shown(word)}`);
  if (Number(word) > most) throw new Error(`${shown(word)} is over ${most === MAX_SCRIPT_FRAMES ? TOO_LONG : most}`);
  return Number(word);
}

const frameCount = (word: string | undefined, least: number): number =>
  wholeNumber(word, 'The number of frames', least, MAX_SCRIPT_FRAMES);

function buttonsIn(word: string | undefined, command: string): string[] {
  if (word === undefined) throw new Error(`"${command}" needs a button`);
  return splitButtons(word, BUTTONS);
}

/** Takes from `words` those that the step needs. */
function takeStep(words: string[], line: number): Step {
  const pad = /^p[12]$/i.test(words[0]) ? Number(words.shift()?.[1]) : 1;
  const written = words.shift() ?? '';
  const kind = written.toLowerCase();
  switch (kind) {
    case 'wait':
      return { kind, frames: frameCount(words.shift(), 0), line };
    case 'press': {
      const buttons = buttonsIn(words.shift(), kind);
      return { kind, pad, buttons, frames: words.length > 0 ? frameCount(words.shift(), 1) : PRESS_FRAMES, line };
    }
    case 'hold':
      return { kind, pad, buttons: buttonsIn(words.shift(), kind), line };
    case 'release':
      return { kind, pad, buttons: words.length > 0 ? buttonsIn(words.shift(), kind) : [], line };
    case 'stick': {
      const side = words.shift() ?? '';
      const stick = side.toLowerCase();
      if (stick !== 'left' && stick !== 'right') throw new Error(unknownName('stick', side, ['left', 'right']));
      const [x, y] = ['x', 'y'].map((axis) => wholeNumber(words.shift(), `The stick's ${axis}`, 0, STICK_MAX));
      return { kind, pad, stick, x, y, line };
    }
    case 'snapshot':
      return { kind, name: words.splice(0).join(' ').normalize(), line };
    default:
      throw new Error(unknownName('command', written, COMMANDS));
  }
}

function withoutComment(text: string): string {
  const comment = text.indexOf('#');
  return (comment < 0 ? text : text.slice(0, comment)).trim();
}

function parseLine(text: string, line: number): Step {
  if (text.length > MAX_LINE_LENGTH)
    throw new Error(`This line is over the limit of ${grouped(MAX_LINE_LENGTH)} characters`);
  const words = text.replace(/\s+/g, ' ');
  const left = (/^snapshot/i.test(words) ? words : words.replace(/ ?\+ ?/g, '+')).split(' ');
  const step = takeStep(left, line);
  if (left.length > 0) throw new Error(`Unexpected word ${shown(left[0])} after "${step.kind}"`);
  return step;
}

export function scriptError(name: string, line: number | undefined, error: unknown): InputError {
  const place = line === undefined ? name : `${name}:${line}`;
  return new InputError(printable(`${place}: ${messageOf(error)}${line === undefined ? '' : ` (line ${line})`}`));
}

/** Reads the text of a replay file. `name` is what errors call it. */
export function parseInput(text: string, name = 'input'): Script {
  if (typeof text !== 'string') throw new InputError(`parseInput takes the text of a replay, not ${shown(text)}`);
  const source = normaliseText(text);
  const steps: Step[] = [];
  // A long replay has few different lines, and those that are alike share one step.
  const known = new Map<string, Step>();
  let frames = 0;
  let snapshots = 0;
  for (let start = 0, end, line = 1; start < source.length; start = end + 1, line++) {
    end = source.indexOf('\n', start);
    if (end < 0) end = source.length;
    try {
      const words = withoutComment(source.slice(start, end));
      if (words === '') continue;
      let step = known.get(words);
      if (!step) {
        step = parseLine(words, line);
        const isNumbered = step.kind === 'snapshot' && ++snapshots <= MAX_NUMBERED_SNAPSHOTS;
        if (step.kind === 'snapshot' && !isNumbered) step = { kind: 'snapshot', name: step.name };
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
