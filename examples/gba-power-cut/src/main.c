/* A shop. A buys a potion, and the game saves. */
#include "save.h"

#define DISPCNT (*(volatile uint16_t *)0x04000000)
#define VCOUNT (*(volatile uint16_t *)0x04000006)
#define KEYINPUT (*(volatile uint16_t *)0x04000130)
#define VRAM ((volatile uint16_t *)0x06000000)

enum { KEY_A = 1 << 0, START_COINS = 100, PRICE = 10 };

struct bag bag;

static void draw_bar(int y, int length, uint16_t colour) {
  for (int x = 0; x < 2 * START_COINS; x++) VRAM[y * 240 + 20 + x] = x < 2 * length ? colour : 0;
}

int main(void) {
  DISPCNT = 0x0403; /* mode 3, with BG2 */
  if (!load_game(&bag)) bag.coins = START_COINS, bag.potions = 0;
  for (bool was_down = false;;) {
    while (VCOUNT >= 160) {}
    while (VCOUNT < 160) {}
    bool is_down = !(KEYINPUT & KEY_A);
    if (is_down && !was_down && bag.coins >= PRICE) {
      bag.coins -= PRICE;
      bag.potions++;
      save_game(&bag);
    }
    was_down = is_down;

    draw_bar(76, bag.coins, 0x03FF);
    draw_bar(84, bag.potions * PRICE, 0x001F);
  }
}
