#include "game.h"

enum { RUN_SPEED = 384, ACCELERATION = 32, JUMP_SPEED = 1152, GRAVITY = 48, FALL_SPEED = 1280 };
enum { MARGIN = 4 }; /* the hero is narrower than its picture */

/* # ground, X crate, * bush, o coin, s slime, F flag */
static const char LEVEL[LEVEL_HEIGHT][LEVEL_WIDTH + 1] = {
    "                                                ",
    "                                                ",
    "                                                ",
    "           oo             ooo                   ",
    "                                                ",
    "      o    XX     o       XXX       o           ",
    "     o o         o o                        * F ",
    " *     *  s   *        *    s   X       s ######",
    "#################  ################  ###########",
    "#################  ################  ###########",
};

Player player;
Thing things[24];
int thing_count;
int ticks;

char block_at(int column, int row) {
  if (column < 0 || column >= LEVEL_WIDTH) return 'X';
  return row < 0 || row >= LEVEL_HEIGHT ? ' ' : LEVEL[row][column];
}

static bool is_solid(int x, int y) {
  char block = block_at(x >> 4, y >> 4);
  return block == '#' || block == 'X';
}

static bool is_blocked(int x, int y) {
  int left = (x >> 8) + MARGIN, right = (x >> 8) + BLOCK - 1 - MARGIN;
  int top = (y >> 8) + 2, bottom = (y >> 8) + BLOCK - 1;
  return is_solid(left, top) || is_solid(right, top) || is_solid(left, bottom) || is_solid(right, bottom);
}

static void spawn(void) {
  player.pos = (Vector){3 * BLOCK * SUBPIXELS, 7 * BLOCK * SUBPIXELS};
  player.velocity = (Vector){0, 0};
  player.state = STANDING;
}

void start_game(void) {
  player.coins = 0;
  player.lives = 3;
  spawn();
  thing_count = 0;
  for (int row = 0; row < LEVEL_HEIGHT; row++) {
    for (int column = 0; column < LEVEL_WIDTH; column++) {
      char block = LEVEL[row][column];
      Kind kind = block == 'o' ? COIN : block == 's' ? SLIME : block == 'F' ? FLAG : GONE;
      if (kind != GONE) things[thing_count++] = (Thing){kind, {column * BLOCK, row * BLOCK}, 1};
    }
  }
}

static void lose_life(void) {
  play(SOUND_HURT);
  log_line("life lost");
  spawn();
  if (--player.lives > 0) return;
  log_line("game over");
  start_game();
}

static void run(u16 held) {
  int wanted = held & KEY_RIGHT ? RUN_SPEED : held & KEY_LEFT ? -RUN_SPEED : 0;
  if (wanted != 0) player.faces_left = wanted < 0;
  if (player.velocity.x != wanted) player.velocity.x += player.velocity.x < wanted ? ACCELERATION : -ACCELERATION;
  if (is_blocked(player.pos.x + player.velocity.x, player.pos.y)) player.velocity.x = 0;
  player.pos.x += player.velocity.x;
}

static void jump_and_fall(u16 pressed) {
  if (pressed & KEY_A && player.state != AIRBORNE) {
    player.velocity.y = -JUMP_SPEED;
    play(SOUND_JUMP);
    log_line("jump");
  }
  if (player.velocity.y < FALL_SPEED) player.velocity.y += GRAVITY;
  player.pos.y += player.velocity.y;
  while (is_blocked(player.pos.x, player.pos.y)) player.pos.y += player.velocity.y > 0 ? -SUBPIXELS : SUBPIXELS;

  int ahead = player.velocity.y >= 0 ? SUBPIXELS : -SUBPIXELS;
  player.state = AIRBORNE;
  if (is_blocked(player.pos.x, player.pos.y + ahead)) {
    if (ahead > 0) player.state = player.velocity.x ? RUNNING : STANDING;
    player.pos.y &= -SUBPIXELS;
    player.velocity.y = 0;
  }
  if (player.pos.y > SCREEN_HEIGHT * SUBPIXELS) lose_life();
}

static void crawl(Thing *slime) {
  int front = slime->pos.x + (slime->direction > 0 ? BLOCK : -1);
  if (is_solid(front, slime->pos.y) || !is_solid(front, slime->pos.y + BLOCK)) slime->direction *= -1;
  else if (ticks % 4 == 0) slime->pos.x += slime->direction;
}

static void touch(Thing *thing) {
  if (thing->kind == COIN) {
    thing->kind = GONE;
    player.coins++;
    play(SOUND_COIN);
    log_line("coin");
  } else if (thing->kind == FLAG) {
    player.state = FINISHED;
    log_line("level complete");
  } else if (player.velocity.y > 0) {
    thing->kind = GONE;
    player.velocity.y = -JUMP_SPEED / 2;
    log_line("slime squashed");
  } else {
    lose_life();
  }
}

void update_world(u16 held, u16 pressed) {
  ticks++;
  if (player.state == FINISHED) return;
  run(held);
  jump_and_fall(pressed);
  for (Thing *thing = things; thing < things + thing_count; thing++) {
    if (thing->kind == SLIME) crawl(thing);
    int dx = thing->pos.x - (player.pos.x >> 8), dy = thing->pos.y - (player.pos.y >> 8);
    if (thing->kind != GONE && dx > -11 && dx < 11 && dy > -13 && dy < 13) touch(thing);
  }
}
