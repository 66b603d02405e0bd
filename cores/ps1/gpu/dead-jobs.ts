import { clutX, clutY, Depth, depthOf, positionX, positionY, transferHeight, transferWidth, Vram } from './commands';
import { areaOf, Job, JobFlag, JobKind, Shown, touches } from './jobs';
import { RepeatedJobs } from './repeated-jobs';
import { isTextured, TexelArea } from './texel-area';

const MAX_COVERS = 8;

/**
 * Walks the jobs from the newest to the oldest. A job is dead if a later one covers all that it writes
 * and no live job in between reads from there. Blending and the mask check need no thought, as they
 * read only the pixel that they write.
 */
export class DeadJobFinder {
  /** Later jobs whose boxes hide whatever is drawn there now. */
  private readonly covers = new Int32Array(MAX_COVERS);
  private count = 0;
  private readonly repeats = new RepeatedJobs();
  private readonly texels = new TexelArea();
  private clutNeeded = true;

  mark(jobs: Int32Array, last: number): void {
    this.count = 0;
    this.repeats.clear();
    // Commands that are yet to come may use the palette that was loaded last.
    this.clutNeeded = true;
    let captures = 0;
    for (let job = last; ; job -= jobs[job + Job.PreviousLength]) {
      const kind = jobs[job + Job.Kind];
      let dead;
      if (kind === JobKind.Capture || kind === JobKind.Band) {
        if (kind === JobKind.Capture) captures++;
        dead = captures > 1;
      } else {
        dead = kind === JobKind.LoadClut ? !this.clutNeeded : this.isHidden(jobs, job);
      }
      if (dead) jobs[job + Job.Flags] |= JobFlag.Dead;
      else this.keep(jobs, job);
      if (job === 0) return;
    }
  }

  private isHidden(jobs: Int32Array, job: number): boolean {
    for (let i = 0; i < this.count; i++) {
      const cover = this.covers[i];
      if (
        jobs[job + Job.Top] >= jobs[cover + Job.Top] &&
        jobs[job + Job.Bottom] <= jobs[cover + Job.Bottom] &&
        jobs[job + Job.Left] >= jobs[cover + Job.Left] &&
        jobs[job + Job.Right] <= jobs[cover + Job.Right] &&
        (jobs[cover + Job.Flags] & ~jobs[job + Job.Flags] & JobFlag.SkipRows) === 0
      ) {
        return true;
      }
    }
    return this.repeats.isRepeated(jobs, job);
  }

  private keep(jobs: Int32Array, job: number): void {
    if (jobs[job + Job.Flags] & JobFlag.Covers) this.addCover(jobs, job);
    this.repeats.keep(jobs, job);
    const words = job + Job.Words;
    const first = jobs[words];
    const second = jobs[words + 1];
    switch (jobs[job + Job.Kind]) {
      case JobKind.Polygon:
      case JobKind.Rectangle:
        if (isTextured(jobs, job)) this.readTexture(jobs, job);
        break;
      case JobKind.Copy:
        this.read(
          jobs,
          positionX(second),
          positionY(second),
          transferWidth(jobs[words + 3]),
          transferHeight(jobs[words + 3]),
        );
        break;
      case JobKind.LoadClut:
        this.read(jobs, clutX(first), clutY(first), second, 1);
        this.clutNeeded = false;
        break;
      case JobKind.Capture:
      case JobKind.Band: {
        const width = jobs[words + Shown.Width];
        const halfwords = jobs[words + Shown.Is24Bit] ? width + ((width + 1) >> 1) : width;
        this.read(jobs, jobs[words + Shown.X], jobs[words + Shown.Y], halfwords, jobs[words + Shown.Rows]);
      }
    }
  }

  /** When there is no room, the smallest cover gives way. */
  private addCover(jobs: Int32Array, job: number): void {
    const { covers } = this;
    if (this.count < MAX_COVERS) {
      covers[this.count++] = job;
      return;
    }
    let smallest = 0;
    for (let i = 1; i < MAX_COVERS; i++) if (areaOf(jobs, covers[i]) < areaOf(jobs, covers[smallest])) smallest = i;
    if (areaOf(jobs, job) > areaOf(jobs, covers[smallest])) covers[smallest] = job;
  }

  private readTexture(jobs: Int32Array, job: number): void {
    const { texels } = this;
    texels.find(jobs, job);
    if (depthOf(jobs[job + Job.Flags]) !== Depth.Direct) this.clutNeeded = true;
    this.read(jobs, texels.left & Vram.MaskX, texels.top, texels.right - texels.left, texels.bottom - texels.top);
  }

  /** What is read is no longer hidden. The area wraps around the edges of VRAM. */
  private read(jobs: Int32Array, x: number, y: number, width: number, height: number): void {
    const { covers } = this;
    for (let i = this.count - 1; i >= 0; i--) {
      if (touches(jobs, covers[i], x, y, width, height)) covers[i] = covers[--this.count];
    }
    this.repeats.read(jobs, x, y, width, height);
  }
}
