#include "fixed.h"

/* The usual first try, kept to show its bug: a shift rounds down, so a negative speed never decays to zero. */
fixed fixed_mul_by_shift(fixed a, fixed b) { return a * b >> 8; }

/* Rounds toward zero. */
fixed fixed_mul(fixed a, fixed b) { return a * b / FIXED_ONE; }

fixed fixed_div(fixed a, fixed b) {
  register int number __asm__("r0") = a * FIXED_ONE;
  register int denominator __asm__("r1") = b;
  __asm__("swi 6" : "+r"(number), "+r"(denominator) : : "r3"); /* the BIOS's Div */
  return number;
}
