/** The BIOS's functions, by the number in the `swi` that calls them. */
export const enum Call {
  SoftReset,
  RegisterRamReset,
  IntrWait = 0x04,
  VBlankIntrWait = 0x05,
  Div = 0x06,
  DivArm,
  Sqrt,
  ArcTan,
  ArcTan2,
  CpuSet,
  CpuFastSet,
  BgAffineSet = 0x0e,
  ObjAffineSet,
  BitUnPack,
  Lz77Wram,
  Lz77Vram,
  Huffman,
  RunLengthWram,
  RunLengthVram,
  Diff8Wram,
  Diff8Vram,
  Diff16,
  SoundDriverInit = 0x1a,
  SoundDriverMode,
  SoundDriverMain,
  SoundDriverVSync,
  SoundChannelClear,
  MidiKey2Freq,
  MultiBoot = 0x25,
  HardReset,
  CustomHalt,
  SoundDriverVSyncOff,
  SoundGetJumpList = 0x2a,
}

export const LAST_CALL = Call.SoundGetJumpList;

/** What else the guest code asks of the host, as in guest/macros.S. */
export const enum Report {
  BadReference = 0x80,
  BadDistance,
  BadTree,
  BadLength,
  /** One of the functions that SoundGetJumpList gives was called. */
  SoundFunction,
  /** Sets r0 if the cable's parent is in 32-bit normal mode, which the console's BIOS finds by trying each mode. */
  ParentsMode,
  BadHeader,
}

/** An ARM `swi` has the number in the top third of its comment. */
export const callNumber = (comment: number, thumb: boolean): number => (thumb ? comment : comment >> 16);
