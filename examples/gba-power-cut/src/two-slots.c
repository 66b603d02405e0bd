/* Saves go to the two slots by turns, so the newest good one is never the one that is written over. */
#include "save.h"

/* False if neither is good. */
static bool read_newest(struct slot *newest) {
  struct slot slot;
  bool found = false;
  for (int index = 0; index < 2; index++) {
    if (!read_slot(index, &slot) || (found && slot.serial < newest->serial)) continue;
    newest->bag = slot.bag;
    newest->serial = slot.serial;
    found = true;
  }
  return found;
}

bool load_game(struct bag *bag) {
  struct slot slot;
  if (!read_newest(&slot)) return false;
  *bag = slot.bag;
  return true;
}

void save_game(const struct bag *bag) {
  struct slot slot;
  uint32_t serial = read_newest(&slot) ? slot.serial + 1 : 0;
  write_slot(serial % 2, bag, serial);
}
