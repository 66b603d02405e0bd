#include "game.h"

enum { LEVEL_MAP = 4, SPRITE_COUNT = 32 };
enum { SPRITE_HIDDEN = 1 << 9, SPRITE_FLIPPED = 1 << 12, SPRITE_16_BY_16 = 1 << 14 };
enum { SPRITES_IN_A_ROW = 1 << 6, BG0 = 1 << 8, BG1 = 1 << 9, BG2 = 1 << 10, SPRITES = 1 << 12 };

int camera;
static int sprites_used;
static int column_shown[16]; /* the map is 16 blocks wide and wraps round */

static Art art_of_block(int column, int row) {
  switch (block_at(column, row)) {
    case '#': return block_at(column, row - 1) == '#' ? ART_SOIL : ART_GRASS;
    case 'X': return ART_CRATE;
    case '*': return ART_BUSH;
    default: return ART_NONE;
  }
}

static void show_column(int column) {
  if (column_shown[column % 16] == column) return;
  column_shown[column % 16] = column;
  for (int row = 0; row < LEVEL_HEIGHT; row++) {
    volatile u32 *entries = (volatile u32 *)MAP(LEVEL_MAP) + row * 32 + column % 16;
    u32 both = art_of_block(column, row) * 4 * 0x10001;
    entries[0] = both + 0x10000;
    entries[16] = both + 0x30002;
  }
}

static void show_sprite(Art art, int x, int y, bool flipped) {
  if (x <= -BLOCK || x >= SCREEN_WIDTH) return;
  volatile u16 *attributes = OAM + 4 * sprites_used++;
  attributes[0] = y & 0xFF;
  attributes[1] = (x & 0x1FF) | SPRITE_16_BY_16 | (flipped ? SPRITE_FLIPPED : 0);
  attributes[2] = art * 4;
}

static void show_thing(const Thing *thing) {
  int x = thing->pos.x - camera, y = thing->pos.y;
  if (thing->kind == COIN) show_sprite((ticks + thing->pos.x / 2) % 32 < 24 ? ART_COIN : ART_COIN_EDGE, x, y, false);
  if (thing->kind == SLIME) show_sprite(ART_SLIME, x, y + ticks / 16 % 2, thing->direction > 0);
  if (thing->kind == FLAG) show_sprite(ART_FLAG, x, y, false);
}

static void show_status(void) {
  for (int life = 0; life < player.lives; life++) show_sprite(ART_HEART, 4 + 12 * life, 3, false);
  show_sprite(ART_COIN, 198, 2, false);
  show_sprite(ART_DIGITS + player.coins / 10, 214, 2, false);
  show_sprite(ART_DIGITS + player.coins % 10, 223, 2, false);
}

void start_view(void) {
  for (int slot = 0; slot < 16; slot++) column_shown[slot] = -1;
  for (int sprite = 0; sprite < 128; sprite++) OAM[4 * sprite] = SPRITE_HIDDEN;
  BGCNT(0) = LEVEL_MAP << 8;
  DISPCNT = BG0 | BG1 | BG2 | SPRITES | SPRITES_IN_A_ROW;
}

void show_world(void) {
  camera = (player.pos.x >> 8) - 96;
  if (camera < 0) camera = 0;
  if (camera > LEVEL_WIDTH * BLOCK - SCREEN_WIDTH) camera = LEVEL_WIDTH * BLOCK - SCREEN_WIDTH;
  BGHOFS(0) = camera % 256;
  show_scenery(camera);
  for (int slot = 0; slot < 16; slot++) show_column(camera / BLOCK + slot);

  sprites_used = 0;
  show_status();
  Art hero = player.state == AIRBORNE ? ART_JUMP : player.state == RUNNING && ticks % 12 < 6 ? ART_RUN : ART_STAND;
  show_sprite(hero, (player.pos.x >> 8) - camera, player.pos.y >> 8, player.faces_left);
  for (int index = 0; index < thing_count; index++) show_thing(&things[index]);
  while (sprites_used < SPRITE_COUNT) OAM[4 * sprites_used++] = SPRITE_HIDDEN;
}
