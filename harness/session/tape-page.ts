/**
 * A page of a tape in about two bytes a signal. Traffic repeats itself, so a signal's head says only its kind, and
 * whether the gap before it and its value differ from those of the last of that kind. Any difference follows.
 */

/** The numbers that a page has for each signal. */
export const enum Field {
  Cycle,
  Signal,
  Value,
  Count,
}

const enum Head {
  Signal = 0xf,
  NewGap = 1 << 4,
  NewValue = 1 << 5,
}

/** A number has seven bits in each byte, the lowest first, and this bit in all but its last. */
const MORE = 0x80;

const zeros = (): number[] => new Array<number>(Head.Signal + 1).fill(0);

export function pack(page: readonly number[]): Uint8Array {
  const bytes: number[] = [];
  const put = (difference: number): void => {
    // The sign is in the lowest bit. A gap may not fit in 32.
    let rest = difference < 0 ? -2 * difference - 1 : 2 * difference;
    for (; rest >= MORE; rest = Math.floor(rest / MORE)) bytes.push(MORE + (rest % MORE));
    bytes.push(rest);
  };
  const [gaps, values] = [zeros(), zeros()];
  for (let at = 0, cycle = 0; at < page.length; at += Field.Count) {
    const signal = page[at + Field.Signal];
    const gap = page[at + Field.Cycle] - cycle;
    const value = page[at + Field.Value];
    bytes.push(signal | (gap === gaps[signal] ? 0 : Head.NewGap) | (value === values[signal] ? 0 : Head.NewValue));
    if (gap !== gaps[signal]) put(gap - gaps[signal]);
    if (value !== values[signal]) put(value - values[signal]);
    cycle += gaps[signal] = gap;
    values[signal] = value;
  }
  return new Uint8Array(bytes);
}

export function unpack(bytes: Uint8Array): number[] {
  const page: number[] = [];
  let at = 0;
  const take = (): number => {
    let number = 0;
    for (let weight = 1, byte = MORE; byte >= MORE; weight *= MORE) number += ((byte = bytes[at++]) % MORE) * weight;
    return number % 2 === 0 ? number / 2 : -(number + 1) / 2;
  };
  const [gaps, values] = [zeros(), zeros()];
  for (let cycle = 0; at < bytes.length;) {
    const head = bytes[at++];
    const signal = head & Head.Signal;
    if (head & Head.NewGap) gaps[signal] += take();
    if (head & Head.NewValue) values[signal] += take();
    page.push((cycle += gaps[signal]), signal, values[signal]);
  }
  return page;
}
