/**
 * What the PlayStation has in place of the compiler's own `thresholds`; tests lower it in the same way. Its code generator
 * is JavaScript, and takes as long for an instruction as the interpreter does to run it some thousands of times.
 */
export const ps1Thresholds = { first: 0, hot: 2000, warm: 250, batch: 8000 };
