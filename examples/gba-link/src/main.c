/* Tug of war for two consoles. Each sends how often its player has pressed A, so a lost transfer loses nothing. */
#include <stdbool.h>
#include <stdint.h>

#define IO16(offset) (*(volatile uint16_t *)(0x04000000 + (offset)))
#define DISPCNT IO16(0x000)
#define DISPSTAT IO16(0x004)
#define SIOMULTI(player) IO16(0x120 + 2 * (player))
#define SIOCNT IO16(0x128)
#define SIOMLT_SEND IO16(0x12A)
#define KEYINPUT IO16(0x130)
#define RCNT IO16(0x134)
#define IE IO16(0x200)
#define IF IO16(0x202)
#define IME IO16(0x208)
#define BIOS_FLAGS (*(volatile uint16_t *)0x03007FF8)
#define IRQ_HANDLER (*(void (*volatile *)(void))0x03007FFC)
#define PALETTE ((volatile uint16_t *)0x05000000)
#define PIXEL_PAIRS ((volatile uint16_t *)0x06000000)

enum { BAUD_115200 = 3, IS_CHILD = 4, ALL_READY = 8, ERROR = 0x40, START = 0x80, MULTIPLAYER = 0x2000, WANTS_IRQ = 0x4000 };
enum { IRQ_VBLANK = 1, IRQ_SERIAL = 0x80, KEY_A = 1, NO_DATA = 0xFFFF };
enum { GREY = 0x2108, RED = 0x000F, BLUE = 0x3C00, GREEN = 0x01E0, WHITE = 0x7FFF };
enum { LEAD_TO_WIN = 5, PATIENCE = 10 };

enum state { ALONE, PULLING, WON, LOST } state;
/* Above 0 if the parent is ahead. */
int lead;
static volatile int pulls[2], silent_frames = PATIENCE;

__attribute__((target("arm"))) static void on_interrupt(void) {
  const uint16_t flags = IF;
  IF = flags;
  BIOS_FLAGS |= flags;
  if (!(flags & IRQ_SERIAL) || SIOCNT & ERROR || SIOMULTI(1) == NO_DATA) return;
  pulls[0] = SIOMULTI(0);
  pulls[1] = SIOMULTI(1);
  silent_frames = 0;
}

static void draw_knot(int at, uint16_t colours) {
  for (int y = 72; y < 88; y++)
    for (int x = 56; x < 64; x++) PIXEL_PAIRS[120 * y + x - 10 * at] = y == 80 ? 0x0101 : colours;
}

int main(void) {
  IRQ_HANDLER = on_interrupt;
  DISPCNT = 0x0404;
  DISPSTAT = 8;
  PALETTE[1] = WHITE;
  for (int x = 0; x < 120; x++) PIXEL_PAIRS[120 * 80 + x] = 0x0101;
  draw_knot(0, 0x0101);
  RCNT = 0;
  SIOCNT = MULTIPLAYER | BAUD_115200 | WANTS_IRQ;
  IE = IRQ_VBLANK | IRQ_SERIAL;
  IME = 1;

  uint16_t own_pulls = 0;
  for (bool was_down = false;;) {
    __asm__ volatile("swi 5" ::: "r0", "r1", "r2", "r3", "memory");
    const bool is_parent = !(SIOCNT & IS_CHILD), is_down = !(KEYINPUT & KEY_A);
    if (is_down && !was_down && state == PULLING) own_pulls++;
    was_down = is_down;
    SIOMLT_SEND = own_pulls;
    if (is_parent && SIOCNT & ALL_READY) SIOCNT |= START;

    const int now = pulls[0] - pulls[1], mine = is_parent ? now : -now;
    if (state == WON || state == LOST) continue;
    if (now != lead) {
      draw_knot(lead, 0);
      draw_knot(lead = now, 0x0101);
    }
    if (silent_frames++ >= PATIENCE) state = ALONE;
    else state = mine >= LEAD_TO_WIN ? WON : mine <= -LEAD_TO_WIN ? LOST : PULLING;
    PALETTE[0] = state == PULLING ? BLUE : state == WON ? GREEN : state == LOST ? RED : GREY;
  }
}
