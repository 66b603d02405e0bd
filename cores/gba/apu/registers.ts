import { readableBits } from '../bus/readable';

/** The sound registers, as offsets from the start of I/O space. */
export const enum Sound {
  SOUND1CNT_L = 0x60,
  SOUND1CNT_H = 0x62,
  SOUND1CNT_X = 0x64,
  SOUND2CNT_L = 0x68,
  SOUND2CNT_H = 0x6c,
  SOUND3CNT_L = 0x70,
  SOUND3CNT_H = 0x72,
  SOUND3CNT_X = 0x74,
  SOUND4CNT_L = 0x78,
  SOUND4CNT_H = 0x7c,
  SOUNDCNT_L = 0x80,
  SOUNDCNT_H = 0x82,
  SOUNDCNT_X = 0x84,
  SOUNDBIAS = 0x88,
  Unused = 0x8c,
  WAVE_RAM = 0x90,
  FIFO_A = 0xa0,
  FIFO_B = 0xa4,
  End = 0xa8,
}

/** SOUNDCNT_H. FIFO B's volume is the bit after A's, and its other bits lie four above A's. */
export const enum Mix {
  PsgVolume = 3,
  FullVolume = 1 << 2,
  /** The next bit is for the left. */
  Right = 1 << 8,
  Timer = 1 << 10,
  Reset = 1 << 11,
}

export const MASTER_ENABLE = 1 << 7;
export const BIAS_LEVEL = 0x3fe;

/** The bits that read back; the gaps between these registers read as zero. */
export const READABLE = readableBits(Sound.Unused, {
  [Sound.SOUND1CNT_L]: 0x007f,
  [Sound.SOUND1CNT_H]: 0xffc0,
  [Sound.SOUND1CNT_X]: 0x4000,
  [Sound.SOUND2CNT_L]: 0xffc0,
  [Sound.SOUND2CNT_H]: 0x4000,
  [Sound.SOUND3CNT_L]: 0x00e0,
  [Sound.SOUND3CNT_H]: 0xe000,
  [Sound.SOUND3CNT_X]: 0x4000,
  [Sound.SOUND4CNT_L]: 0xff00,
  [Sound.SOUND4CNT_H]: 0x40ff,
  [Sound.SOUNDCNT_L]: 0xff77,
  [Sound.SOUNDCNT_H]: 0x770f,
  [Sound.SOUNDCNT_X]: MASTER_ENABLE,
  [Sound.SOUNDBIAS]: 0xc000 | BIAS_LEVEL,
});
