/**
 * What the PlayStation has in place of the compiler's own `thresholds`; tests lower it in the same way. The engine takes
 * as long to optimise an instruction's code as the interpreter does to run it some ten thousand times.
 */
export const ps1Thresholds = { first: 0, hot: 8000, warm: 1000, batch: 8000 };
