/** The clock chip's calendar: the years 2000 to 2099, of which every fourth is a leap year. */
export const DAY_SECONDS = 86400;
const CENTURY_DAYS = 36525;
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const daysOfYear = (year: number): number => (year % 4 === 0 ? 366 : 365);
const daysOfMonth = (year: number, month: number): number =>
  MONTH_DAYS[(month - 1) % 12] + (month === 2 && year % 4 === 0 ? 1 : 0);

/** `days` counts from 2000-01-01, `year` from 2000, and the others from 1. */
export function dateOf(days: number): [year: number, month: number, day: number] {
  let rest = ((days % CENTURY_DAYS) + CENTURY_DAYS) % CENTURY_DAYS;
  let year = 0;
  let month = 1;
  while (rest >= daysOfYear(year)) rest -= daysOfYear(year++);
  while (rest >= daysOfMonth(year, month)) rest -= daysOfMonth(year, month++);
  return [year, month, rest + 1];
}

export function daysOf(year: number, month: number, day: number): number {
  let days = day - 1;
  for (let past = 0; past < year; past++) days += daysOfYear(past);
  for (let past = 1; past < month; past++) days += daysOfMonth(year, past);
  return days;
}
