/** The SPU's registers, by their index in halfwords from 0x1F801C00. See `registers.ts` for their fields. */

export const VOICE_COUNT = 24;

/** From the start of a voice's registers. */
export const enum VoicePort {
  VolumeLeft,
  VolumeRight,
  Pitch,
  Start,
  Adsr1,
  Adsr2,
  Envelope,
  Repeat,
  Count,
}

/** Where there is a left and a right register, or a low and a high one, this names the first. */
export const enum Port {
  MainVolume = 0xc0,
  ReverbVolume = 0xc2,
  KeyOn = 0xc4,
  KeyOff = 0xc6,
  PitchModulation = 0xc8,
  Noise = 0xca,
  Echo = 0xcc,
  Ended = 0xce,
  ReverbBase = 0xd1,
  IrqAddress,
  TransferAddress,
  TransferData,
  Control,
  TransferControl,
  Status,
  CdVolume,
  CurrentMainVolume = 0xdc,
  dAPF1 = 0xe0,
  dAPF2,
  vIIR,
  vCOMB1,
  vCOMB2,
  vCOMB3,
  vCOMB4,
  vWALL,
  vAPF1,
  vAPF2,
  mSAME,
  mCOMB1 = 0xec,
  mCOMB2 = 0xee,
  dSAME = 0xf0,
  mDIFF = 0xf2,
  mCOMB3 = 0xf4,
  mCOMB4 = 0xf6,
  dDIFF = 0xf8,
  mAPF1 = 0xfa,
  mAPF2 = 0xfc,
  vIN = 0xfe,
  CurrentVoiceVolumes = 0x100,
  CurrentVoiceVolumesEnd = 0x130,
  Count = 0x200,
}

/** SPUCNT. */
export const enum Control {
  CdEnable = 1 << 0,
  CdReverb = 1 << 2,
  IrqEnable = 1 << 6,
  Reverb = 1 << 7,
  Unmute = 1 << 14,
  Enable = 1 << 15,
}

export const noiseFrequency = (control: number): number => (control >> 8) & 0x3f;

export const enum TransferMode {
  Stop,
  ManualWrite,
  DmaWrite,
  DmaRead,
}

export const transferMode = (control: number): TransferMode => (control >> 4) & 3;

/** What was last written to each register. */
export class Ports {
  constructor(readonly signed: Int16Array) {}

  unsigned(port: number): number {
    return this.signed[port] & 0xffff;
  }

  /** This register and the next, as one word. */
  pair(port: number): number {
    return this.unsigned(port) | (this.signed[port + 1] << 16);
  }

  /** In halfwords; the register counts in units of eight bytes. */
  address(port: number): number {
    return this.unsigned(port) << 2;
  }
}
