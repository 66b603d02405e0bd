import {
  Depth,
  depthOf,
  DrawMode,
  packetLength,
  pageX,
  pageY,
  rectangleHeight,
  rectangleWidth,
  Render,
  vertexStride,
} from './commands';
import { Job, JobKind } from './jobs';

const LAST_TEXEL = 255;

export function isTextured(jobs: Int32Array, job: number): boolean {
  const kind = jobs[job + Job.Kind];
  return (kind === JobKind.Polygon || kind === JobKind.Rectangle) && (jobs[job + Job.Words] & Render.Textured) !== 0;
}

/** The part of VRAM from which a textured job may take texels. Its right and bottom are exclusive, and may wrap. */
export class TexelArea {
  left = 0;
  top = 0;
  right = 0;
  bottom = 0;

  find(jobs: Int32Array, job: number): void {
    const words = job + Job.Words;
    if (jobs[job + Job.Kind] === JobKind.Rectangle) {
      if (jobs[job + Job.Flags] & (DrawMode.FlipX | DrawMode.FlipY)) {
        return this.place(jobs, job, 0, 0, LAST_TEXEL, LAST_TEXEL);
      }
      const u = jobs[words + 2] & 0xff;
      const v = (jobs[words + 2] >> 8) & 0xff;
      return this.place(jobs, job, u, v, u + rectangleWidth(jobs, words) - 1, v + rectangleHeight(jobs, words) - 1);
    }
    const end = words + packetLength(jobs[words]);
    const stride = vertexStride(jobs[words]);
    let left = LAST_TEXEL;
    let top = LAST_TEXEL;
    let right = 0;
    let bottom = 0;
    for (let at = words + 2; at < end; at += stride) {
      left = Math.min(left, jobs[at] & 0xff);
      right = Math.max(right, jobs[at] & 0xff);
      top = Math.min(top, (jobs[at] >> 8) & 0xff);
      bottom = Math.max(bottom, (jobs[at] >> 8) & 0xff);
    }
    this.place(jobs, job, left, top, right, bottom);
  }

  /** The bounds are inclusive, in texels. */
  private place(jobs: Int32Array, job: number, left: number, top: number, right: number, bottom: number): void {
    const flags = jobs[job + Job.Flags];
    const window = jobs[job + Job.TextureWindow];
    const maskU = (window << 3) & 0xf8;
    const maskV = (window >> 2) & 0xf8;
    if (maskU !== 0 || right > LAST_TEXEL) {
      left = (window >> 7) & maskU;
      right = left | (maskU ^ LAST_TEXEL);
    }
    if (maskV !== 0 || bottom > LAST_TEXEL) {
      top = (window >> 12) & maskV;
      bottom = top | (maskV ^ LAST_TEXEL);
    }
    const shift = Depth.Direct - depthOf(flags);
    this.left = pageX(flags) + (left >> shift);
    this.right = pageX(flags) + (right >> shift) + 1;
    this.top = pageY(flags) + top;
    this.bottom = pageY(flags) + bottom + 1;
  }
}
