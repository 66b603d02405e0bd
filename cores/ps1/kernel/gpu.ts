import type { Context } from './context';
import type { AnyRoutine, Service } from './routine';

const enum Port {
  Gp0 = 0x1f801810,
  Gp1 = 0x1f801814,
  DmaAddress = 0x1f8010a0,
  DmaBlocks = 0x1f8010a4,
  DmaControl = 0x1f8010a8,
  Dpcr = 0x1f8010f0,
  Dicr = 0x1f8010f4,
}

const enum Gp1 {
  ResetBuffer = 0x01000000,
  AcknowledgeIrq = 0x02000000,
  DmaOff = 0x04000000,
  DmaToGpu = 0x04000002,
}

const enum Chcr {
  Blocks = 0x201,
  LinkedList = 0x401,
  Busy = 1 << 24,
}

const GP0_COPY_TO_VRAM = 0xa0000000;
const STATUS_READY = 1 << 28;
const STATUS_DMA_DIRECTION = 3 << 29;
const DPCR_GPU_ENABLE = 0x800;
const DMA_BLOCK_WORDS = 0x10;
/** Estimates, for short loops that run from the ROM. */
const POLL_CYCLES = 300;
const WORD_CYCLES = 150;

/** Makes a routine wait for the GPU and its DMA channel first. */
function synced(routine: AnyRoutine): AnyRoutine {
  const waiting: AnyRoutine = (k, a0, a1, a2, a3) => {
    const status = k.memory.word(Port.Gp1);
    const usesDma = (status & STATUS_DMA_DIRECTION) !== 0;
    k.charge(POLL_CYCLES);
    if (!(status & STATUS_READY) || (usesDma && k.memory.word(Port.DmaControl) & Chcr.Busy))
      return k.jump(k.stubs.addressOf(waiting));
    if (usesDma) k.memory.setWord(Port.Gp1, Gp1.DmaOff);
    routine(k, a0, a1, a2, a3);
    return 0;
  };
  return waiting;
}

/** One word at a time, so that the GPU keeps up as it does with Sony's slow loop. */
function sendWords(k: Context, _: number, address: number, count: number): number {
  if (count > 0) {
    k.memory.setWord(Port.Gp0, k.memory.word(address));
    k.charge(WORD_CYCLES);
    k.then(sendWords, address + 4, count - 1);
  }
  return 0;
}

function beginUpload(k: Context, x: number, y: number, width: number, height: number): void {
  for (const word of [GP0_COPY_TO_VRAM, (y << 16) | (x & 0xffff), (height << 16) | (width & 0xffff)]) {
    k.memory.setWord(Port.Gp0, word);
  }
}

function startDma({ memory }: Context, address: number, blocks: number, mode: Chcr): void {
  memory.setWord(Port.Gp1, Gp1.DmaToGpu);
  memory.setWord(Port.Dpcr, memory.word(Port.Dpcr) | DPCR_GPU_ENABLE);
  memory.setWord(Port.DmaAddress, address);
  memory.setWord(Port.DmaBlocks, blocks);
  memory.setWord(Port.DmaControl, mode | Chcr.Busy);
}

export const GPU: Service = {
  routines: {
    gpu_sync: synced(() => 0),
    GetGPUStatus: (k) => k.memory.word(Port.Gp1),
    SendGP1Command: (k, command) => k.memory.setWord(Port.Gp1, command),
    GPU_cw: synced((k, command) => k.memory.setWord(Port.Gp0, command)),
    GPU_cwp: synced((k, address, count) => sendWords(k, 0, address, count)),
    GPU_dw: synced((k, x, y, width, height) => {
      beginUpload(k, x, y, width, height);
      sendWords(k, 0, k.argument(4), Math.imul(width, height) >> 1);
    }),
    gpu_send_dma: synced((k, x, y, width, height) => {
      const blocks = Math.imul(width, height) / (2 * DMA_BLOCK_WORDS);
      beginUpload(k, x, y, width, height);
      startDma(k, k.argument(4), (blocks << 16) | DMA_BLOCK_WORDS, Chcr.Blocks);
    }),
    send_gpu_linked_list: synced((k, list) => {
      k.memory.setWord(Port.Dicr, 0);
      startDma(k, list, 0, Chcr.LinkedList);
    }),
    gpu_abort_dma({ memory }) {
      memory.setWord(Port.DmaControl, Chcr.LinkedList);
      for (const command of [Gp1.DmaOff, Gp1.AcknowledgeIrq, Gp1.ResetBuffer]) memory.setWord(Port.Gp1, command);
      return Port.Gp1;
    },
  },
  steps: [sendWords],
};
