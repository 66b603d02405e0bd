import { asHalfwords } from '../../arena';
import { Video } from '../board';
import { type Memory, Offset, Size } from '../bus/memory';
import type { Kernels } from './kernels/kernels';
import { UNSETTLED } from './latches';
import { type Buffers, Line } from './line';
import { Bgcnt, Lcd, screenBase, spriteTilesOf, Vram } from './registers';

const LARGEST_MAP = 0x4000;
const DOTS_BYTES = 2 * Line.Size;
/** As `nextLine`. */
const NONE = -1;

/**
 * Knows which lines of the canvas would come out the same if they were drawn again. A line follows from its sprites'
 * dots, and from the registers, the palette and the backgrounds' VRAM as they were when the frame began, provided that
 * those are left alone since. This is no part of a machine's state.
 */
export class StillLines {
  /** What the lines were drawn from. */
  private readonly registers = new Uint16Array(Lcd.BLDY + 1);
  private carried = UNSETTLED;
  private onlyLayers = 0;
  private readonly vram: Uint16Array;
  private readonly palette: Uint16Array;
  private readonly dots: Uint16Array;
  private readonly isDrawn = new Uint8Array(Video.Height);
  /** Where the VRAM ends that backgrounds may be read from, in the arena. */
  private backgroundsEnd = 0;
  /** The line that is due, if the frame is undisturbed so far. */
  private nextLine = NONE;

  constructor(
    private readonly memory: Memory,
    private readonly buffers: Buffers,
    private readonly kernels: Kernels,
  ) {
    const { arena } = memory;
    this.vram = asHalfwords(arena.shared(Vram.ObjInBitmapModes));
    this.palette = asHalfwords(arena.shared(Size.Palette));
    this.dots = asHalfwords(arena.shared(Video.Height * DOTS_BYTES));
  }

  /** Just before line 0. `carried` is that of `Latches`. */
  beginFrame(carried: number): void {
    const hasMoved = this.refreshRegisters() || carried !== this.carried || carried === UNSETTLED;
    this.carried = carried;
    // A game that scrolls does so in every frame, and would only pay for the copies.
    if (hasMoved) return this.forget();
    const reach = this.backgroundsReach();
    const hasNewColors = this.refresh(this.palette.byteOffset, Offset.Palette, Size.Palette);
    if (this.refresh(this.vram.byteOffset, Offset.Vram, reach) || hasNewColors) this.forget();
    this.backgroundsEnd = Offset.Vram + reach;
    this.nextLine = 0;
  }

  /** Before a register changes. */
  disturb(): void {
    this.nextLine = NONE;
  }

  /** Before a store that begins at this offset in the arena. */
  noteStore(offset: number): void {
    if (offset < this.backgroundsEnd || (offset >= Offset.Palette && offset < Offset.Oam)) this.disturb();
  }

  forget(): void {
    this.isDrawn.fill(0);
    this.disturb();
  }

  /** False if the canvas has the line already; if true, it must be drawn. */
  needsDrawing(line: number, onlyLayers: number): boolean {
    const { isDrawn } = this;
    if (onlyLayers !== this.onlyLayers) this.forget();
    this.onlyLayers = onlyLayers;
    if (line !== this.nextLine) {
      this.disturb();
      isDrawn[line] = 0;
      return true;
    }
    const wasDrawn = isDrawn[line] !== 0;
    isDrawn[line] = 1;
    this.nextLine++;
    return (
      this.refresh(this.dots.byteOffset + line * DOTS_BYTES, this.buffers.dots.byteOffset, DOTS_BYTES) || !wasDrawn
    );
  }

  /** A large map may run on into the sprites' tiles. */
  private backgroundsReach(): number {
    const { io } = this.memory;
    for (let bg = 0; bg < 4; bg++) {
      const control = io[Lcd.BG0CNT + bg];
      if (control >> Bgcnt.SizeShift && screenBase(control) + LARGEST_MAP > Vram.Obj) return Vram.ObjInBitmapModes;
    }
    return spriteTilesOf(io);
  }

  /** These two bring a copy up to date, and tell whether it was not. */
  private refreshRegisters(): boolean {
    const { registers } = this;
    const { io } = this.memory;
    let differences = 0;
    for (let register = 0; register < registers.length; register++) {
      differences |= registers[register] ^ io[register];
      registers[register] = io[register];
    }
    return differences !== 0;
  }

  private refresh(copy: number, original: number, length: number): boolean {
    if (!this.kernels.differs(copy, original, length)) return false;
    this.memory.bytes.copyWithin(copy, original, original + length);
    return true;
  }
}
