/* The geometry coprocessor. Matrices and normals are 4.12 fixed point. */
#pragma once
#include "ps1.h"

enum { ONE = 4096 };

enum { VXY0 = 0, VZ0 = 1, RGBC = 6, IR1 = 9, IR2 = 10, IR3 = 11, SXY2 = 14, RGB2 = 22, MAC0 = 24 };
enum { RT = 0, TRX = 5, TRY = 6, TRZ = 7, LLM = 8, RBK = 13, GBK = 14, BBK = 15, LCM = 16, OFX = 24, OFY = 25, H = 26 };
enum { RTPS = 0x0180001, NCLIP = 0x1400006, ROTATE_V0 = 0x0486012, NCCS = 0x108041B };

#define gte_control(index, value) __asm__ volatile("ctc2 %0, $%1" : : "r"(value), "i"(index))
#define gte_set(index, value) __asm__ volatile("mtc2 %0, $%1" : : "r"(value), "i"(index))
#define gte_run(command) __asm__ volatile("nop; nop; cop2 %0" : : "i"(command))
#define gte_get(index)                                                \
  ({                                                                  \
    int value;                                                        \
    __asm__ volatile("mfc2 %0, $%1; nop" : "=r"(value) : "i"(index)); \
    value;                                                            \
  })
#define gte_matrix(index, a, b, c, d, e, f, g, h, i) \
  do {                                               \
    gte_control(index, POINT(a, b));                 \
    gte_control(index + 1, POINT(c, d));             \
    gte_control(index + 2, POINT(e, f));             \
    gte_control(index + 3, POINT(g, h));             \
    gte_control(index + 4, i);                       \
  } while (0)

static inline void gte_enable(void) {
  u32 status;
  __asm__ volatile("mfc0 %0, $12; nop" : "=r"(status));
  __asm__ volatile("mtc0 %0, $12; nop; nop" : : "r"(status | 1 << 30));
}

static inline void gte_vector(int x, int y, int z) {
  gte_set(VXY0, POINT(x, y));
  gte_set(VZ0, z);
}
