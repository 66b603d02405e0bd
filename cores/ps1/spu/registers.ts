import { series, type RegisterTable } from '../../registers';

/** With `sweep` set, the other bits hold its slope instead of a level. */
const VOLUME = { level: [0, 15, 'signed'], sweep: 15 } as const;
const SIGNED = { level: [0, 16, 'signed'] } as const;
const VOICES = { voices: [0, 24] } as const;
const MODE = { cdEnable: 0, externalEnable: 1, cdReverb: 2, externalReverb: 3, transferMode: [4, 2] } as const;

const VOICE_REGISTERS = series(24, 0x10, {
  'VOICE#_VOL_L': { address: 0x1f801c00, width: 16, access: 'rw', fields: VOLUME },
  'VOICE#_VOL_R': { address: 0x1f801c02, width: 16, access: 'rw', fields: VOLUME },
  'VOICE#_PITCH': { address: 0x1f801c04, width: 16, access: 'rw' },
  'VOICE#_START': { address: 0x1f801c06, width: 16, access: 'rw' },
  'VOICE#_ADSR1': {
    address: 0x1f801c08,
    width: 16,
    access: 'rw',
    fields: {
      sustainLevel: [0, 4],
      decayShift: [4, 4],
      attackStep: [8, 2],
      attackShift: [10, 5],
      attackExponential: 15,
    },
  },
  'VOICE#_ADSR2': {
    address: 0x1f801c0a,
    width: 16,
    access: 'rw',
    fields: {
      releaseShift: [0, 5],
      releaseExponential: 5,
      sustainStep: [6, 2],
      sustainShift: [8, 5],
      sustainDecrease: 14,
      sustainExponential: 15,
    },
  },
  'VOICE#_ENVX': { address: 0x1f801c0c, width: 16, access: 'rw', fields: SIGNED },
  'VOICE#_REPEAT': { address: 0x1f801c0e, width: 16, access: 'rw' },
});

const VOICE_LEVELS = series(24, 4, {
  'VOICE#_VOLX_L': { address: 0x1f801e00, width: 16, access: 'rw', fields: SIGNED },
  'VOICE#_VOLX_R': { address: 0x1f801e02, width: 16, access: 'rw', fields: SIGNED },
});

const REVERB_REGISTERS = {
  vLOUT: { address: 0x1f801d84, width: 16, access: 'rw', fields: SIGNED },
  vROUT: { address: 0x1f801d86, width: 16, access: 'rw', fields: SIGNED },
  mBASE: { address: 0x1f801da2, width: 16, access: 'rw' },
  dAPF1: { address: 0x1f801dc0, width: 16, access: 'rw' },
  dAPF2: { address: 0x1f801dc2, width: 16, access: 'rw' },
  vIIR: { address: 0x1f801dc4, width: 16, access: 'rw', fields: SIGNED },
  vCOMB1: { address: 0x1f801dc6, width: 16, access: 'rw', fields: SIGNED },
  vCOMB2: { address: 0x1f801dc8, width: 16, access: 'rw', fields: SIGNED },
  vCOMB3: { address: 0x1f801dca, width: 16, access: 'rw', fields: SIGNED },
  vCOMB4: { address: 0x1f801dcc, width: 16, access: 'rw', fields: SIGNED },
  vWALL: { address: 0x1f801dce, width: 16, access: 'rw', fields: SIGNED },
  vAPF1: { address: 0x1f801dd0, width: 16, access: 'rw', fields: SIGNED },
  vAPF2: { address: 0x1f801dd2, width: 16, access: 'rw', fields: SIGNED },
  mLSAME: { address: 0x1f801dd4, width: 16, access: 'rw' },
  mRSAME: { address: 0x1f801dd6, width: 16, access: 'rw' },
  mLCOMB1: { address: 0x1f801dd8, width: 16, access: 'rw' },
  mRCOMB1: { address: 0x1f801dda, width: 16, access: 'rw' },
  mLCOMB2: { address: 0x1f801ddc, width: 16, access: 'rw' },
  mRCOMB2: { address: 0x1f801dde, width: 16, access: 'rw' },
  dLSAME: { address: 0x1f801de0, width: 16, access: 'rw' },
  dRSAME: { address: 0x1f801de2, width: 16, access: 'rw' },
  mLDIFF: { address: 0x1f801de4, width: 16, access: 'rw' },
  mRDIFF: { address: 0x1f801de6, width: 16, access: 'rw' },
  mLCOMB3: { address: 0x1f801de8, width: 16, access: 'rw' },
  mRCOMB3: { address: 0x1f801dea, width: 16, access: 'rw' },
  mLCOMB4: { address: 0x1f801dec, width: 16, access: 'rw' },
  mRCOMB4: { address: 0x1f801dee, width: 16, access: 'rw' },
  dLDIFF: { address: 0x1f801df0, width: 16, access: 'rw' },
  dRDIFF: { address: 0x1f801df2, width: 16, access: 'rw' },
  mLAPF1: { address: 0x1f801df4, width: 16, access: 'rw' },
  mRAPF1: { address: 0x1f801df6, width: 16, access: 'rw' },
  mLAPF2: { address: 0x1f801df8, width: 16, access: 'rw' },
  mRAPF2: { address: 0x1f801dfa, width: 16, access: 'rw' },
  vLIN: { address: 0x1f801dfc, width: 16, access: 'rw', fields: SIGNED },
  vRIN: { address: 0x1f801dfe, width: 16, access: 'rw', fields: SIGNED },
} as const;

export const SPU_REGISTERS = {
  ...VOICE_REGISTERS,
  ...VOICE_LEVELS,
  ...REVERB_REGISTERS,
  MAIN_VOL_L: { address: 0x1f801d80, width: 16, access: 'rw', fields: VOLUME },
  MAIN_VOL_R: { address: 0x1f801d82, width: 16, access: 'rw', fields: VOLUME },
  KON: { address: 0x1f801d88, width: 32, access: 'rw', fields: VOICES },
  KOFF: { address: 0x1f801d8c, width: 32, access: 'rw', fields: VOICES },
  PMON: { address: 0x1f801d90, width: 32, access: 'rw', fields: VOICES },
  NON: { address: 0x1f801d94, width: 32, access: 'rw', fields: VOICES },
  EON: { address: 0x1f801d98, width: 32, access: 'rw', fields: VOICES },
  ENDX: { address: 0x1f801d9c, width: 32, access: 'rw', fields: VOICES },
  SPU_IRQ_ADDR: { address: 0x1f801da4, width: 16, access: 'rw' },
  SPU_ADDR: { address: 0x1f801da6, width: 16, access: 'rw' },
  SPU_DATA: { address: 0x1f801da8, width: 16, access: 'rw' },
  SPUCNT: {
    address: 0x1f801daa,
    width: 16,
    access: 'rw',
    fields: { ...MODE, irqEnable: 6, reverb: 7, noiseStep: [8, 2], noiseShift: [10, 4], unmute: 14, enable: 15 },
  },
  SPU_TRANSFER_CTRL: { address: 0x1f801dac, width: 16, access: 'rw', fields: { type: [1, 3] } },
  SPUSTAT: {
    address: 0x1f801dae,
    width: 16,
    access: 'r',
    fields: { ...MODE, irq: 6, dmaRequest: 7, readRequest: 8, writeRequest: 9, busy: 10, secondHalf: 11 },
  },
  CD_VOL_L: { address: 0x1f801db0, width: 16, access: 'rw', fields: SIGNED },
  CD_VOL_R: { address: 0x1f801db2, width: 16, access: 'rw', fields: SIGNED },
  EXT_VOL_L: { address: 0x1f801db4, width: 16, access: 'rw', fields: SIGNED },
  EXT_VOL_R: { address: 0x1f801db6, width: 16, access: 'rw', fields: SIGNED },
  MAIN_VOLX_L: { address: 0x1f801db8, width: 16, access: 'rw', fields: SIGNED },
  MAIN_VOLX_R: { address: 0x1f801dba, width: 16, access: 'rw', fields: SIGNED },
} as const satisfies RegisterTable;
