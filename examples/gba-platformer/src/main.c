#include "game.h"

int main(void) {
  WAITCNT = 0x4317; /* the fastest that every cartridge allows */
  load_art();
  paint_scenery();
  start_sound();
  start_game();
  start_view();

  DISPSTAT = 1 << 3; /* interrupt at vertical blank */
  IE = 1;
  IME = 1;
  log_line("ready");

  for (u16 before = 0;;) {
    wait_for_vblank();
    show_world();
    u16 held = ~KEYINPUT;
    update_world(held, held & ~before);
    before = held;
  }
}
