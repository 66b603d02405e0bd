/* The usual first try. The checksum finds a broken save, but by then the only good one is gone. */
#include "save.h"

bool load_game(struct bag *bag) {
  struct slot slot;
  if (!read_slot(0, &slot)) return false;
  *bag = slot.bag;
  return true;
}

void save_game(const struct bag *bag) { write_slot(0, bag, 0); }
