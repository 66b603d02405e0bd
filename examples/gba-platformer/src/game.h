#pragma once
#include "gba.h"

enum { BLOCK = 16, LEVEL_WIDTH = 48, LEVEL_HEIGHT = 10 };
enum { SUBPIXELS = 256 };

typedef struct {
  int x, y;
} Vector;

typedef enum { STANDING, RUNNING, AIRBORNE, FINISHED } State;

typedef struct {
  Vector pos; /* the top left corner, in subpixels */
  Vector velocity;
  State state;
  bool faces_left;
  int coins;
  int lives;
} Player;

typedef enum { GONE, COIN, SLIME, FLAG } Kind;

typedef struct {
  Kind kind;
  Vector pos; /* in pixels */
  int direction;
} Thing;

/* world.c */
extern Player player;
extern Thing things[];
extern int thing_count;
extern int ticks;
char block_at(int column, int row);
void start_game(void);
void update_world(u16 held, u16 pressed);

/* art.c: pictures of 16 x 16, four tiles each, for backgrounds and sprites alike */
typedef enum {
  ART_NONE, ART_GRASS, ART_SOIL, ART_CRATE, ART_BUSH, ART_STAND, ART_RUN, ART_JUMP,
  ART_COIN, ART_COIN_EDGE, ART_SLIME, ART_FLAG, ART_HEART, ART_DIGITS
} Art;
void load_art(void);

/* scenery.c */
void paint_scenery(void);
void show_scenery(int camera);

/* view.c */
void start_view(void);
void show_world(void);

/* sound.c */
typedef enum { SOUND_JUMP, SOUND_COIN, SOUND_HURT } Sound;
void start_sound(void);
void play(Sound sound);
