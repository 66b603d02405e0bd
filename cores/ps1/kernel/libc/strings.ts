/** As psx-spx describes them, with their tolerance of null pointers and their flaws. */
import { encodeLatin1 } from '../../latin1';
import type { Context } from '../context';
import { Low } from '../layout';
import type { Service } from '../routine';
import { COPY_CYCLES, SCAN_CYCLES } from './memory';

const TOKEN_BUFFER_SIZE = 0x100;

/** Reads a string, and charges for it. */
export function scan(k: Context, address: number, limit?: number): string {
  const text = k.memory.string(address, limit);
  k.charge((text.length + 1) * SCAN_CYCLES);
  return text;
}

const signed = (byte: number): number => (byte << 24) >> 24;
const pointInto = (start: number, index: number): number => (start === 0 || index < 0 ? 0 : start + index);
const characterOf = (code: number): string => String.fromCharCode(code & 0xff);

function strncat(k: Context, to: number, from: number, limit: number): number {
  if (to === 0 || from === 0) return 0;
  k.memory.setString(to + scan(k, to).length, scan(k, from, limit));
  return to;
}

function strncmp(k: Context, a: number, b: number, limit: number): number {
  if (a === 0 || b === 0) return Number(a !== 0) - Number(b !== 0);
  for (let i = 0; i < limit; i++) {
    k.charge(COPY_CYCLES);
    const byte = k.memory.byte(a + i);
    const difference = signed(byte) - signed(k.memory.byte(b + i));
    if (difference !== 0 || byte === 0) return difference;
  }
  return 0;
}

function strcpy(k: Context, to: number, from: number): number {
  if (to === 0 || from === 0) return 0;
  k.memory.setString(to, scan(k, from));
  return to;
}

function strncpy(k: Context, to: number, from: number, limit: number): number {
  if (to === 0 || from === 0) return 0;
  const text = scan(k, from, limit);
  const padding = Math.max(limit - text.length, 0);
  k.memory.setBytes(to, encodeLatin1(text));
  k.memory.fill(to + text.length, padding, 0);
  k.charge(padding * SCAN_CYCLES);
  return to;
}

/** The length of the start of a string whose characters all are, or all are not, in the list. */
function span(k: Context, text: string, list: number, inList: boolean): number {
  const members = new Set(scan(k, list));
  let length = 0;
  while (length < text.length && members.has(text[length]) === inList) length++;
  return length;
}

/** With no match it gives the string itself, unless that is empty. */
function strpbrk(k: Context, start: number, list: number): number {
  const text = scan(k, start);
  return text === '' ? 0 : start + (span(k, text, list, false) % text.length);
}

/** Works on a copy, and skips a run of separators only if there is just one kind. */
function strtok(k: Context, start: number, list: number): number {
  const { memory, variables } = k;
  if (start !== 0) memory.setString((variables.nextToken = Low.TokenBuffer), scan(k, start, TOKEN_BUFFER_SIZE - 1));
  const token = variables.nextToken;
  const text = token === 0 ? '' : scan(k, token);
  if (text === '') return 0;
  const length = span(k, text, list, false);
  const rest = text.slice(length);
  const gap = scan(k, list).length === 1 ? span(k, rest, list, true) : Math.min(rest.length, 1);
  memory.write(token + length, 8, 0);
  variables.nextToken = token + length + gap;
  return token;
}

/** After a partial match it goes on from past the mismatch, so it misses "aab" in "aaab". */
function strstr(k: Context, start: number, wanted: number): number {
  const [text, part] = [scan(k, start), scan(k, wanted)];
  for (let at = 0; at < text.length;) {
    let matched = 0;
    while (matched < part.length && text[at + matched] === part[matched]) matched++;
    if (matched === part.length) return start + at;
    at += matched + 1;
  }
  return 0;
}

export const STRINGS: Service = {
  routines: {
    strcat: (k, to, from) => strncat(k, to, from, Infinity),
    strncat,
    strcmp: (k, a, b) => strncmp(k, a, b, Infinity),
    strncmp,
    strcpy,
    strncpy,
    strlen: (k, start) => (start === 0 ? 0 : scan(k, start).length),
    strchr: (k, start, code) => pointInto(start, `${scan(k, start)}\0`.indexOf(characterOf(code))),
    strrchr: (k, start, code) => pointInto(start, `${scan(k, start)}\0`.lastIndexOf(characterOf(code))),
    strpbrk,
    strspn: (k, start, list) => span(k, scan(k, start), list, true),
    strcspn: (k, start, list) => span(k, scan(k, start), list, false),
    strtok,
    strstr,
    toupper: (_, code) => (/[a-z]/.test(characterOf(code)) ? code - 0x20 : code) & 0xff,
    tolower: (_, code) => (/[A-Z]/.test(characterOf(code)) ? code + 0x20 : code) & 0xff,
  },
};
