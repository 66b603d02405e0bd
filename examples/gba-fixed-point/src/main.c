/* A puck on ice. LEFT and RIGHT push it, and friction stops it. */
#include "fixed.h"

#define DISPCNT (*(volatile uint16_t *)0x04000000)
#define VCOUNT (*(volatile uint16_t *)0x04000006)
#define KEYINPUT (*(volatile uint16_t *)0x04000130)
#define VRAM ((volatile uint16_t *)0x06000000)

enum { KEY_RIGHT = 1 << 4, KEY_LEFT = 1 << 5 };
enum { PUSH = FIXED_ONE / 8, FRICTION = FIXED_ONE * 15 / 16 };

static void draw_puck(fixed position, uint16_t colour) {
  int left = 116 + position / FIXED_ONE * 7 / 8;
  for (int y = 76; y < 84; y++) {
    for (int x = left; x < left + 8; x++) VRAM[y * 240 + x] = colour;
  }
}

int main(void) {
  DISPCNT = 0x0403; /* mode 3, with BG2 */
  for (fixed position = 0, speed = 0;;) {
    while (VCOUNT >= 160) {}
    while (VCOUNT < 160) {}
    if (!(KEYINPUT & KEY_RIGHT)) speed += PUSH;
    if (!(KEYINPUT & KEY_LEFT)) speed -= PUSH;
    speed = fixed_mul(speed, FRICTION);

    draw_puck(position, 0);
    position += speed;
    draw_puck(position, 0x7FFF);
  }
}
