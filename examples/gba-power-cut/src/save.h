#pragma once
#include <stdbool.h>
#include <stdint.h>

struct bag {
  uint32_t coins, potions;
};

/* False if there is no good save. */
bool load_game(struct bag *bag);
void save_game(const struct bag *bag);

/* One copy of the save. `serial` counts the saves. */
struct slot {
  struct bag bag;
  uint32_t serial, checksum;
};

/* False if its checksum is wrong. */
bool read_slot(int index, struct slot *slot);
void write_slot(int index, const struct bag *bag, uint32_t serial);
