/* The sky, and two layers that are painted once and scroll more slowly than the level. */
#include "game.h"

enum { CLOUD = 1, CLOUD_SHADE, SNOW_SHADE, ROCK, ROCK_SHADE, HILL_RIM, HILL, NEAR_RIM, NEAR, PINE };
static const u16 COLOURS[] = {
    0, RGB(31, 31, 31), RGB(26, 29, 31), RGB(23, 25, 30), RGB(17, 20, 28), RGB(14, 17, 26),
    RGB(17, 27, 20), RGB(13, 24, 19), RGB(11, 23, 15), RGB(8, 19, 14), RGB(6, 16, 14),
};

/* Each layer is a 256 x 160 bitmap, made of tiles that follow one another down each column. */
typedef struct {
  int background, tile_block, first_tile, map;
} Layer;
static const Layer HILLS = {1, 2, 256, 5}, MOUNTAINS = {2, 1, 0, 6};

static u16 sky[SCREEN_HEIGHT + 1];

static void set_up(const Layer *layer) {
  for (int row = 0; row < 20; row++) {
    for (int column = 0; column < 32; column++) {
      MAP(layer->map)[row * 32 + column] = 1 << 12 | (layer->first_tile + column * 20 + row);
    }
  }
  BGCNT(layer->background) = layer->map << 8 | layer->tile_block << 2 | layer->background;
}

static void paint(const Layer *layer, int x, int top, int bottom, u32 colour) {
  volatile u32 *rows = BG_TILES + layer->tile_block * 0x1000 + layer->first_tile * 8 + (x & 255) / 8 * SCREEN_HEIGHT;
  int shift = (x & 7) * 4;
  for (int y = top; y < bottom; y++) rows[y] = (rows[y] & ~(15u << shift)) | colour << shift;
}

static int magnitude(int value) { return value < 0 ? -value : value; }

static void paint_mountain(int middle, int peak) {
  for (int dx = peak - 112; dx < 112 - peak; dx++) {
    int top = peak + magnitude(dx), snow_line = peak + 13 + magnitude((dx & 7) - 4);
    paint(&MOUNTAINS, middle + dx, top, 112, dx < 0 ? ROCK : ROCK_SHADE);
    paint(&MOUNTAINS, middle + dx, top, snow_line, dx < 0 ? CLOUD : SNOW_SHADE);
  }
}

static void paint_puff(int middle, int base, int radius) {
  for (int dx = -radius; dx <= radius; dx++) {
    int height = 0;
    while (height * height + dx * dx < radius * radius + radius) height++;
    paint(&MOUNTAINS, middle + dx, base - height, base, CLOUD);
    paint(&MOUNTAINS, middle + dx, base - 1, base + 1, CLOUD_SHADE);
  }
}

static void paint_cloud(int x, int y) {
  paint_puff(x - 11, y, 6);
  paint_puff(x, y, 10);
  paint_puff(x + 12, y, 7);
}

/* A wave of parabolas, 128 pixels long and 16 high. */
static int wave(int x) {
  int bump = (x & 63) * (63 - (x & 63)) / 112;
  return x & 64 ? bump : -bump;
}

static void paint_pine(int x) {
  int base = 116 + wave(x + 50);
  for (int dx = -5; dx <= 5; dx++) paint(&HILLS, x + dx, base - 15 + 3 * magnitude(dx), base + 2, PINE);
}

void paint_scenery(void) {
  for (unsigned index = 1; index < sizeof COLOURS / sizeof *COLOURS; index++) BG_PALETTE[16 + index] = COLOURS[index];
  for (int y = 0; y <= SCREEN_HEIGHT; y++) sky[y] = y < 110 ? RGB(8 + y / 6, 18 + y / 9, 31) : RGB(26, 30, 31);

  set_up(&MOUNTAINS);
  paint_cloud(70, 36);
  paint_cloud(158, 24);
  paint_cloud(226, 48);
  paint_mountain(205, 62);
  paint_mountain(128, 44);
  paint_mountain(30, 56);
  paint_mountain(78, 72);

  set_up(&HILLS);
  for (int x = 0; x < 256; x++) {
    int far = 100 + wave(x), near = 116 + wave(x + 50);
    paint(&HILLS, x, far, far + 2, HILL_RIM);
    paint(&HILLS, x, far + 2, near, HILL);
    paint(&HILLS, x, near, near + 2, NEAR_RIM);
    paint(&HILLS, x, near + 2, SCREEN_HEIGHT, NEAR);
  }
  for (int x = 0; x < 256; x += 9 + x * 7 % 37) paint_pine(x);
}

void show_scenery(int camera) {
  BGHOFS(HILLS.background) = camera / 2 % 256;
  BGHOFS(MOUNTAINS.background) = camera / 8;

  /* DMA changes the backdrop colour after every line. */
  DMA0CNT_H = 0;
  BG_PALETTE[0] = sky[0];
  DMA0SAD = (u32)&sky[1];
  DMA0DAD = (u32)BG_PALETTE;
  DMA0CNT_L = 1;
  DMA0CNT_H = 0xA240; /* on, at horizontal blank, repeating, to a fixed address */
}
