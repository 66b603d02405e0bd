import { copyWords } from '../../aot/copy-words';
import { type Arena, asWords } from '../../arena';
import { notState } from '../../state';
import { Depth, depthOf, pageX, pageY, Vram } from './commands';
import type { DrawQueue } from './draw-queue';
import { Job, JobFlag, touches } from './jobs';
import { CacheLine } from './pixel-code';
import type { Renderer } from './renderer';
import { isTextured, TexelArea } from './texel-area';

/** In words: room for about 200 primitives. What was fetched before those is forgotten. */
const LOG_SIZE = 1 << 12;
const MAX_PRIMITIVE_WORDS = Job.Words + 12;
const UNUSED = -1;
const PAGE_SIZE = 256;
const LINE_PIXELS = CacheLine.Bytes / 2;

/**
 * The cache shows only once something is drawn over texels that it holds. Until then textured jobs read VRAM, whenever
 * they run, and are merely logged. At that point the log tells what the cache holds, and from there on each textured
 * job is drawn at once, through the cache, until that equals VRAM again.
 */
export class TextureCache {
  private readonly log: Int32Array;
  private logEnd = 0;
  /** The renderer's lines have been filled since they were last cleared. */
  private hasLines = false;
  private mayBeStale = false;
  /** The flags of a job that used the cache, for its page; `UNUSED` while it is empty. */
  private mode = UNUSED;
  /** Around its lines and what the log fetches before `boxedEnd`; empty if `right` is 0. */
  private boxedEnd = 0;
  private left = 0;
  private top = 0;
  private right = 0;
  private bottom = 0;
  private readonly texels = notState(new TexelArea());

  constructor(
    arena: Arena,
    private readonly queue: DrawQueue,
    private readonly renderer: Renderer,
  ) {
    this.log = asWords(arena.state(4 * LOG_SIZE));
  }

  clear(): void {
    if (this.hasLines) this.renderer.cacheTags.fill(CacheLine.Empty);
    this.hasLines = this.mayBeStale = false;
    this.logEnd = this.boxedEnd = this.right = 0;
    this.mode = UNUSED;
  }

  /** For the newest job of the queue, if it is a primitive or a fill. True if it drew texels that VRAM no longer has. */
  see(job: number): boolean {
    const { jobs } = this.queue;
    const textured = isTextured(jobs, job);
    if (this.logEnd + MAX_PRIMITIVE_WORDS > LOG_SIZE) this.clear();
    if (textured) this.mode = jobs[job + Job.Flags];
    const drawsNow = this.mayBeStale ? textured : this.touchesPage(jobs, job) && this.isOverwrittenBy(jobs, job);
    if (!textured && !drawsNow) return false;

    const { log, logEnd } = this;
    const length = jobs[job + Job.Length];
    copyWords(log, logEnd, jobs, job, length);
    if (drawsNow) return this.drawNow(length, textured);
    log[logEnd + Job.Flags] |= JobFlag.ThroughCache | JobFlag.OnlyFetches;
    this.logEnd += length;
    return false;
  }

  /** The job that lies just past the log's end. */
  private drawNow(length: number, textured: boolean): boolean {
    const { queue, renderer, log, logEnd } = this;
    queue.dropNewest();
    queue.flush();
    if (textured) {
      this.widen(log, logEnd);
      log[logEnd + Job.Flags] |= JobFlag.ThroughCache;
    }
    renderer.staleTexels[0] = 0;
    renderer.runAll(log, logEnd + length);
    this.logEnd = this.boxedEnd = 0;
    this.hasLines = true;
    this.mayBeStale = !textured || this.differsFromVram();
    return renderer.staleTexels[0] !== 0;
  }

  private widen(jobs: Int32Array, job: number): void {
    const { texels } = this;
    texels.find(jobs, job);
    const isEmpty = this.right === 0;
    const left = texels.left & -LINE_PIXELS;
    this.left = isEmpty ? left : Math.min(this.left, left);
    this.top = isEmpty ? texels.top : Math.min(this.top, texels.top);
    this.bottom = isEmpty ? texels.bottom : Math.max(this.bottom, texels.bottom);
    this.right = Math.max(this.right, (texels.right + LINE_PIXELS - 1) & -LINE_PIXELS);
  }

  private touchesPage(jobs: Int32Array, job: number): boolean {
    'use inline';
    const { mode } = this;
    const pageWidth = depthOf(mode) === Depth.Clut4 ? PAGE_SIZE >> 2 : PAGE_SIZE;
    return mode !== UNUSED && touches(jobs, job, pageX(mode), pageY(mode), pageWidth, PAGE_SIZE);
  }

  /** Nearly all drawing is outside of the texture page, so the box is worked out only for the rest. */
  private isOverwrittenBy(jobs: Int32Array, job: number): boolean {
    const { log } = this;
    for (; this.boxedEnd < this.logEnd; this.boxedEnd += log[this.boxedEnd + Job.Length])
      this.widen(log, this.boxedEnd);
    if (isTextured(jobs, job)) this.widen(jobs, job);
    const { left, top, right, bottom } = this;
    return right !== 0 && touches(jobs, job, left & Vram.MaskX, top, right - left, bottom - top);
  }

  private differsFromVram(): boolean {
    const { vram, cacheTags, cacheTexels } = this.renderer;
    for (let line = 0; line < CacheLine.Count; line++) {
      const tag = cacheTags[line];
      if (tag === CacheLine.Empty) continue;
      for (let x = 0; x < LINE_PIXELS; x++) {
        if (cacheTexels[line * LINE_PIXELS + x] !== vram[(tag >> 1) + x]) return true;
      }
    }
    return false;
  }
}
