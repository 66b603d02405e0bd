/* The hardware that the game uses, named as in GBATEK. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

typedef uint16_t u16;
typedef uint32_t u32;

#define IO16(offset) (*(volatile u16 *)(0x04000000 + (offset)))
#define IO32(offset) (*(volatile u32 *)(0x04000000 + (offset)))

#define DISPCNT IO16(0x000)
#define DISPSTAT IO16(0x004)
#define BGCNT(n) IO16(0x008 + 2 * (n))
#define BGHOFS(n) IO16(0x010 + 4 * (n))
#define SOUND1CNT_L IO16(0x060)
#define SOUND1CNT_H IO16(0x062)
#define SOUND1CNT_X IO16(0x064)
#define SOUNDCNT_L IO16(0x080)
#define SOUNDCNT_H IO16(0x082)
#define SOUNDCNT_X IO16(0x084)
#define DMA0SAD IO32(0x0B0)
#define DMA0DAD IO32(0x0B4)
#define DMA0CNT_L IO16(0x0B8)
#define DMA0CNT_H IO16(0x0BA)
#define KEYINPUT IO16(0x130)
#define IE IO16(0x200)
#define WAITCNT IO16(0x204)
#define IME IO16(0x208)

#define BG_PALETTE ((volatile u16 *)0x05000000)
#define OBJ_PALETTE ((volatile u16 *)0x05000200)
#define BG_TILES ((volatile u32 *)0x06000000) /* a word is one row of a 16-colour tile */
#define OBJ_TILES ((volatile u32 *)0x06010000)
#define MAP(block) ((volatile u16 *)(0x06000000 + 0x800 * (block)))
#define OAM ((volatile u16 *)0x07000000)

#define RGB(red, green, blue) ((red) | (green) << 5 | (blue) << 10)

enum { SCREEN_WIDTH = 240, SCREEN_HEIGHT = 160 };
enum { KEY_A = 1 << 0, KEY_RIGHT = 1 << 4, KEY_LEFT = 1 << 5 };

static inline void wait_for_vblank(void) { __asm__ volatile("swi 5" ::: "r0", "r1", "r2", "r3", "memory"); }

/* One record at level info on mGBA's debug port. */
static inline void log_line(const char *text) {
  IO16(0xFFF780) = 0xC0DE;
  for (volatile char *out = (char *)0x04FFF600; *text;) *out++ = *text++;
  IO16(0xFFF700) = 0x103;
}
