/**
 * What the PlayStation has in place of the compiler's own `thresholds`; tests lower it in the same way. Its programs run
 * more code in a frame, so a batch waits longer to fill.
 */
export const ps1Thresholds = { first: 0, hot: 120, warm: 16, batch: 3000 };
