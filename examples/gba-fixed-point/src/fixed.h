#pragma once
#include <stdint.h>

/* 8 whole bits and 8 fraction bits. */
typedef int16_t fixed;
enum { FIXED_ONE = 256 };

fixed fixed_mul(fixed a, fixed b);
fixed fixed_mul_by_shift(fixed a, fixed b);
fixed fixed_div(fixed a, fixed b);
