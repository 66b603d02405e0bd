/** Where the kernel keeps things. What programs reach by a fixed address or offset lies where Sony's kernel has it. */

export const KSEG0 = 0x80000000 | 0;
export const KSEG1 = 0xa0000000 | 0;
export const ROM_START = 0xbfc00000 | 0;

/** In the first 64 KiB of RAM. */
export const enum Low {
  NullTrap = 0x08,
  RamMegabytes = 0x60,
  ExceptionVector = 0x80,
  VectorA = 0xa0,
  VectorB = 0xb0,
  VectorC = 0xc0,
  CommandLine = 0x180,
  TableA = 0x200,
  TableC = 0x674,
  TableB = 0x874,
  ExceptionHandler = 0xc80,
  /** The SDKs patch the 7 KiB after B(5Bh), and call into them. */
  ChangeClearPad = 0x43d0,
  /** Nothing runs this, but the SDKs patch it. */
  EarlyCardHandler = 0x641c,
  GetConf = 0x6d00,
  CodeEnd = 0x6d10,
  ChainElements = CodeEnd,
  DefaultExit = 0x6e00,
  Devices = 0x6ee0,
  PadBuffers = 0x7200,
  TokenBuffer = 0x7280,
  CharacterBuffer = 0x7380,
  ExeHeader = 0x7390,
  ExceptionStackTop = 0x8520,
  Files = 0x8648,
  Configuration = 0xb940,
  Heap = 0xe000,
  End = 0x10000,
}

/** Entries in the table of tables: each has the address of some control blocks, then their size in bytes. */
export const enum Table {
  Chains = 0x100,
  Process = 0x108,
  Threads = 0x110,
  Events = 0x120,
  Files = 0x140,
  Devices = 0x150,
}

/** Offsets in the ROM. */
export const enum Rom {
  Date = 0x100,
  Version = 0x108,
  Strings = 0x200,
  /** `syscall`, and a return. */
  SystemCall = 0x400,
  /** A trap for each routine, in order. */
  Stubs = 0x1000,
  WideFont = 0x66000,
  NarrowFont = 0x7f8de,
  Banner = 0x7ff32,
}
