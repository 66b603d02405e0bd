#include <stddef.h>
#include "save.h"

/* SRAM takes a byte at a time, and the power can go between any two. */
#define SRAM ((volatile uint8_t *)0x0E000000)

__attribute__((used, aligned(4))) static const char save_id[] = "SRAM_V113";

/* FNV-1a */
static uint32_t checksum_of(const struct slot *slot) {
  uint32_t hash = 0x811C9DC5;
  for (size_t i = 0; i < offsetof(struct slot, checksum); i++) hash = (hash ^ ((const uint8_t *)slot)[i]) * 0x01000193;
  return hash;
}

bool read_slot(int index, struct slot *slot) {
  for (size_t i = 0; i < sizeof *slot; i++) ((uint8_t *)slot)[i] = SRAM[index * sizeof *slot + i];
  return slot->checksum == checksum_of(slot);
}

void write_slot(int index, const struct bag *bag, uint32_t serial) {
  struct slot slot = {{bag->coins, bag->potions}, serial, 0};
  slot.checksum = checksum_of(&slot);
  for (size_t i = 0; i < sizeof slot; i++) SRAM[index * sizeof slot + i] = ((uint8_t *)&slot)[i];
}
