import { CardSlot } from './card-slot';
import { Heap } from './heap';

/** Changes a setting, and gives what it was. */
export function exchange(settings: Int32Array, index: number, value: number): number {
  const old = settings[index];
  settings[index] = value;
  return old;
}

/** The kernel's state that no program reaches by address. The rest is in RAM: see `layout.ts`. */
export class Variables {
  readonly heap = new Heap();
  readonly kernelHeap = new Heap();
  /**
   * Sony's kernel never sets this. It starts as the word of ROM that was copied there along with the kernel, an
   * instruction of the boot menu, which differs between consoles. This is the one that pcsx_rearmed records.
   */
  randomSeed = 0x24040001;
  isSeeded = false;
  nextToken = 0;

  /** The `jmp_buf` that an exception leaves by, if no handler returned from it. */
  exitHook = 0;
  /** For the three timers and vertical blank. */
  readonly counterAcknowledges = Int32Array.of(1, 1, 1, 1);
  /** A bit for each interrupt that the default handler acknowledges. */
  defaultAcknowledges = 0;

  readonly padBuffers = new Int32Array(2);
  padsEnabled = false;
  padAcknowledges = 0;
  buttonsAddress = 0;

  readonly cardSlots = [new CardSlot(), new CardSlot()];
  cardsStarted = false;
  cardPort = 0;
  ignoreNewCard = false;
  autoFormat = 0;
  findDeleted = 0;

  errno = 0;
  /** What `nextfile` goes on with. */
  readonly search = { file: 0, path: '', index: 0 };
  cdDirectory = '';
  cdSector = 0;
  /** For the drive's interrupt and for DMA's. */
  readonly cdAcknowledges = Int32Array.of(1, 1);
  cdEvents: number[] = [];
}
