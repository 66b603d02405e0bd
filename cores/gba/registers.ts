import { series, type RegisterTable } from '../registers';

const LAYERS = { bg0: 0, bg1: 1, bg2: 2, bg3: 3, obj: 4 } as const;

const INTERRUPTS = {
  vblank: 0,
  hblank: 1,
  vcount: 2,
  timer0: 3,
  timer1: 4,
  timer2: 5,
  timer3: 6,
  serial: 7,
  dma0: 8,
  dma1: 9,
  dma2: 10,
  dma3: 11,
  keypad: 12,
  gamePak: 13,
} as const;

const KEYS = { a: 0, b: 1, select: 2, start: 3, right: 4, left: 5, up: 6, down: 7, r: 8, l: 9 } as const;

const ENVELOPE = { length: [0, 6], envelopeStep: [8, 3], envelopeIncrease: 11, volume: [12, 4] } as const;
const FREQUENCY = { frequency: [0, 11], useLength: 14, restart: 15 } as const;
const REFERENCE_POINT = { raw: [0, 28, 'signed'] } as const;
const MATRIX_ENTRY = { raw: [0, 16, 'signed'] } as const;

const DISPLAY = {
  DISPCNT: {
    address: 0x04000000,
    width: 16,
    access: 'rw',
    fields: {
      mode: [0, 3],
      page: [4, 1],
      hblankFree: 5,
      obj1d: 6,
      forcedBlank: 7,
      bg0: 8,
      bg1: 9,
      bg2: 10,
      bg3: 11,
      obj: 12,
      win0: 13,
      win1: 14,
      objWin: 15,
    },
  },
  GREENSWAP: { address: 0x04000002, width: 16, access: 'rw', fields: { swap: 0 } },
  DISPSTAT: {
    address: 0x04000004,
    width: 16,
    access: 'rw',
    fields: { vblank: 0, hblank: 1, vcount: 2, vblankIrq: 3, hblankIrq: 4, vcountIrq: 5, vcountLine: [8, 8] },
  },
  VCOUNT: { address: 0x04000006, width: 16, access: 'r' },
  ...series(4, 2, {
    'BG#CNT': {
      address: 0x04000008,
      width: 16,
      access: 'rw',
      fields: {
        priority: [0, 2],
        charBlock: [2, 2],
        mosaic: 6,
        colors256: 7,
        screenBlock: [8, 5],
        wrap: 13,
        size: [14, 2],
      },
    },
  }),
  ...series(4, 4, {
    'BG#HOFS': { address: 0x04000010, width: 16, access: 'w', fields: { offset: [0, 9] } },
    'BG#VOFS': { address: 0x04000012, width: 16, access: 'w', fields: { offset: [0, 9] } },
  }),
  BG2PA: { address: 0x04000020, width: 16, access: 'w', fields: MATRIX_ENTRY },
  BG2PB: { address: 0x04000022, width: 16, access: 'w', fields: MATRIX_ENTRY },
  BG2PC: { address: 0x04000024, width: 16, access: 'w', fields: MATRIX_ENTRY },
  BG2PD: { address: 0x04000026, width: 16, access: 'w', fields: MATRIX_ENTRY },
  BG2X: { address: 0x04000028, width: 32, access: 'w', fields: REFERENCE_POINT },
  BG2Y: { address: 0x0400002c, width: 32, access: 'w', fields: REFERENCE_POINT },
  BG3PA: { address: 0x04000030, width: 16, access: 'w', fields: MATRIX_ENTRY },
  BG3PB: { address: 0x04000032, width: 16, access: 'w', fields: MATRIX_ENTRY },
  BG3PC: { address: 0x04000034, width: 16, access: 'w', fields: MATRIX_ENTRY },
  BG3PD: { address: 0x04000036, width: 16, access: 'w', fields: MATRIX_ENTRY },
  BG3X: { address: 0x04000038, width: 32, access: 'w', fields: REFERENCE_POINT },
  BG3Y: { address: 0x0400003c, width: 32, access: 'w', fields: REFERENCE_POINT },
  ...series(2, 2, {
    'WIN#H': { address: 0x04000040, width: 16, access: 'w', fields: { right: [0, 8], left: [8, 8] } },
    'WIN#V': { address: 0x04000044, width: 16, access: 'w', fields: { bottom: [0, 8], top: [8, 8] } },
  }),
  WININ: {
    address: 0x04000048,
    width: 16,
    access: 'rw',
    fields: {
      win0Bg0: 0,
      win0Bg1: 1,
      win0Bg2: 2,
      win0Bg3: 3,
      win0Obj: 4,
      win0Blend: 5,
      win1Bg0: 8,
      win1Bg1: 9,
      win1Bg2: 10,
      win1Bg3: 11,
      win1Obj: 12,
      win1Blend: 13,
    },
  },
  WINOUT: {
    address: 0x0400004a,
    width: 16,
    access: 'rw',
    fields: {
      ...LAYERS,
      blend: 5,
      objWinBg0: 8,
      objWinBg1: 9,
      objWinBg2: 10,
      objWinBg3: 11,
      objWinObj: 12,
      objWinBlend: 13,
    },
  },
  MOSAIC: {
    address: 0x0400004c,
    width: 16,
    access: 'w',
    fields: { bgH: [0, 4], bgV: [4, 4], objH: [8, 4], objV: [12, 4] },
  },
  BLDCNT: {
    address: 0x04000050,
    width: 16,
    access: 'rw',
    fields: {
      firstBg0: 0,
      firstBg1: 1,
      firstBg2: 2,
      firstBg3: 3,
      firstObj: 4,
      firstBackdrop: 5,
      effect: [6, 2],
      secondBg0: 8,
      secondBg1: 9,
      secondBg2: 10,
      secondBg3: 11,
      secondObj: 12,
      secondBackdrop: 13,
    },
  },
  BLDALPHA: { address: 0x04000052, width: 16, access: 'rw', fields: { eva: [0, 5], evb: [8, 5] } },
  BLDY: { address: 0x04000054, width: 16, access: 'w', fields: { evy: [0, 5] } },
} as const satisfies RegisterTable;

const SOUND = {
  SOUND1CNT_L: {
    address: 0x04000060,
    width: 16,
    access: 'rw',
    fields: { sweepShift: [0, 3], sweepDecrease: 3, sweepTime: [4, 3] },
  },
  SOUND1CNT_H: { address: 0x04000062, width: 16, access: 'rw', fields: { ...ENVELOPE, duty: [6, 2] } },
  SOUND1CNT_X: { address: 0x04000064, width: 16, access: 'rw', fields: FREQUENCY },
  SOUND2CNT_L: { address: 0x04000068, width: 16, access: 'rw', fields: { ...ENVELOPE, duty: [6, 2] } },
  SOUND2CNT_H: { address: 0x0400006c, width: 16, access: 'rw', fields: FREQUENCY },
  SOUND3CNT_L: { address: 0x04000070, width: 16, access: 'rw', fields: { twoBanks: 5, bank: [6, 1], enable: 7 } },
  SOUND3CNT_H: {
    address: 0x04000072,
    width: 16,
    access: 'rw',
    fields: { length: [0, 8], volume: [13, 2], force75: 15 },
  },
  SOUND3CNT_X: { address: 0x04000074, width: 16, access: 'rw', fields: FREQUENCY },
  SOUND4CNT_L: { address: 0x04000078, width: 16, access: 'rw', fields: ENVELOPE },
  SOUND4CNT_H: {
    address: 0x0400007c,
    width: 16,
    access: 'rw',
    fields: { ratio: [0, 3], narrow: 3, shift: [4, 4], useLength: 14, restart: 15 },
  },
  SOUNDCNT_L: {
    address: 0x04000080,
    width: 16,
    access: 'rw',
    fields: {
      rightVolume: [0, 3],
      leftVolume: [4, 3],
      right1: 8,
      right2: 9,
      right3: 10,
      right4: 11,
      left1: 12,
      left2: 13,
      left3: 14,
      left4: 15,
    },
  },
  SOUNDCNT_H: {
    address: 0x04000082,
    width: 16,
    access: 'rw',
    fields: {
      psgVolume: [0, 2],
      aFullVolume: 2,
      bFullVolume: 3,
      aRight: 8,
      aLeft: 9,
      aTimer: [10, 1],
      aReset: 11,
      bRight: 12,
      bLeft: 13,
      bTimer: [14, 1],
      bReset: 15,
    },
  },
  SOUNDCNT_X: {
    address: 0x04000084,
    width: 16,
    access: 'rw',
    fields: { playing1: 0, playing2: 1, playing3: 2, playing4: 3, enable: 7 },
  },
  SOUNDBIAS: { address: 0x04000088, width: 16, access: 'rw', fields: { level: [1, 9], resolution: [14, 2] } },
  ...series(4, 4, { 'WAVE_RAM#': { address: 0x04000090, width: 32, access: 'rw' } }),
  FIFO_A: { address: 0x040000a0, width: 32, access: 'w' },
  FIFO_B: { address: 0x040000a4, width: 32, access: 'w' },
} as const satisfies RegisterTable;

const DMA = series(4, 12, {
  'DMA#SAD': { address: 0x040000b0, width: 32, access: 'w' },
  'DMA#DAD': { address: 0x040000b4, width: 32, access: 'w' },
  'DMA#CNT_L': { address: 0x040000b8, width: 16, access: 'w' },
  'DMA#CNT_H': {
    address: 0x040000ba,
    width: 16,
    access: 'rw',
    fields: {
      destinationControl: [5, 2],
      sourceControl: [7, 2],
      repeat: 9,
      words: 10,
      gamePakDrq: 11,
      timing: [12, 2],
      irq: 14,
      enable: 15,
    },
  },
});

const TIMERS = series(4, 4, {
  'TM#CNT_L': { address: 0x04000100, width: 16, access: 'rw' },
  'TM#CNT_H': {
    address: 0x04000102,
    width: 16,
    access: 'rw',
    fields: { prescaler: [0, 2], cascade: 2, irq: 6, enable: 7 },
  },
});

/** SIODATA32 is SIOMULTI0 and SIOMULTI1; SIOMLT_SEND is SIODATA8. */
const SERIAL = {
  ...series(4, 2, { 'SIOMULTI#': { address: 0x04000120, width: 16, access: 'rw' } }),
  SIOCNT: { address: 0x04000128, width: 16, access: 'rw', fields: { rate: [0, 2], start: 7, mode: [12, 2], irq: 14 } },
  SIODATA8: { address: 0x0400012a, width: 16, access: 'rw' },
  RCNT: {
    address: 0x04000134,
    width: 16,
    access: 'rw',
    fields: { data: [0, 4], direction: [4, 4], irq: 8, mode: [14, 2] },
  },
  JOYCNT: { address: 0x04000140, width: 16, access: 'rw', fields: { reset: 0, received: 1, sent: 2, irq: 6 } },
  JOY_RECV: { address: 0x04000150, width: 32, access: 'rw' },
  JOY_TRANS: { address: 0x04000154, width: 32, access: 'rw' },
  JOYSTAT: { address: 0x04000158, width: 16, access: 'rw', fields: { receiving: 1, sending: 3, flags: [4, 2] } },
} as const satisfies RegisterTable;

const SYSTEM = {
  /** A key's bit is set while it is up. */
  KEYINPUT: { address: 0x04000130, width: 16, access: 'r', fields: KEYS },
  KEYCNT: { address: 0x04000132, width: 16, access: 'rw', fields: { ...KEYS, irq: 14, all: 15 } },
  IE: { address: 0x04000200, width: 16, access: 'rw', fields: INTERRUPTS },
  IF: { address: 0x04000202, width: 16, access: 'rw', fields: INTERRUPTS },
  WAITCNT: {
    address: 0x04000204,
    width: 16,
    access: 'rw',
    fields: {
      sram: [0, 2],
      ws0First: [2, 2],
      ws0Second: [4, 1],
      ws1First: [5, 2],
      ws1Second: [7, 1],
      ws2First: [8, 2],
      ws2Second: [10, 1],
      phi: [11, 2],
      prefetch: 14,
    },
  },
  IME: { address: 0x04000208, width: 16, access: 'rw', fields: { enable: 0 } },
  POSTFLG: { address: 0x04000300, width: 8, access: 'rw' },
  HALTCNT: { address: 0x04000301, width: 8, access: 'w', fields: { stop: 7 } },
  /** GBATEK's unnamed "internal memory control". */
  MEMCNT: {
    address: 0x04000800,
    width: 32,
    access: 'rw',
    fields: { disableWram: 0, ewram: 5, ewramWait: [24, 4] },
  },
} as const satisfies RegisterTable;

/** The GBA's hardware registers, named as in GBATEK. */
export const GBA_REGISTERS = { ...DISPLAY, ...SOUND, ...DMA, ...TIMERS, ...SERIAL, ...SYSTEM } as const;
