/* Times libmgba 0.10 on a ROM, with its built-in BIOS, and prints `fps=F`: frames per CPU second.
 *   mgba ROM FRAMES --keys MASKS [--no-render]
 * MASKS has lines of `FRAME MASK`. With --no-render only the last frame is drawn. */
#include <mgba/flags.h> /* First: the layout of the structs depends on it. */

#include <mgba/core/core.h>
#include <mgba/core/log.h>
#include <mgba/gba/core.h>
#include <mgba/internal/gba/gba.h>
#include <time.h>

enum { WIDTH = 240, HEIGHT = 160 };
static color_t pixels[WIDTH * HEIGHT];

static void ignore(struct mLogger *logger, int category, enum mLogLevel level, const char *format, va_list list) {}

/* The frame in which the buttons next change. */
static long next_change(FILE *masks, int *mask) {
  long frame;
  return fscanf(masks, "%ld %i", &frame, mask) == 2 ? frame : LONG_MAX;
}

int main(int argc, char **argv) {
  FILE *masks = argc >= 5 ? fopen(argv[4], "r") : NULL;
  if (!masks) return fputs("usage: mgba ROM FRAMES --keys MASKS [--no-render]\n", stderr), 2;
  long frames = atol(argv[2]);
  bool draws_all = argc == 5;

  static struct mLogger logger = {.log = ignore};
  mLogSetDefaultLogger(&logger);
  struct mCore *core = GBACoreCreate();
  core->init(core);
  mCoreInitConfig(core, NULL);
  core->setVideoBuffer(core, pixels, WIDTH);
  if (!mCoreLoadFile(core, argv[1])) return fprintf(stderr, "cannot load %s\n", argv[1]), 2;
  core->rtc.override = RTC_FAKE_EPOCH;
  core->rtc.value = 946684800000; /* 2000-01-01 */
  core->reset(core);
  struct GBA *gba = core->board;

  int mask;
  long change = next_change(masks, &mask);
  clock_t start = clock();
  for (long frame = 1; frame <= frames; frame++) {
    for (; change <= frame; change = next_change(masks, &mask)) core->setKeys(core, mask);
    gba->video.frameskipCounter = !draws_all && frame < frames;
    core->runFrame(core);
  }
  printf("fps=%.1f\n", (double)frames * CLOCKS_PER_SEC / (clock() - start));
  return 0;
}
