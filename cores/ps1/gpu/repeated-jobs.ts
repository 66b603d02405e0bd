import { Depth, depthOf, pageX, pageY, Render, Vram } from './commands';
import { areaOf, Job, JobFlag, JobKind, touches } from './jobs';

const MAX_SPRITES = 8;
/** Smaller sprites are quicker drawn than searched for. */
const MIN_AREA = 64 * 64;
const PAGE_SIZE = 256;
const COLOR = 0xffffff;

/**
 * A sprite covers nothing for sure, since its texels may be clear. But if it is drawn again in the same place, from an
 * unchanged texture, the second writes every pixel that the first did. That is how backgrounds are drawn, and faded.
 * A textured polygon counts as a sprite here.
 * `DeadJobFinder` tells this of the live jobs, from the newest to the oldest.
 */
export class RepeatedJobs {
  /** Later sprites that hide their like. */
  private readonly sprites = new Int32Array(MAX_SPRITES);
  private count = 0;

  clear(): void {
    this.count = 0;
  }

  isRepeated(jobs: Int32Array, job: number): boolean {
    for (let i = 0; i < this.count; i++) if (areSame(jobs, job, this.sprites[i])) return true;
    return false;
  }

  /** Before what the job reads is told. */
  keep(jobs: Int32Array, job: number): void {
    const { sprites } = this;
    if (this.count < MAX_SPRITES && isOpaqueSprite(jobs, job)) sprites[this.count++] = job;
    for (let i = this.count - 1; i >= 0; i--) {
      if (changesTexture(jobs, job, jobs[sprites[i] + Job.Flags])) sprites[i] = sprites[--this.count];
    }
  }

  read(jobs: Int32Array, x: number, y: number, width: number, height: number): void {
    const { sprites } = this;
    for (let i = this.count - 1; i >= 0; i--) {
      if (touches(jobs, sprites[i], x, y, width, height)) sprites[i] = sprites[--this.count];
    }
  }
}

/** What it writes does not depend on what was there. */
function isOpaqueSprite(jobs: Int32Array, job: number): boolean {
  const kind = jobs[job + Job.Kind];
  if ((kind !== JobKind.Rectangle && kind !== JobKind.Polygon) || areaOf(jobs, job) < MIN_AREA) return false;
  if (jobs[job + Job.Flags] & JobFlag.CheckMask || jobs[job + Job.Bottom] > Vram.Height) return false;
  return (jobs[job + Job.Words] & (Render.Textured | Render.SemiTransparent)) === Render.Textured;
}

/** But for their colour, which does not decide whether a texel is clear. */
function areSame(jobs: Int32Array, job: number, other: number): boolean {
  if (jobs[job + Job.Kind] !== jobs[other + Job.Kind]) return false;
  // The first of the command's words decides its length.
  for (let at = Job.Left; at < jobs[job + Job.Length]; at++) {
    if ((jobs[job + at] ^ jobs[other + at]) & (at === Job.Words ? ~COLOR : -1)) return false;
  }
  return true;
}

/** `flags` are a sprite's. */
function changesTexture(jobs: Int32Array, job: number, flags: number): boolean {
  const kind = jobs[job + Job.Kind];
  const depth = depthOf(flags);
  if (kind === JobKind.LoadClut) return depth !== Depth.Direct;
  if (kind === JobKind.Capture || kind === JobKind.Band) return false;
  if (jobs[job + Job.Bottom] > Vram.Height) return true;
  return touches(jobs, job, pageX(flags), pageY(flags), PAGE_SIZE >> (Depth.Direct - depth), PAGE_SIZE);
}
