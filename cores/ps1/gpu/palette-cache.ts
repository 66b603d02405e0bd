import { notState } from '../../state';
import { clutX, clutY, Depth, depthOf } from './commands';
import type { DrawQueue } from './draw-queue';
import { Job, touches } from './jobs';
import { pixelIndex, type Renderer } from './renderer';
import { isTextured, TexelArea } from './texel-area';

const NONE = -1;
/** A look draws all that is queued. After this many in vain, each further one waits for twice as many doubts. */
const FREE_LOOKS = 16;

/** Which palette the GPU has a copy of, and whether VRAM has gone on without it. The colours are the renderer's. */
export class PaletteCache {
  private attribute = NONE;
  private colors = 0;
  private isDrawnOver = false;
  /** Since a stale colour was last found. */
  private doubts = 0;
  /** Those of the job that `isStale` is about. */
  private readonly texels = notState(new TexelArea());
  private bits = 0;

  constructor(
    private readonly queue: DrawQueue,
    private readonly renderer: Renderer,
  ) {}

  clear(): void {
    this.attribute = NONE;
    this.colors = 0;
    this.isDrawnOver = false;
  }

  /** True if the palette must be fetched: the cache holds another one, or too little of this one. */
  misses(attribute: number, colors: number): boolean {
    if (attribute === this.attribute && colors <= this.colors) return false;
    this.attribute = attribute;
    this.colors = colors;
    this.isDrawnOver = false;
    return true;
  }

  /** For the newest job of the queue. True if it uses a palette that was drawn over, and `isStale` should be asked. */
  see(job: number): boolean {
    const { jobs } = this.queue;
    const { attribute } = this;
    if (attribute === NONE) return false;
    if (!this.isDrawnOver) {
      this.isDrawnOver = touches(jobs, job, clutX(attribute), clutY(attribute), this.colors, 1);
      return false;
    }
    const depth = depthOf(jobs[job + Job.Flags]);
    if (!isTextured(jobs, job) || depth === Depth.Direct) return false;
    const doubts = (this.doubts = (this.doubts + 1) | 0);
    if (doubts > FREE_LOOKS && (doubts & (doubts - 1)) !== 0) return false;
    this.texels.find(jobs, job);
    this.bits = depth === Depth.Clut4 ? 4 : 8;
    return true;
  }

  /** Whether any of that job's texels names a colour that VRAM no longer has. */
  isStale(): boolean {
    const { texels, bits } = this;
    const { vram } = this.renderer;
    this.queue.flush();
    this.isDrawnOver = false;
    for (let index = 0; index < this.colors; index++) this.isDrawnOver ||= this.hasChanged(index);
    for (let y = texels.top; this.isDrawnOver && y < texels.bottom; y++) {
      for (let x = texels.left; x < texels.right; x++) {
        for (let shift = 0; shift < 16; shift += bits) {
          if (!this.hasChanged((vram[pixelIndex(x, y)] >> shift) & ((1 << bits) - 1))) continue;
          this.doubts = 0;
          return true;
        }
      }
    }
    return false;
  }

  private hasChanged(index: number): boolean {
    const { clut, vram } = this.renderer;
    return clut[index] !== vram[pixelIndex(clutX(this.attribute) + index, clutY(this.attribute))];
  }
}
