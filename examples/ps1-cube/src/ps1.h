/* The hardware that the demo uses, named as in psx-spx. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;

#define JOY_DATA (*(volatile u8 *)0x1F801040)
#define JOY_STAT (*(volatile u16 *)0x1F801044)
#define JOY_MODE (*(volatile u16 *)0x1F801048)
#define JOY_CTRL (*(volatile u16 *)0x1F80104A)
#define JOY_BAUD (*(volatile u16 *)0x1F80104E)
#define I_STAT (*(volatile u16 *)0x1F801070)
#define D2_MADR (*(volatile u32 *)0x1F8010A0)
#define D2_CHCR (*(volatile u32 *)0x1F8010A8)
#define DPCR (*(volatile u32 *)0x1F8010F0)
#define GP0 (*(volatile u32 *)0x1F801810)
#define GP1 (*(volatile u32 *)0x1F801814)
#define GPUSTAT GP1

enum { WIDTH = 320, HEIGHT = 240 };
#define POINT(x, y) ((u32)(y) << 16 | (u16)(x))

/* The kernel's printf, A(3Fh). */
int printf(const char *format, ...);

/* pad.c */
enum { PAD_UP = 1 << 4, PAD_RIGHT = 1 << 5, PAD_DOWN = 1 << 6, PAD_LEFT = 1 << 7, PAD_CROSS = 1 << 14 };
u16 read_pad(void);

/* gpu.c */
enum { TEXTURE_SIZE = 64, TEXTURE_X = 640 };
void start_gpu(void);
void upload_texture(u16 (*texel)(int x, int y));
void begin_frame(void);
u32 *add_packet(int words);
void end_frame(void);
