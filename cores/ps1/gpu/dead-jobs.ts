import {
  clutX,
  clutY,
  Depth,
  depthOf,
  DrawMode,
  packetLength,
  pageX,
  pageY,
  positionX,
  positionY,
  rectangleHeight,
  rectangleWidth,
  Render,
  transferHeight,
  transferWidth,
  vertexStride,
  Vram,
} from './commands';
import { areaOf, Job, JobFlag, JobKind, touches } from './jobs';
import { RepeatedJobs } from './repeated-jobs';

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
  private clutNeeded = true;

  mark(jobs: Int32Array, last: number): void {
    this.count = 0;
    this.repeats.clear();
    // Commands that are yet to come may use the palette that was loaded last.
    this.clutNeeded = true;
    let captured = false;
    for (let job = last; ; job -= jobs[job + Job.PreviousLength]) {
      const kind = jobs[job + Job.Kind];
      let dead;
      if (kind === JobKind.Capture) {
        dead = captured;
        captured = true;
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
        if (first & Render.Textured) this.readPolygonTexture(jobs, job);
        break;
      case JobKind.Rectangle:
        if (first & Render.Textured) this.readRectangleTexture(jobs, job);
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
      case JobKind.Capture: {
        const width = second & 0xffff;
        this.read(
          jobs,
          positionX(first),
          positionY(first),
          jobs[words + 2] ? width + ((width + 1) >> 1) : width,
          second >> 16,
        );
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

  private readPolygonTexture(jobs: Int32Array, job: number): void {
    const words = job + Job.Words;
    const end = words + packetLength(jobs[words]);
    let left = 255;
    let top = 255;
    let right = 0;
    let bottom = 0;
    for (let at = words + 2; at < end; at += vertexStride(jobs[words])) {
      left = Math.min(left, jobs[at] & 0xff);
      right = Math.max(right, jobs[at] & 0xff);
      top = Math.min(top, (jobs[at] >> 8) & 0xff);
      bottom = Math.max(bottom, (jobs[at] >> 8) & 0xff);
    }
    this.readTexture(jobs, job, left, top, right, bottom);
  }

  private readRectangleTexture(jobs: Int32Array, job: number): void {
    const words = job + Job.Words;
    if (jobs[job + Job.Flags] & (DrawMode.FlipX | DrawMode.FlipY)) return this.readTexture(jobs, job, 0, 0, 255, 255);
    const u = jobs[words + 2] & 0xff;
    const v = (jobs[words + 2] >> 8) & 0xff;
    this.readTexture(jobs, job, u, v, u + rectangleWidth(jobs, words) - 1, v + rectangleHeight(jobs, words) - 1);
  }

  /** The bounds are inclusive, in texels. */
  private readTexture(jobs: Int32Array, job: number, left: number, top: number, right: number, bottom: number): void {
    const flags = jobs[job + Job.Flags];
    const windowed = jobs[job + Job.TextureWindow] !== 0;
    if (windowed || right > 255) {
      left = 0;
      right = 255;
    }
    if (windowed || bottom > 255) {
      top = 0;
      bottom = 255;
    }
    const shift = Depth.Direct - depthOf(flags);
    if (shift > 0) this.clutNeeded = true;
    const width = (right >> shift) - (left >> shift) + 1;
    this.read(jobs, (pageX(flags) + (left >> shift)) & Vram.MaskX, pageY(flags) + top, width, bottom - top + 1);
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
