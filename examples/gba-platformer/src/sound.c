#include "game.h"

/* Each effect is one note on channel 1, shaped by its sweep and envelope. */
static const struct {
  u16 sweep, envelope, rate;
} EFFECTS[] = {
    [SOUND_JUMP] = {0x26, 0xC180, 1450},
    [SOUND_COIN] = {0x08, 0xB240, 1949},
    [SOUND_HURT] = {0x3C, 0xF280, 1600},
};

void start_sound(void) {
  SOUNDCNT_X = 1 << 7; /* power */
  SOUNDCNT_L = 0x1177; /* channel 1 on both sides, loudest */
  SOUNDCNT_H = 2;
}

void play(Sound sound) {
  SOUND1CNT_L = EFFECTS[sound].sweep;
  SOUND1CNT_H = EFFECTS[sound].envelope;
  SOUND1CNT_X = 1 << 15 | EFFECTS[sound].rate;
}
