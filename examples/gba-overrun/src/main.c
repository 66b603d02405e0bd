/* A picks up a coin. The bag has four pockets, and the fifth coin goes somewhere else. */
#include <stdint.h>

#define REG16(address) (*(volatile uint16_t *)(address))
#define DISPCNT REG16(0x04000000)
#define VCOUNT REG16(0x04000006)
#define KEYINPUT REG16(0x04000130)
#define SCREEN ((volatile uint16_t *)0x06000000)

enum { POCKETS = 4, KEY_A = 1, GOLD = 0x035F, RED = 0x001F };

int coins;
int pockets[POCKETS];
int lives;

static void pick_up(int worth) {
  if (coins > POCKETS) return; /* The bug: it should be >=. */
  pockets[coins++] = worth;
}

static void draw_row(int y, int count, uint16_t colour) {
  for (int i = 0; i < 8 * 8 * count; i++) SCREEN[(y + i % 8) * 240 + 8 + i / 64 * 12 + i / 8 % 8] = colour;
}

int main(void) {
  DISPCNT = 0x0403;
  lives = 3;
  for (int held = 0;;) {
    while (VCOUNT >= 160) {}
    while (VCOUNT < 160) {}
    int keys = ~KEYINPUT;
    if (keys & ~held & KEY_A) pick_up(10);
    held = keys;
    draw_row(8, lives, RED);
    draw_row(24, coins, GOLD);
  }
}
