/* Times a libretro core on a file, with no input, and prints `fps=F`: frames per CPU second of all threads.
 *   libretro CORE FILE FRAMES [KEY=VALUE]...
 * Options that are not given have the core's defaults. The core's own files go in the working directory. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The parts of the libretro ABI that are used here. */
enum { CAN_DUPE = 3, SYSTEM_DIRECTORY = 9, PIXEL_FORMAT = 10, VARIABLE = 15, DECLARE_VARIABLES = 16, SAVE_DIRECTORY = 31 };
struct variable { const char *key, *value; };
struct game { const char *path; const void *data; size_t size; const char *meta; };

enum { MAX_OPTIONS = 512 };
static struct variable options[MAX_OPTIONS];
static int option_count;
static void *core;

static void fail(const char *what, const char *why) {
  fprintf(stderr, "%s: %s\n", what, why);
  exit(2);
}

static void *symbol(const char *name) {
  void *address = dlsym(core, name);
  if (!address) fail(name, "not in this core");
  return address;
}
#define CALL(result, name, parameters) ((result(*) parameters)symbol("retro_" #name))

static void add_option(const char *key, size_t key_length, const char *value) {
  if (option_count == MAX_OPTIONS) fail(key, "too many options");
  options[option_count++] = (struct variable){strndup(key, key_length), strndup(value, strcspn(value, "|"))};
}

/* A declaration reads "Description; default|other|other". */
static bool declare(const struct variable *variable) {
  for (; variable->key; variable++) {
    const char *choices = variable->value ? strstr(variable->value, "; ") : NULL;
    if (choices) add_option(variable->key, strlen(variable->key), choices + 2);
  }
  return true;
}

/* The command line's options come first, and so win. */
static bool look_up(struct variable *variable) {
  variable->value = NULL;
  for (int i = 0; i < option_count && !variable->value; i++)
    if (!strcmp(options[i].key, variable->key)) variable->value = options[i].value;
  return variable->value;
}

static bool environment(unsigned command, void *data) {
  switch (command) {
  case CAN_DUPE: return *(bool *)data = true;
  case SYSTEM_DIRECTORY:
  case SAVE_DIRECTORY: *(const char **)data = "."; return true;
  case PIXEL_FORMAT: return true;
  case VARIABLE: return look_up(data);
  case DECLARE_VARIABLES: return declare(data);
  default: return false;
  }
}

static long nothing(void) { return 0; }
static size_t take_samples(const void *samples, size_t count) { return count; }

int main(int argc, char **argv) {
  if (argc < 4) fail("usage", "libretro CORE FILE FRAMES [KEY=VALUE]...");
  for (int i = 4; i < argc; i++) {
    const char *equals = strchr(argv[i], '=');
    if (!equals) fail(argv[i], "not KEY=VALUE");
    add_option(argv[i], equals - argv[i], equals + 1);
  }
  if (!(core = dlopen(argv[1], RTLD_NOW))) fail(argv[1], dlerror());
  CALL(void, set_environment, (void *))(environment);
  CALL(void, set_video_refresh, (void *))(nothing);
  CALL(void, set_audio_sample, (void *))(nothing);
  CALL(void, set_audio_sample_batch, (void *))(take_samples);
  CALL(void, set_input_poll, (void *))(nothing);
  CALL(void, set_input_state, (void *))(nothing);
  CALL(void, init, (void))();
  struct game game = {.path = argv[2]};
  if (!CALL(bool, load_game, (struct game *))(&game)) fail(argv[2], "the core refused it");

  long frames = atol(argv[3]);
  void (*run)(void) = CALL(void, run, (void));
  clock_t start = clock();
  for (long frame = 0; frame < frames; frame++) run();
  printf("fps=%.1f\n", (double)frames * CLOCKS_PER_SEC / (clock() - start));
  CALL(void, unload_game, (void))();
  CALL(void, deinit, (void))();
  return 0;
}
