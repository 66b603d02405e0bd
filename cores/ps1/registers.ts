import { series, type RegisterTable } from '../registers';
import { GP0_COMMANDS, GP1_COMMANDS } from './gpu/packet-shapes';
import { decodeGp0, decodeGp1 } from './gpu/packets';
import { SPU_REGISTERS } from './spu/registers';

export type * from './gpu/packet-types';

const BUS_TIMING = {
  writeDelay: [0, 4],
  readDelay: [4, 4],
  recovery: 8,
  hold: 9,
  floating: 10,
  preStrobe: 11,
  bus16: 12,
  autoIncrement: 13,
  addressBits: [16, 5],
  dmaDelay: [24, 4],
  addressError: 28,
  useDmaDelay: 29,
  wideDma: 30,
  wait: 31,
} as const;

const MEMORY_CONTROL = {
  EXP1_BASE: { address: 0x1f801000, width: 32, access: 'rw' },
  EXP2_BASE: { address: 0x1f801004, width: 32, access: 'rw' },
  EXP1_DELAY: { address: 0x1f801008, width: 32, access: 'rw', fields: BUS_TIMING },
  EXP3_DELAY: { address: 0x1f80100c, width: 32, access: 'rw', fields: BUS_TIMING },
  BIOS_DELAY: { address: 0x1f801010, width: 32, access: 'rw', fields: BUS_TIMING },
  SPU_DELAY: { address: 0x1f801014, width: 32, access: 'rw', fields: BUS_TIMING },
  CDROM_DELAY: { address: 0x1f801018, width: 32, access: 'rw', fields: BUS_TIMING },
  EXP2_DELAY: { address: 0x1f80101c, width: 32, access: 'rw', fields: BUS_TIMING },
  COM_DELAY: {
    address: 0x1f801020,
    width: 32,
    access: 'rw',
    fields: { recovery: [0, 4], hold: [4, 4], floating: [8, 4], preStrobe: [12, 4] },
  },
  RAM_SIZE: { address: 0x1f801060, width: 32, access: 'rw', fields: { fetchDelay: 7, window: [9, 3] } },
  CACHE_CTRL: {
    address: 0xfffe0130,
    width: 32,
    access: 'rw',
    fields: {
      lock: 0,
      invalidate: 1,
      tagTest: 2,
      scratchpad: 3,
      dataCache: 7,
      refillSize: [8, 2],
      instructionCache: 11,
      readPriority: 13,
      noWaitState: 14,
      busGrant: 15,
      loadScheduling: 16,
      noStreaming: 17,
    },
  },
} as const;

/** SIO0 serves the pads and memory cards, SIO1 the serial port. */
const SERIAL = series(2, 0x10, {
  'SIO#_DATA': { address: 0x1f801040, width: 32, access: 'rw', fields: { data: [0, 8] } },
  'SIO#_STAT': {
    address: 0x1f801044,
    width: 32,
    access: 'r',
    fields: {
      txReady: 0,
      rxReady: 1,
      txIdle: 2,
      parityError: 3,
      overrun: 4,
      badStopBit: 5,
      rxLevel: 6,
      dsr: 7,
      cts: 8,
      irq: 9,
      baudTimer: [11, 21],
    },
  },
  'SIO#_MODE': {
    address: 0x1f801048,
    width: 16,
    access: 'rw',
    fields: {
      baudFactor: [0, 2],
      characterLength: [2, 2],
      parity: 4,
      oddParity: 5,
      stopBits: [6, 2],
      clockPolarity: 8,
    },
  },
  'SIO#_CTRL': {
    address: 0x1f80104a,
    width: 16,
    access: 'rw',
    fields: {
      txEnable: 0,
      dtr: 1,
      rxEnable: 2,
      txLevel: 3,
      acknowledge: 4,
      rts: 5,
      reset: 6,
      rxIrqMode: [8, 2],
      txIrq: 10,
      rxIrq: 11,
      dsrIrq: 12,
      port: [13, 1],
    },
  },
  'SIO#_BAUD': { address: 0x1f80104e, width: 16, access: 'rw' },
});

const INTERRUPTS = {
  vblank: 0,
  gpu: 1,
  cdrom: 2,
  dma: 3,
  timer0: 4,
  timer1: 5,
  timer2: 6,
  sio0: 7,
  sio1: 8,
  spu: 9,
  lightpen: 10,
} as const;

const DMA_CHANNELS = series(7, 0x10, {
  'D#_MADR': { address: 0x1f801080, width: 32, access: 'rw', fields: { address: [0, 24] } },
  'D#_BCR': { address: 0x1f801084, width: 32, access: 'rw', fields: { blockSize: [0, 16], blockCount: [16, 16] } },
  'D#_CHCR': {
    address: 0x1f801088,
    width: 32,
    access: 'rw',
    fields: {
      fromRam: 0,
      backward: 1,
      chopping: 8,
      syncMode: [9, 2],
      dmaWindow: [16, 3],
      cpuWindow: [20, 3],
      start: 24,
      force: 28,
      pause: 29,
      snoop: 30,
    },
  },
});

const DMA_CONTROL = {
  DPCR: {
    address: 0x1f8010f0,
    width: 32,
    access: 'rw',
    fields: {
      mdecInPriority: [0, 3],
      mdecIn: 3,
      mdecOutPriority: [4, 3],
      mdecOut: 7,
      gpuPriority: [8, 3],
      gpu: 11,
      cdromPriority: [12, 3],
      cdrom: 15,
      spuPriority: [16, 3],
      spu: 19,
      pioPriority: [20, 3],
      pio: 23,
      otcPriority: [24, 3],
      otc: 27,
      cpuPriority: [28, 3],
    },
  },
  DICR: {
    address: 0x1f8010f4,
    width: 32,
    access: 'rw',
    fields: { everyBlock: [0, 7], busError: 15, mask: [16, 7], enable: 23, flags: [24, 7], irq: 31 },
  },
} as const;

const TIMERS = series(3, 0x10, {
  'TIMER#_VALUE': { address: 0x1f801100, width: 16, access: 'rw' },
  'TIMER#_MODE': {
    address: 0x1f801104,
    width: 16,
    access: 'rw',
    fields: {
      sync: 0,
      syncMode: [1, 2],
      resetAtTarget: 3,
      irqAtTarget: 4,
      irqAtOverflow: 5,
      repeat: 6,
      toggle: 7,
      source: [8, 2],
      noIrq: 10,
      reachedTarget: 11,
      reachedOverflow: 12,
    },
  },
  'TIMER#_TARGET': { address: 0x1f801108, width: 16, access: 'rw' },
});

/** What the last three ports mean depends on the bank; they are named for their use in bank 0 and 1. */
const CDROM = {
  CD_STATUS: {
    address: 0x1f801800,
    width: 8,
    access: 'rw',
    fields: {
      bank: [0, 2],
      adpcmBusy: 2,
      parametersEmpty: 3,
      parameterReady: 4,
      resultReady: 5,
      dataRequest: 6,
      busy: 7,
    },
  },
  CD_COMMAND: { address: 0x1f801801, width: 8, access: 'rw' },
  CD_PARAMETER: { address: 0x1f801802, width: 8, access: 'rw' },
  CD_CONTROL: { address: 0x1f801803, width: 8, access: 'rw' },
} as const;

const GPU = {
  GP0: { address: 0x1f801810, width: 32, access: 'w', decodePacket: decodeGp0, commands: GP0_COMMANDS },
  GP1: { address: 0x1f801814, width: 32, access: 'w', decodePacket: decodeGp1, commands: GP1_COMMANDS },
  GPUREAD: { address: 0x1f801810, width: 32, access: 'r' },
  GPUSTAT: {
    address: 0x1f801814,
    width: 32,
    access: 'r',
    fields: {
      pageX: [0, 4],
      pageY: [4, 1],
      blend: [5, 2],
      textureDepth: [7, 2],
      dither: 9,
      drawToDisplay: 10,
      setMask: 11,
      checkMask: 12,
      field: 13,
      reverse: 14,
      upperBank: 15,
      width368: 16,
      width: [17, 2],
      lines480: 19,
      pal: 20,
      depth24: 21,
      interlaced: 22,
      displayOff: 23,
      irq: 24,
      dmaRequest: 25,
      commandReady: 26,
      downloadReady: 27,
      dmaReady: 28,
      dmaDirection: [29, 2],
      oddLine: 31,
    },
  },
} as const;

const MDEC = {
  MDEC_COMMAND: {
    address: 0x1f801820,
    width: 32,
    access: 'w',
    fields: { words: [0, 16], setBit15: 25, signed: 26, depth: [27, 2], command: [29, 3] },
  },
  MDEC_CONTROL: { address: 0x1f801824, width: 32, access: 'w', fields: { dmaOut: 29, dmaIn: 30, reset: 31 } },
  MDEC_DATA: { address: 0x1f801820, width: 32, access: 'r' },
  MDEC_STATUS: {
    address: 0x1f801824,
    width: 32,
    access: 'r',
    fields: {
      remaining: [0, 16],
      block: [16, 3],
      setBit15: 23,
      signed: 24,
      depth: [25, 2],
      outRequest: 27,
      inRequest: 28,
      busy: 29,
      inFull: 30,
      outEmpty: 31,
    },
  },
} as const;

/** Where reading and writing an address reach different registers, each has an entry of its own. */
export const PS1_REGISTERS = {
  ...MEMORY_CONTROL,
  ...SERIAL,
  SIO1_MISC: { address: 0x1f80105c, width: 16, access: 'rw' },
  I_STAT: { address: 0x1f801070, width: 16, access: 'rw', fields: INTERRUPTS },
  I_MASK: { address: 0x1f801074, width: 16, access: 'rw', fields: INTERRUPTS },
  ...DMA_CHANNELS,
  ...DMA_CONTROL,
  ...TIMERS,
  ...CDROM,
  ...GPU,
  ...MDEC,
  ...SPU_REGISTERS,
  POST: { address: 0x1f802041, width: 8, access: 'w' },
} as const satisfies RegisterTable;
