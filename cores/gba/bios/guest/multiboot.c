/* Both ends of the multiboot protocol, as GBATEK gives it. */
#include <stdbool.h>
#include <stdint.h>

#define SIODATA32 (*(volatile uint32_t *)0x04000120)
#define SIOMULTI ((volatile uint16_t *)0x04000120)
#define SIOCNT (*(volatile uint16_t *)0x04000128)
#define SIOMLT_SEND (*(volatile uint16_t *)0x0400012a)
#define RCNT (*(volatile uint16_t *)0x04000134)
#define TM0CNT (*(volatile uint32_t *)0x04000100)
#define IE (*(volatile uint16_t *)0x04000200)
#define IF (*(volatile uint16_t *)0x04000202)
#define HALTCNT (*(volatile uint8_t *)0x04000301)
#define EWRAM ((volatile uint8_t *)0x02000000)

enum { INTERNAL_CLOCK = 1, FAST = 2, BAUD_115200 = 3, IS_CHILD = 4, START = 0x80, NORMAL_32 = 0x1000, MULTIPLAY = 0x2000 };
enum { WANTS_IRQ = 0x4000, TIMER_OR_SERIAL = 0x88, TICK_EVERY_4096 = 0x00c0f000 };
enum { HEADER = 0xc0, BOOT_MODE = 0xc4, CLIENT_ID = 0xc5, LEAST = 0x100, EWRAM_SIZE = 0x40000, LENGTH_BIAS = 0x34 };
enum { HELLO = 0x6200, SELECT = 0x6100, PALETTE = 0x6300, HANDSHAKE = 0x6400, HERE = 0x7200, BYTE = 0x7300 };
enum { END = 0x65, CRC_FOLLOWS = 0x66, CRC_READY = 0x75, CRC_TRIES = 256, ABSENT = 0xff };
/* In cycles: 1/16 of a second, and 36 microseconds. */
enum { PAUSE = 1 << 20, GAP = 604 };

struct parameters {
  uint8_t reserved0[0x14], handshake, reserved1[4], client_data[3], palette, reserved2, clients, reserved3;
  const uint32_t *start, *end;
};

struct cipher {
  uint32_t crc, polynomial, key, seed;
};

void spend(uint32_t cycles);
bool parent_is_normal(void);
void report_bad_header(void);

static void begin_cipher(struct cipher *cipher, bool is_normal, uint32_t seed) {
  cipher->crc = is_normal ? 0xc387 : 0xfff8;
  cipher->polynomial = is_normal ? 0xc37b : 0xa517;
  cipher->key = is_normal ? 0x43202f2f : 0x6465646f;
  cipher->seed = seed;
}

static uint32_t next_mask(struct cipher *cipher, uint32_t offset) {
  cipher->seed = cipher->seed * 0x6f646573 + 1;
  return cipher->seed ^ cipher->key ^ -(0x02000000 + offset);
}

static void add_to_crc(struct cipher *cipher, uint32_t word) {
  uint32_t crc = cipher->crc ^ word;
  for (int bit = 0; bit < 32; bit++) crc = crc & 1 ? crc >> 1 ^ cipher->polynomial : crc >> 1;
  cipher->crc = crc;
}

/* Sends a unit, and tells whether each of the clients gave `wanted` in the bits of `mask`. */
static bool ask(uint32_t clients, uint32_t data, uint32_t wanted, uint32_t mask) {
  if (SIOCNT & NORMAL_32) SIODATA32 = data;
  else SIOMLT_SEND = data;
  SIOCNT |= START;
  /* With no cable, it is a child, whose transfer never starts. */
  while (SIOCNT & START)
    if (SIOCNT & MULTIPLAY && SIOCNT & IS_CHILD) return false;
  spend(GAP);
  for (int client = 1; client <= 3; client++)
    if (clients >> client & 1 && (SIOMULTI[client] ^ wanted) & mask) return false;
  return true;
}

/* MultiBoot. Gives 0, or 1 if it fails. */
int send_image(const struct parameters *given, uint32_t mode) {
  const bool is_normal = mode != 1;
  const uint32_t clients = given->clients & (is_normal ? 0x2 : 0xe);
  const uint32_t length = (uint32_t)given->end - (uint32_t)given->start;
  if (!clients || length < LEAST || length > EWRAM_SIZE - HEADER) return 1;
  RCNT = 0;
  SIOCNT = is_normal ? NORMAL_32 | INTERNAL_CLOCK | (mode ? FAST : 0) : MULTIPLAY | BAUD_115200;
  spend(PAUSE);

  if (!ask(clients, length / 4 - LENGTH_BIAS, BYTE, 0xff00)) return 1;
  uint32_t seed = given->palette, last = given->handshake;
  for (int client = 1; client <= 3; client++) {
    seed |= given->client_data[client - 1] << 8 * client;
    last |= (clients >> client & 1 ? SIOMULTI[client] & 0xff : ABSENT) << 8 * client;
  }
  struct cipher cipher;
  begin_cipher(&cipher, is_normal, seed);
  for (uint32_t index = 0; index < length / 4; index++) {
    const uint32_t offset = HEADER + 4 * index, word = given->start[index];
    const uint32_t coded = word ^ next_mask(&cipher, offset);
    add_to_crc(&cipher, word);
    if (!ask(clients, coded, offset, 0xffff)) return 1;
    if (!is_normal && !ask(clients, coded >> 16, offset + 2, 0xffff)) return 1;
  }
  add_to_crc(&cipher, last);
  for (int tries = 0; !ask(clients, END, CRC_READY, 0xffff); tries++)
    if (tries == CRC_TRIES) return 1;
  return !(ask(clients, CRC_FOLLOWS, CRC_READY, 0xffff) && ask(clients, cipher.crc, cipher.crc, 0xffff));
}

/* Offers `reply` for the next transfer, and gives what the parent sent in it. Follows the parent from mode to mode. */
static uint32_t answer(uint32_t reply) {
  for (;;) {
    const bool is_normal = parent_is_normal();
    const uint32_t mode = WANTS_IRQ | (is_normal ? NORMAL_32 : MULTIPLAY | BAUD_115200);
    SIOCNT = mode;
    if (is_normal) SIODATA32 = reply << 16 | SIOMULTI[0];
    else SIOMLT_SEND = reply;
    SIOCNT = mode | START;
    while (SIOCNT & START && parent_is_normal() == is_normal) {
      HALTCNT = 0;
      IF = TIMER_OR_SERIAL;
    }
    if (!(SIOCNT & START)) return is_normal ? SIODATA32 : SIOMULTI[0];
  }
}

/* A byte from each child's last reply, over `lowest`. In normal mode there is one child, whose byte is `own`. */
static uint32_t with_replies(uint32_t lowest, uint32_t own) {
  if (SIOCNT & NORMAL_32) return 0xffff0000 | own << 8 | (lowest & 0xff);
  uint32_t word = lowest & 0xff;
  for (int client = 1; client <= 3; client++) word |= (SIOMULTI[client] & 0xff) << 8 * client;
  return word;
}

static bool has_valid_header(void) {
  uint8_t sum = 0x19;
  for (int offset = 0xa0; offset <= 0xbd; offset++) sum += EWRAM[offset];
  return sum == 0 && EWRAM[0xb2] == 0x96;
}

/* Gives the size of the image, or 0 if the parent has strayed from the protocol. */
static uint32_t try_download(void) {
  uint32_t got = answer(0) & 0xffff;
  if (got != HELLO) return 0;
  const bool is_normal = SIOCNT & NORMAL_32;
  const uint32_t id = is_normal ? 1 : SIOCNT >> 4 & 3, bit = 1 << id;
  while (got == HELLO) got = answer(HERE | bit) & 0xffff;
  if ((got & 0xfff0) != SELECT || !(got & bit)) return 0;
  for (uint32_t offset = 0; offset < HEADER; offset += 2)
    *(volatile uint16_t *)(EWRAM + offset) = answer((HEADER - offset) / 2 << 8 | bit);
  got = answer(bit);
  while ((got & 0xff00) == HELLO) got = answer(HERE | bit);

  /* The console's two bytes are random; these differ from child to child. */
  const uint32_t client_data = 0x4d * id & 0xff, salt = 0x35 * id;
  uint32_t seed = 0;
  while ((got & 0xff00) == PALETTE) {
    const uint32_t palette = got;
    got = answer(BYTE | client_data);
    seed = with_replies(palette, client_data);
  }
  if ((got & 0xff00) != HANDSHAKE) return 0;
  if ((got ^ (0x11 + (seed >> 8) + (seed >> 16) + (seed >> 24))) & 0xff) return 0;
  const uint32_t size = HEADER + 4 * ((answer(BYTE | salt) & 0xffff) + LENGTH_BIAS);
  const uint32_t last = with_replies(got, salt);
  if (size > EWRAM_SIZE) return 0;

  struct cipher cipher;
  begin_cipher(&cipher, is_normal, seed);
  for (uint32_t offset = HEADER; offset < size; offset += 4) {
    uint32_t word = answer(offset & 0xffff);
    if (!is_normal) word |= answer((offset + 2) & 0xffff) << 16;
    word ^= next_mask(&cipher, offset);
    *(volatile uint32_t *)(EWRAM + offset) = word;
    add_to_crc(&cipher, word);
  }
  add_to_crc(&cipher, last);
  got = answer(size & 0xffff) & 0xffff;
  while (got == END) got = answer(CRC_READY) & 0xffff;
  if (got != CRC_FOLLOWS || (answer(cipher.crc) ^ cipher.crc) & 0xffff) return 0;
  if (!has_valid_header()) report_bad_header();
  EWRAM[BOOT_MODE] = is_normal ? 2 : 3;
  EWRAM[CLIENT_ID] = id;
  return size;
}

/* What a console does that is switched on with START and SELECT held. */
void download(void) {
  uint32_t size;
  RCNT = 0;
  IE = TIMER_OR_SERIAL;
  TM0CNT = TICK_EVERY_4096;
  while (!(size = try_download())) continue;
  /* A console shows its logo now, so it is still in this mode when the parent looks how the last transfer went. */
  spend(PAUSE);
  RCNT = 0x8000;
  SIOCNT = 0;
  TM0CNT = 0;
  IE = 0;
  IF = TIMER_OR_SERIAL;
  /* A machine that was booted from the image has all of it in RAM, and must keep only what came by cable. */
  for (; size < EWRAM_SIZE; size += 4) *(volatile uint32_t *)(EWRAM + size) = 0;
}
