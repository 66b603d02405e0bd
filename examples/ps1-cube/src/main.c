/* A lit, textured cube. CROSS stops and starts it, and the direction buttons turn it. */
#include "gte.h"

enum { TURN = 1024, RADIUS = 100 };

struct {
  int yaw, pitch;
  bool spinning;
} cube = {0, 80, true};

/* A corner's bits 0 to 2 give its side in x, y and z. */
static const struct {
  u8 corners[4];
  int8_t normal[3];
  u32 colour;
} FACES[] = {
    {{0, 1, 2, 3}, {0, 0, -1}, 0x3060B0}, {{5, 4, 7, 6}, {0, 0, 1}, 0xB07030}, {{4, 5, 0, 1}, {0, -1, 0}, 0x90A0A0},
    {{2, 3, 6, 7}, {0, 1, 0}, 0x9040A0},  {{4, 0, 6, 2}, {-1, 0, 0}, 0x30A0B0}, {{1, 5, 3, 7}, {1, 0, 0}, 0x50A040},
};

__asm__(".set push; .set noreorder; .text; printf: li $t2, 0xA0; jr $t2; li $t1, 0x3F; .set pop");

/* Bhaskara's approximation. */
static int sine(int angle) {
  int within = angle & (TURN / 2 - 1), arch = within * (TURN / 2 - within);
  int value = 4 * ONE * arch / (5 * TURN * TURN / 16 - arch);
  return angle & TURN / 2 ? -value : value;
}

/* A chequered panel in a bevelled frame. */
static u16 texel(int x, int y) {
  int grey = (x ^ y) & 8 ? 26 : 17;
  if (x < 8 || y < 8 || x >= 56 || y >= 56) grey = 22;
  if (x < 2 || y < 2 || x >= 62 || y >= 62) grey = 31;
  if ((x == 7 || x == 56) && y >= 7 && y <= 56) grey = 8;
  if ((y == 7 || y == 56) && x >= 7 && x <= 56) grey = 8;
  return grey * 0x421;
}

static void start_gte(void) {
  gte_enable();
  gte_control(OFX, WIDTH / 2 << 16);
  gte_control(OFY, HEIGHT / 2 << 16);
  gte_control(H, 300);
  gte_control(TRX, 0);
  gte_control(TRY, 0);
  gte_control(TRZ, 520);
  /* One white light from the upper left, and some from everywhere. */
  gte_matrix(LLM, -1600, -2000, -3200, 0, 0, 0, 0, 0, 0);
  gte_matrix(LCM, 2900, 0, 0, 2900, 0, 0, 2900, 0, 0);
  gte_control(RBK, 1500);
  gte_control(GBK, 1500);
  gte_control(BBK, 1800);
}

static void set_rotation(void) {
  int sy = sine(cube.yaw), cy = sine(cube.yaw + TURN / 4), sp = sine(cube.pitch), cp = sine(cube.pitch + TURN / 4);
  gte_matrix(RT, cy, 0, sy, sp * sy / ONE, cp, -sp * cy / ONE, -cp * sy / ONE, sp, cp * cy / ONE);
}

static void draw_background(void) {
  u32 *words = add_packet(8);
  for (int corner = 0; corner < 4; corner++) {
    words[2 * corner] = corner < 2 ? 0x280808 : 0x602838;
    words[2 * corner + 1] = POINT(corner % 2 * WIDTH, corner / 2 * HEIGHT);
  }
  words[0] |= 0x38000000;
}

static void draw_face(int face) {
  u32 points[4];
  for (int index = 0; index < 4; index++) {
    int corner = FACES[face].corners[index];
    gte_vector(corner & 1 ? RADIUS : -RADIUS, corner & 2 ? RADIUS : -RADIUS, corner & 4 ? RADIUS : -RADIUS);
    gte_run(RTPS);
    points[index] = gte_get(SXY2);
    if (index != 2) continue;
    gte_run(NCLIP);
    if (gte_get(MAC0) <= 0) return; /* it faces away */
  }

  const int8_t *normal = FACES[face].normal;
  gte_vector(normal[0] * ONE, normal[1] * ONE, normal[2] * ONE);
  gte_run(ROTATE_V0);
  gte_vector(gte_get(IR1), gte_get(IR2), gte_get(IR3));
  gte_set(RGBC, 0x2C000000 | FACES[face].colour); /* the command byte passes through the lighting */
  gte_run(NCCS);

  u32 *words = add_packet(9);
  words[0] = gte_get(RGB2);
  for (int index = 0; index < 4; index++) {
    words[1 + 2 * index] = points[index];
    words[2 + 2 * index] = (index / 2 << 8 | index % 2) * (TEXTURE_SIZE - 1);
  }
  words[4] |= (2 << 7 | TEXTURE_X / 64) << 16; /* the texture's page, in 15 bits */
}

static void steer(u16 held, u16 pressed) {
  if (pressed & PAD_CROSS) {
    cube.spinning = !cube.spinning;
    printf("%s at yaw %d\n", cube.spinning ? "started" : "stopped", cube.yaw);
  }
  cube.yaw += 3 * cube.spinning + (held & PAD_LEFT ? 4 : 0) - (held & PAD_RIGHT ? 4 : 0);
  cube.pitch += (held & PAD_DOWN ? 4 : 0) - (held & PAD_UP ? 4 : 0);
  cube.yaw &= TURN - 1;
  cube.pitch &= TURN - 1;
}

int main(void) {
  start_gpu();
  start_gte();
  upload_texture(texel);
  printf("cube ready\n");

  for (u16 before = 0;;) {
    u16 held = read_pad();
    steer(held, held & ~before);
    before = held;

    begin_frame();
    draw_background();
    set_rotation();
    for (int face = 0; face < 6; face++) draw_face(face);
    end_frame();
  }
}
