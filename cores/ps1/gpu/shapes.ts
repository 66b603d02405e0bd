/** Which pixels a polygon, line or rectangle has, and how its colours and texture coordinates run. */
import type { Brush } from './brush';
import { DrawMode, Render, vertexStride, vertexX, vertexY } from './commands';
import { Job, JobFlag, spread, tooLarge } from './jobs';
import { EDGE_FRACTION, FRACTION, Plane } from './pixel-code';

const ONE = 1 << FRACTION;
const EDGE_ONE = 1 << EDGE_FRACTION;

/** Where each attribute lies, in words from its vertex and then in bits. */
const COLORS = [
  { plane: Plane.Red, word: -1, shift: 0 },
  { plane: Plane.Green, word: -1, shift: 8 },
  { plane: Plane.Blue, word: -1, shift: 16 },
];
const TEXELS = [
  { plane: Plane.U, word: 1, shift: 0 },
  { plane: Plane.V, word: 1, shift: 8 },
];
const ATTRIBUTES = [[], COLORS, TEXELS, [...COLORS, ...TEXELS]];

export function drawPolygon(brush: Brush, jobs: Int32Array, job: number): void {
  const command = jobs[job + Job.Words];
  const ditherable = (command & (Render.Textured | Render.Shaded)) !== 0;
  brush.begin(jobs, job, command, ditherable && (jobs[job + Job.Flags] & DrawMode.Dither) !== 0);
  const stride = vertexStride(command);
  const first = job + Job.Words + 1;
  drawTriangle(brush, jobs, job, first, first + stride, first + 2 * stride);
  if (command & Render.Quad) drawTriangle(brush, jobs, job, first + stride, first + 2 * stride, first + 3 * stride);
}

/** `a`, `b` and `c` are the positions of the vertex words. */
function drawTriangle(brush: Brush, jobs: Int32Array, job: number, a: number, b: number, c: number): void {
  const ax = vertexX(jobs[a]);
  const ay = vertexY(jobs[a]);
  const bx = vertexX(jobs[b]);
  const by = vertexY(jobs[b]);
  const cx = vertexX(jobs[c]);
  const cy = vertexY(jobs[c]);
  if (tooLarge(spread(ax, bx, cx), spread(ay, by, cy))) return;
  if (Math.imul(bx - ax, cy - ay) === Math.imul(cx - ax, by - ay)) return;

  // Attributes are exact at the leftmost vertex and gather rounding errors from there.
  const leftmost = bx <= ax ? (cx <= bx ? c : b) : cx < ax ? c : a;
  if (leftmost === c) fitPlanes(brush, jobs, job, c, a, b);
  else if (leftmost === b) fitPlanes(brush, jobs, job, b, c, a);
  else fitPlanes(brush, jobs, job, a, b, c);

  const top = ay <= by && ay <= cy ? a : by <= cy ? b : c;
  const bottom = cy >= ay && cy >= by ? c : by >= ay ? b : a;
  drawRows(brush, jobs, job, jobs[top], jobs[a + b + c - top - bottom], jobs[bottom], vertexY(jobs[leftmost]));
}

/** Slopes round toward zero. */
function fitPlanes(brush: Brush, jobs: Int32Array, job: number, a: number, b: number, c: number): void {
  const command = jobs[job + Job.Words];
  const attributes = ATTRIBUTES[(command & Render.Shaded ? 1 : 0) + (command & Render.Textured ? 2 : 0)];
  const x = vertexX(jobs[a]);
  const y = vertexY(jobs[a]);
  const bx = vertexX(jobs[b]) - x;
  const by = vertexY(jobs[b]) - y;
  const cx = vertexX(jobs[c]) - x;
  const cy = vertexY(jobs[c]) - y;
  const area = (bx * cy - cx * by) / ONE;
  for (const { plane, word, shift } of attributes) {
    const value = (jobs[a + word] >> shift) & 0xff;
    const toB = ((jobs[b + word] >> shift) & 0xff) - value;
    const toC = ((jobs[c + word] >> shift) & 0xff) - value;
    const dx = ((toB * cy - toC * by) / area) | 0;
    const dy = ((toC * bx - toB * cx) / area) | 0;
    brush.setPlane(plane, value, x + jobs[job + Job.OffsetX], y + jobs[job + Job.OffsetY], dx, dy);
  }
}

/** Rounded down, by too little to move an edge past a pixel within 511 rows. */
const edgeStep = (from: number, to: number): number =>
  Math.floor(((vertexX(to) - vertexX(from)) * EDGE_ONE) / (vertexY(to) - vertexY(from))) | 0;

/** A pixel on a left edge belongs to the triangle and one on a right edge does not, so both round up. */
const edgeAt = (x: number, step: number, rows: number): number =>
  ((x << EDGE_FRACTION) + EDGE_ONE - 1 + Math.imul(step, rows)) | 0;

/**
 * The long edge runs from `top` to `bottom`, beside two short ones that meet in `middle`. A console draws outward from
 * the row `firstY`, which only the texture cache can tell.
 */
function drawRows(
  brush: Brush,
  jobs: Int32Array,
  job: number,
  top: number,
  middle: number,
  bottom: number,
  firstY: number,
): void {
  const offsetX = jobs[job + Job.OffsetX];
  const offsetY = jobs[job + Job.OffsetY];
  const topX = vertexX(top);
  const topY = vertexY(top);
  const longStep = edgeStep(top, bottom);
  const longIsLeft =
    Math.imul(vertexX(bottom) - topX, vertexY(middle) - topY) <
    Math.imul(vertexX(middle) - topX, vertexY(bottom) - topY);
  const rises = firstY > topY && (jobs[job + Job.Flags] & JobFlag.ThroughCache) !== 0;
  for (let half = 0; half < 2; half++) {
    const isUpper = (half === 0) !== rises;
    const from = isUpper ? top : middle;
    const to = isUpper ? middle : bottom;
    brush.upward = rises && vertexY(to) <= firstY;
    const start = Math.max(vertexY(from) + offsetY, jobs[job + Job.Top]);
    const end = Math.min(vertexY(to) + offsetY, jobs[job + Job.Bottom]);
    if (start >= end) continue;
    const shortStep = edgeStep(from, to);
    const short = edgeAt(vertexX(from) + offsetX, shortStep, start - offsetY - vertexY(from));
    const long = edgeAt(topX + offsetX, longStep, start - offsetY - topY);
    if (longIsLeft) brush.trapezoid(start, end, long, longStep, short, shortStep);
    else brush.trapezoid(start, end, short, shortStep, long, longStep);
  }
}

/** Its words are colour, vertex, colour, vertex. Both ends are drawn, and the left one first. */
export function drawLine(brush: Brush, jobs: Int32Array, job: number): void {
  const words = job + Job.Words;
  brush.begin(jobs, job, jobs[words] & ~Render.Textured, (jobs[job + Job.Flags] & DrawMode.Dither) !== 0);
  const run = vertexX(jobs[words + 3]) - vertexX(jobs[words + 1]);
  const steps = Math.max(Math.abs(run), Math.abs(vertexY(jobs[words + 3]) - vertexY(jobs[words + 1])));
  const from = run > 0 || steps === 0 ? words : words + 2;
  const to = from === words ? words + 2 : words;
  const rise = vertexY(jobs[to + 1]) - vertexY(jobs[from + 1]);
  const startX = vertexX(jobs[from + 1]) + jobs[job + Job.OffsetX];
  const startY = vertexY(jobs[from + 1]) + jobs[job + Job.OffsetY];

  // Each step moves by one along the major axis, so a colour is a plane along that axis.
  const alongX = Math.abs(run) === steps ? 1 : 0;
  const alongY = alongX ? 0 : Math.sign(rise);
  for (const { plane, shift } of COLORS) {
    const value = (jobs[from] >> shift) & 0xff;
    const slope = (((((jobs[to] >> shift) & 0xff) - value) * ONE) / steps) | 0;
    brush.setPlane(plane, value, startX, startY, Math.imul(slope, alongX), Math.imul(slope, alongY));
  }

  // A tie rounds to the left, and vertically away from the start.
  const divisor = 2 * steps || 1;
  for (let step = 0; step <= steps; step++) {
    const x = startX + (((2 * step * Math.abs(run) + Math.max(steps - 1, 0)) / divisor) | 0);
    const y = startY + Math.imul(Math.sign(rise), ((2 * step * Math.abs(rise) + steps) / divisor) | 0);
    if (y >= jobs[job + Job.Top] && y < jobs[job + Job.Bottom]) brush.box(x, y, x + 1, y + 1);
  }
}

export function drawRectangle(brush: Brush, jobs: Int32Array, job: number): void {
  const words = job + Job.Words;
  const flags = jobs[job + Job.Flags];
  const textured = (jobs[words] & Render.Textured) !== 0;
  const oddPairs = textured && (jobs[words + 2] & 1) === 1 && !(flags & DrawMode.FlipX);
  brush.begin(jobs, job, jobs[words] & ~Render.Shaded, false, oddPairs);
  if (textured) {
    const x = vertexX(jobs[words + 1]) + jobs[job + Job.OffsetX];
    const y = vertexY(jobs[words + 1]) + jobs[job + Job.OffsetY];
    const texel = jobs[words + 2];
    // Texels are fetched in pairs, and a flipped row starts with the second of its pair.
    if (flags & DrawMode.FlipX) brush.setPlane(Plane.U, (texel & 0xff) | 1, x, y, -ONE, 0);
    else brush.setPlane(Plane.U, texel & 0xff, x, y, ONE, 0);
    brush.setPlane(Plane.V, (texel >> 8) & 0xff, x, y, 0, flags & DrawMode.FlipY ? -ONE : ONE);
  }
  brush.box(jobs[job + Job.Left], jobs[job + Job.Top], jobs[job + Job.Right], jobs[job + Job.Bottom]);
}
