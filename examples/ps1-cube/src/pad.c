#include "ps1.h"

enum { RECEIVED = 1 << 1, TRANSMIT_AND_SELECT = 3 };

static u8 exchange(u8 byte) {
  for (int wait = 0; wait < 200; wait++) JOY_STAT; /* longer than a pad takes to acknowledge */
  JOY_DATA = byte;
  while (!(JOY_STAT & RECEIVED)) {}
  return JOY_DATA;
}

/* A 1 for each button that is down on the first pad. */
u16 read_pad(void) {
  JOY_MODE = 0x0D; /* 8 bits, no parity */
  JOY_BAUD = 0x88; /* 250 kHz */
  JOY_CTRL = TRANSMIT_AND_SELECT;
  exchange(0x01);
  exchange(0x42);
  exchange(0);
  u16 buttons = exchange(0);
  buttons |= exchange(0) << 8;
  JOY_CTRL = 0;
  return ~buttons;
}
