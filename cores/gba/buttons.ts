/** Each button's bit in KEYINPUT. */
export const GBA_BUTTONS = { A: 0, B: 1, SELECT: 2, START: 3, RIGHT: 4, LEFT: 5, UP: 6, DOWN: 7, R: 8, L: 9 } as const;
