#include "game.h"

/* A picture names each colour by its letter. */
static const char LETTERS[] = ".krRswbByYgGlnNt";
static const u16 COLOURS[16] = {
    0,               RGB(5, 3, 7),  RGB(29, 7, 10), RGB(20, 3, 10), RGB(31, 25, 18), RGB(31, 31, 31),
    RGB(6, 16, 30),  RGB(4, 8, 21), RGB(31, 27, 5), RGB(31, 17, 3), RGB(11, 24, 6),  RGB(4, 14, 6),
    RGB(20, 29, 8),  RGB(19, 12, 7), RGB(12, 7, 5), RGB(26, 18, 10),
};
enum { OUTLINE = 1, WHITE = 5 };

static const char PICTURES[ART_DIGITS][BLOCK][BLOCK] = {
    [ART_GRASS] = {
        "llllllllllllllll",
        "lglllgllllgllgll",
        "gggggggggggggggg",
        "ggggGgggggggGggg",
        "GggGNGggGGgGNGgG",
        "NGGNnNGGNNGNnNGN",
        "nNNnnnNNnnNnnnNn",
        "nnnnnnnnnnnnnnnn",
        "nnnnnnnnnnnnnnnn",
        "nnttnnnnnnnnnNnn",
        "nnNNnnnnnnnnnnnn",
        "nnnnnnnnntnnnnnn",
        "nnnnnnnnnNnnnnnn",
        "nnnnnNnnnnnnnttn",
        "nnnnnnnnnnnnnNNn",
        "nnnnnnnnnnnnnnnn",
    },
    [ART_SOIL] = {
        "nnnnnnnnnnnnnnnn",
        "nnnnnnnnnnttnnnn",
        "nNnnnnnnnttttnnn",
        "nnnnnnnnnNNNNnnn",
        "nnnntnnnnnnnnnnn",
        "nnnnNnnnnnnnnnNn",
        "nnnnnnnnnnnnnnnn",
        "nnnnnnnnNnnnnnnn",
        "nnnnnnnnnnnnnnnn",
        "nnttnnnnnnnnnNnn",
        "nnNNnnnnnnnnnnnn",
        "nnnnnnnnntnnnnnn",
        "nnnnnnnnnNnnnnnn",
        "nnnnnNnnnnnnnttn",
        "nnnnnnnnnnnnnNNn",
        "nnnnnnnnnnnnnnnn",
    },
    [ART_CRATE] = {
        "kkkkkkkkkkkkkkkk",
        "kssssssssssssstk",
        "ksNttttttttttNnk",
        "kstNNNNNNNNNNtnk",
        "kstNttnnnnttNtnk",
        "kstNnttnnttnNtnk",
        "kstNnnttttnnNtnk",
        "kstNnnnttnnnNtnk",
        "kstNnnttttnnNtnk",
        "kstNnttnnttnNtnk",
        "kstNttnnnnttNtnk",
        "kstNtnnnnnntNtnk",
        "kstNNNNNNNNNNtnk",
        "ksNttttttttttNnk",
        "ktnnnnnnnnnnnnnk",
        "kkkkkkkkkkkkkkkk",
    },
    [ART_BUSH] = {
        "................",
        "................",
        "................",
        "................",
        "................",
        "................",
        "......GGGG......",
        ".....GllllG.....",
        "..GGGllgggGGG...",
        ".GlllgggrggllG..",
        ".GlggggggggggGG.",
        "GlgrggggggggrgG.",
        "GggggggGgggggggG",
        "GggGgggggrggGggG",
        "GGgggGggggggggGG",
        ".GGGGGGGGGGGGGG.",
    },
    [ART_STAND] = {
        "................",
        "...kk.....kk....",
        "..kYYk...kYYk...",
        "..kYsYkkkYsYk...",
        "..kYYYYYYYYYYk..",
        "..kYYYYYYYYYYk..",
        "..kYYYkYYYYkYk..",
        "..kYYYkYYYYkYkk.",
        "..kwwYYYwwwwwwkk",
        "kk.kwwwwwwwwwkk.",
        "kwk.kbbbbbbbk...",
        "kwYkbBYYwwYk....",
        ".kYYkYYYwwYk....",
        "..kkkYYYYYYk....",
        "....kNNkkNNk....",
        "....kkk..kkk....",
    },
    [ART_RUN] = {
        "................",
        "...kk.....kk....",
        "..kYYk...kYYk...",
        "..kYsYkkkYsYk...",
        "..kYYYYYYYYYYk..",
        "..kYYYYYYYYYYk..",
        "..kYYYkYYYYkYk..",
        "..kYYYkYYYYkYkk.",
        "..kwwYYYwwwwwwkk",
        "kk.kwwwwwwwwwkk.",
        "kwk.kbbbbbbbk...",
        "kwYkbBYYwwYk....",
        ".kYYkYYYwwYk....",
        "..kkkYYYYYYkk...",
        "...kNNkkkkkNNk..",
        "...kkk.....kkk..",
    },
    [ART_JUMP] = {
        "................",
        "...kk.....kk....",
        "..kYYk...kYYk...",
        "..kYsYkkkYsYk...",
        "..kYYYYYYYYYYk..",
        "..kYYYYYYYYYYk..",
        "..kYYYkYYYYkYk..",
        "..kYYYkYYYYkYkk.",
        "..kwwYYYwwwwwwkk",
        "kk.kwwwwwwwwwkk.",
        "kwk.kbbbbbbbk...",
        "kwYkbBYYwwYk....",
        ".kYYkYYYwwYk....",
        "..kkYYYYYYYNNk..",
        "..kNNkkkkkkkk...",
        "..kkk...........",
    },
    [ART_COIN] = {
        "................",
        "................",
        "......NNNN......",
        ".....NyyyyN.....",
        "....NywwyyyN....",
        "...NywyYYyyYN...",
        "...NywyYyyyYN...",
        "...NyyyYyyyYN...",
        "...NyyyYyyyYN...",
        "...NyyyYyyyYN...",
        "...NyyyyyyyYN...",
        "....NyyyyYYN....",
        ".....NYYYYN.....",
        "......NNNN......",
        "................",
        "................",
    },
    [ART_COIN_EDGE] = {
        "................",
        "................",
        ".......NN.......",
        "......NwyN......",
        ".....NwyyYN.....",
        ".....NwyyYN.....",
        ".....NwyyYN.....",
        ".....NyyyYN.....",
        ".....NyyyYN.....",
        ".....NyyyYN.....",
        ".....NyyyYN.....",
        ".....NyyyYN.....",
        "......NYYN......",
        ".......NN.......",
        "................",
        "................",
    },
    [ART_SLIME] = {
        "................",
        "................",
        "................",
        "................",
        "................",
        "......kkkk......",
        "....kkrrrrkk....",
        "...krrrrrwwrk...",
        "..krrrrrrrwrrk..",
        "..krwwrrwwrrrk..",
        ".krrkwrrkwrrrRk.",
        ".krrkwrrkwrrrRk.",
        ".krrrrrrrrrrRRk.",
        ".kRrrrkkrrrRRRk.",
        "..kRRRRRRRRRRk..",
        "...kkkkkkkkkk...",
    },
    [ART_FLAG] = {
        "..kk............",
        ".kyyk...........",
        "..kwkkkkk.......",
        "..kwkbbbbkkkk...",
        "..kwkbbwbbbbbkk.",
        "..kwkbwwwbbbbBBk",
        "..kwkbbwbbBBBkk.",
        "..kwkBBBBkkkk...",
        "..kwkkkkk.......",
        "..kwk...........",
        "..kwk...........",
        "..kwk...........",
        "..kwk...........",
        "..kwk...........",
        ".knnnk..........",
        "kNNNNNk.........",
    },
    [ART_HEART] = {
        "................",
        "................",
        "..kkk.kkk.......",
        ".krrrkrrrk......",
        "krwwrrrrrRk.....",
        "krwrrrrrrRk.....",
        "krrrrrrrrRk.....",
        ".krrrrrrRk......",
        "..krrrrRk.......",
        "...krrRk........",
        "....kRk.........",
        ".....k..........",
        "................",
        "................",
        "................",
        "................",
    },
};

/* 3 x 5, one octal digit to a row. */
static const u16 DIGITS[10] = {075557, 026227, 071747, 071717, 055711, 074717, 074757, 071111, 075757, 075717};

static void plot(Art art, int x, int y, u32 colour) {
  int row = (art * 4 + y / 8 * 2 + x / 8) * 8 + y % 8, shift = x % 8 * 4;
  OBJ_TILES[row] = BG_TILES[row] = (BG_TILES[row] & ~(15u << shift)) | colour << shift;
}

static void load_digit(int digit, int offset, u32 colour) {
  for (int y = 0; y < 10; y++) {
    for (int x = 0; x < 6; x++) {
      if (DIGITS[digit] >> (14 - y / 2 * 3 - x / 2) & 1) plot(ART_DIGITS + digit, x + offset, y + offset + 3, colour);
    }
  }
}

void load_art(void) {
  uint8_t colour_of[128];
  for (int colour = 0; colour < 16; colour++) {
    BG_PALETTE[colour] = OBJ_PALETTE[colour] = COLOURS[colour];
    colour_of[(int)LETTERS[colour]] = colour;
  }
  for (Art art = ART_GRASS; art < ART_DIGITS; art++) {
    for (int y = 0; y < BLOCK; y++) {
      for (int x = 0; x < BLOCK; x++) plot(art, x, y, colour_of[(int)PICTURES[art][y][x]]);
    }
  }
  for (int digit = 0; digit < 10; digit++) {
    load_digit(digit, 1, OUTLINE);
    load_digit(digit, 0, WHITE);
  }
}
