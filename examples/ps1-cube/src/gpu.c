/* Two pages, one above the other in VRAM. Each frame is a linked list of packets that DMA sends. */
#include "ps1.h"

enum { VBLANK = 1 << 0, DMA_BUSY = 1 << 24, READY_FOR_COMMAND = 1 << 26, END_OF_LIST = 0xFFFFFF };

static u32 list[128];
static u32 *next, *last;
static int top;

void start_gpu(void) {
  GP1 = 0x00000000;                       /* reset */
  GP1 = 0x08000001;                       /* 320 x 240, NTSC, 15 bits */
  GP1 = 0x06000000 | 0xC60 << 12 | 0x260; /* horizontal range */
  GP1 = 0x07000000 | 256 << 10 | 16;      /* vertical range */
  GP1 = 0x04000002;                       /* DMA goes to GP0 */
  GP1 = 0x03000000;                       /* display on */
  DPCR |= 1 << 11;
}

void upload_texture(u16 (*texel)(int x, int y)) {
  GP0 = 0xA0000000;
  GP0 = POINT(TEXTURE_X, 0);
  GP0 = POINT(TEXTURE_SIZE, TEXTURE_SIZE);
  for (int y = 0; y < TEXTURE_SIZE; y++) {
    for (int x = 0; x < TEXTURE_SIZE; x += 2) GP0 = (u32)texel(x + 1, y) << 16 | texel(x, y);
  }
}

u32 *add_packet(int words) {
  last = next;
  next += 1 + words;
  *last = words << 24 | ((u32)next & 0xFFFFFF);
  return last + 1;
}

void begin_frame(void) {
  next = list;
  u32 *words = add_packet(4);
  words[0] = 0xE1000600; /* draw anywhere, dithered */
  words[1] = 0xE3000000 | top << 10;
  words[2] = 0xE4000000 | (top + HEIGHT - 1) << 10 | (WIDTH - 1);
  words[3] = 0xE5000000 | top << 11;
}

void end_frame(void) {
  *last |= END_OF_LIST;
  __asm__ volatile("" ::: "memory"); /* the list must be in RAM before DMA reads it */
  D2_MADR = (u32)list;
  D2_CHCR = DMA_BUSY | 0x401; /* linked list, from RAM */
  while (D2_CHCR & DMA_BUSY || !(GPUSTAT & READY_FOR_COMMAND)) {}

  I_STAT = ~VBLANK;
  while (!(I_STAT & VBLANK)) {}
  GP1 = 0x05000000 | top << 10;
  top ^= 256;
}
