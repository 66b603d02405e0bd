/**
 * V8 optimises a WebAssembly function once it has run for a "budget", which it charges by the function's whole size at
 * each call. A core and the code that it compiles are large functions of which little runs at a time, so in a short
 * run optimising costs far more than it saves. A module takes its budget from a flag when it is made, and has no other
 * way to set it.
 */
import { setFlagsFromString } from 'node:v8';

const FLAG = '--wasm-tiering-budget';
const LATE_BUDGET = 6e7;
/** For the code that a core compiles, most of which runs only a few times in a frame. */
const GUEST_BUDGET = 3e8;
/** The most that a call of that code, or a turn of a loop in it, is charged: about what runs of it at a time. */
const GUEST_CHARGE = 400;
/** The flag cannot be read, so it is left alone in any V8 whose own value is not listed here. */
const USUAL_BUDGETS: Readonly<Partial<Record<string, number>>> = { '11.3': 1_800_000, '12.4': 13_000_000 };

const isUsersChoice = process.execArgv.some((argument) => argument.replaceAll('_', '-').startsWith(FLAG));
const usualBudget = isUsersChoice ? undefined : USUAL_BUDGETS[process.versions.v8.split('.', 2).join('.')];

/** The flag is back as it was when this returns, so no other module of the process is affected. */
export function withLateTierUp<Result>(makeModule: () => Result, budget = LATE_BUDGET): Result {
  if (usualBudget === undefined) return makeModule();
  setFlagsFromString(`${FLAG}=${budget}`);
  try {
    return makeModule();
  } finally {
    setFlagsFromString(`${FLAG}=${usualBudget}`);
  }
}

/**
 * No charge is more than a quarter of what the flag was when the function was compiled, which is at its first call. So
 * guest code is called once under a small flag, and is then charged by its calls and not by its size.
 */
export function loadGuestCode<Unit extends (block: number) => unknown>(load: () => Unit[]): Unit[] {
  const units = withLateTierUp(load, GUEST_BUDGET);
  withLateTierUp(() => units.forEach((unit) => unit(0)), 4 * GUEST_CHARGE);
  return units;
}
