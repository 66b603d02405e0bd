import { shown } from '../base/arguments';
import { grouped } from '../base/format';
import { unknownName } from '../base/suggest';
import { PLATFORMS } from '../consoles';
import { splitButtons } from './buttons';
import { MAX_SCRIPT_FRAMES, type Condition, type Operator } from './step';

export const TOO_LONG = `the limit of ${grouped(MAX_SCRIPT_FRAMES)} frames for a replay`;

/** Which console a script is for is not known until it is played. */
const BUTTONS = Object.values(PLATFORMS).flatMap(({ buttons }) => Object.keys(buttons));

const VALUE = /^(-?(0x[\da-f]+|0b[01]+|\d+(\.\d+)?(e[-+]?\d+)?)|[\p{L}_][\p{L}\p{N}_]*(::[\p{L}_][\p{L}\p{N}_]*)*)$/iu;
/** The last operator that is not part of `->`. */
const COMPARISON = /^(.*[^-<>=!])(==|!=|<=|>=|<|>)([^<>=]*)$/s;
/** A struct, an array or a text is given as JSON. */
const ASSIGNMENT = /^([^=]*?[^=\s])(?:\s*=\s*|\s+)(?:(\{.*\}|\[.*\]|".*")|([^=\s]+))$/s;
/** With the quotes that a word processor puts in, too. */
const LOG = /^log\s+(?:"((?:[^"\\]|\\.)*)"|'(.*)'|“(.*)”)$/is;
const CALL = /^call\s+([^=!<>\s].*)$/is;

const PLAYER = /^p[1-9]\d?(?!\S)/i;

/** With no `#` in it, which would start a comment. */
export const jsonWord = (value: unknown): string => JSON.stringify(value).replaceAll('#', '\\u0023');

function checkValue(word: string): string {
  if (VALUE.test(word)) return word;
  throw new Error(`A value is a number, an enum's name, true or false, not ${shown(word)}`);
}

/** What is left of one line of a replay. Each method takes its part, or throws with the cause. */
export class Words {
  constructor(private rest: string) {}

  get isOver(): boolean {
    return this.rest === '';
  }

  get isNumber(): boolean {
    return /^\d+$/.test(this.rest);
  }

  next(): string {
    return this.take(/^\S*/);
  }

  /** 1 unless the line starts with `p2` or the like. */
  pad(): number {
    return Number(this.take(PLAYER).slice(1) || 1);
  }

  player(): number {
    if (PLAYER.test(this.rest)) return this.pad();
    throw new Error(`A player is written as p1 or p2, not ${shown(this.next())}`);
  }

  /** Takes `keyword`, if it comes next and more follows. */
  first(keyword: string): boolean {
    return this.take(new RegExp(`^${keyword}\\s`, 'i')) !== '';
  }

  choice<Choice extends string>(what: string, choices: readonly Choice[]): Choice {
    const word = this.next();
    const choice = word.toLowerCase() as Choice;
    if (!choices.includes(choice)) throw new Error(unknownName(what, word, choices));
    return choice;
  }

  number(what: string, least: number, most: number): number {
    const word = this.next();
    if (word === '') throw new Error(`${what} is missing`);
    if (!/^\d+$/.test(word)) throw new Error(`${what} must be a whole number in plain digits, not ${shown(word)}`);
    if (Number(word) < least) throw new Error(`${what} must be ${least} or more, not ${shown(word)}`);
    if (Number(word) > most) throw new Error(`${shown(word)} is over ${most === MAX_SCRIPT_FRAMES ? TOO_LONG : most}`);
    return Number(word);
  }

  frames(least: number): number {
    return this.number('The number of frames', least, MAX_SCRIPT_FRAMES);
  }

  buttons(command: string): string[] {
    if (this.isOver) throw new Error(`"${command}" needs a button`);
    return splitButtons(this.take(/^[^\s+]*(\s*\+\s*[^\s+]*)*/), BUTTONS);
  }

  /** All that is left. */
  name(): string {
    return this.all().replace(/\s+/g, ' ').normalize();
  }

  /** All that is left, with or without quotes. A backslash is no escape, since Windows has it in paths. */
  path(what: string): string {
    const path = this.all().replace(/^"(.*)"$|^'(.*)'$|^“(.*)”$/s, '$1$2$3');
    if (path === '') throw new Error(`${what} is missing`);
    return path;
  }

  /** Takes `keyword` and the word after it off the end, and gives that word. */
  last(keyword: string): Words | undefined {
    const found = new RegExp(`\\s${keyword}(\\s+[^\\s"'”]+)?$`, 'i').exec(this.rest);
    if (!found) return undefined;
    this.rest = this.rest.slice(0, found.index).trimEnd();
    return new Words(found[1]?.trim() ?? '');
  }

  /** Takes a JSON object off the end. */
  lastObject(): string | undefined {
    const [, before, json] = /^("[^"]*"|'[^']*'|“[^”]*”|[^{"'“][^{]*|)\s*(\{.*)$/s.exec(this.rest) ?? [];
    if (!json) return undefined;
    this.rest = before.trimEnd();
    return jsonWord(JSON.parse(json));
  }

  within(): number | undefined {
    return this.last('within')?.frames(0);
  }

  condition(): Condition {
    const text = this.all();
    const log = LOG.exec(text);
    const logged = log && (log[1]?.replace(/\\(["\\])/g, '$1') ?? log[2] ?? log[3]);
    if (logged) return { kind: 'log', text: logged };
    const call = CALL.exec(text);
    if (call) return { kind: 'call', text: call[1].replace(/\s+/g, ' ') };
    const [, path, operator, value] = COMPARISON.exec(text.replace(/\s+/g, ' ')) ?? [];
    if (path)
      return { kind: 'compare', path: path.trim(), operator: operator as Operator, value: checkValue(value.trim()) };
    throw new Error(`A condition is like lives >= 2, log "text" or call show_menu, not ${shown(text)}`);
  }

  assignment(): { path: string; value: string } {
    const [, path, json, word] = ASSIGNMENT.exec(this.all()) ?? [];
    if (!path) throw new Error('"set" needs a variable and a value, as in: set rng_seed 8');
    return {
      path: path.replace(/\s+/g, ' '),
      value: json ? jsonWord(JSON.parse(json)) : checkValue(word),
    };
  }

  private all(): string {
    return this.take(/^.*/s);
  }

  private take(pattern: RegExp): string {
    const taken = pattern.exec(this.rest)?.[0] ?? '';
    this.rest = this.rest.slice(taken.length).trimStart();
    return taken;
  }
}
