/** The bits of a program status register. */
export const enum Psr {
  Mode = 0x1f,
  /** The ARM7TDMI has no 26-bit modes, so this mode bit is always set. */
  Mode32 = 0x10,
  Thumb = 1 << 5,
  FiqDisable = 1 << 6,
  IrqDisable = 1 << 7,
  Control = 0xff,
  Flags = 0xf << 28,
}

export const enum Mode {
  User = 0x10,
  Fiq = 0x11,
  Irq = 0x12,
  Supervisor = 0x13,
  Abort = 0x17,
  Undefined = 0x1b,
  System = 0x1f,
}

export const enum Vector {
  Reset = 0x00,
  Undefined = 0x04,
  SoftwareInterrupt = 0x08,
  Irq = 0x18,
}

export const enum Reg {
  Sp = 13,
  Lr = 14,
  Pc = 15,
}

export const enum Condition {
  Eq,
  Ne,
  Cs,
  Cc,
  Mi,
  Pl,
  Vs,
  Vc,
  Hi,
  Ls,
  Ge,
  Lt,
  Gt,
  Le,
  Always,
  Never,
}
