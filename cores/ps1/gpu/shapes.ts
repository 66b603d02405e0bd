/** Which pixels a polygon, line or rectangle has, and how its colours and texture coordinates run. */
import { DrawMode, Render, vertexStride, vertexX, vertexY } from './commands';
import { Job, skipsRow, spread, tooLarge } from './jobs';
import { FRACTION, type Plane, type Spans } from './spans';

const ONE = 1 << FRACTION;

export function drawPolygon(spans: Spans, jobs: Int32Array, job: number): void {
  const command = jobs[job + Job.Words];
  const modulated = (command & (Render.Textured | Render.RawTexture)) === Render.Textured;
  const ditherable = modulated || (command & Render.Shaded) !== 0;
  spans.begin(jobs, job, command, ditherable && (jobs[job + Job.Flags] & DrawMode.Dither) !== 0);
  const stride = vertexStride(command);
  const first = job + Job.Words + 1;
  drawTriangle(spans, jobs, job, first, first + stride, first + 2 * stride);
  if (command & Render.Quad) drawTriangle(spans, jobs, job, first + stride, first + 2 * stride, first + 3 * stride);
}

/** `a`, `b` and `c` are the positions of the vertex words; a colour lies before each, a texel after it. */
function drawTriangle(spans: Spans, jobs: Int32Array, job: number, a: number, b: number, c: number): void {
  const ax = vertexX(jobs[a]);
  const ay = vertexY(jobs[a]);
  const bx = vertexX(jobs[b]);
  const by = vertexY(jobs[b]);
  const cx = vertexX(jobs[c]);
  const cy = vertexY(jobs[c]);
  if (tooLarge(spread(ax, bx, cx), spread(ay, by, cy))) return;

  // Attributes are exact at the leftmost vertex and gather rounding errors from there.
  if (bx <= ax ? cx <= bx : cx < ax) interpolate(spans, jobs, job, c, a, b);
  else if (bx <= ax) interpolate(spans, jobs, job, b, c, a);
  else interpolate(spans, jobs, job, a, b, c);

  const top = ay <= by && ay <= cy ? a : by <= cy ? b : c;
  const bottom = cy >= ay && cy >= by ? c : by >= ay ? b : a;
  const middle = a + b + c - top - bottom;
  drawRows(spans, jobs, job, jobs[top], jobs[middle], jobs[top], jobs[bottom]);
  drawRows(spans, jobs, job, jobs[middle], jobs[bottom], jobs[top], jobs[bottom]);
}

function interpolate(spans: Spans, jobs: Int32Array, job: number, a: number, b: number, c: number): void {
  const command = jobs[job + Job.Words];
  if (command & Render.Shaded) {
    fitPlane(spans.red, jobs, job, a, b, c, -1, 0);
    fitPlane(spans.green, jobs, job, a, b, c, -1, 8);
    fitPlane(spans.blue, jobs, job, a, b, c, -1, 16);
  }
  if (command & Render.Textured) {
    fitPlane(spans.u, jobs, job, a, b, c, 1, 0);
    fitPlane(spans.v, jobs, job, a, b, c, 1, 8);
  }
}

/** The attribute is the byte at `shift` in the word that lies `word` from each vertex. Slopes round toward zero. */
function fitPlane(
  plane: Plane,
  jobs: Int32Array,
  job: number,
  a: number,
  b: number,
  c: number,
  word: number,
  shift: number,
): void {
  const x = vertexX(jobs[a]);
  const y = vertexY(jobs[a]);
  const bx = vertexX(jobs[b]) - x;
  const by = vertexY(jobs[b]) - y;
  const cx = vertexX(jobs[c]) - x;
  const cy = vertexY(jobs[c]) - y;
  const value = (jobs[a + word] >> shift) & 0xff;
  const toB = ((jobs[b + word] >> shift) & 0xff) - value;
  const toC = ((jobs[c + word] >> shift) & 0xff) - value;
  const area = bx * cy - cx * by;
  const dx = (((toB * cy - toC * by) * ONE) / area) | 0;
  const dy = (((toC * bx - toB * cx) * ONE) / area) | 0;
  plane.set(value, x + jobs[job + Job.OffsetX], y + jobs[job + Job.OffsetY], dx, dy);
}

/** The rows beside the short edge, as far as the long edge. Pixels on a top or left edge belong to the triangle. */
function drawRows(
  spans: Spans,
  jobs: Int32Array,
  job: number,
  from: number,
  to: number,
  longFrom: number,
  longTo: number,
): void {
  const flags = jobs[job + Job.Flags];
  const offsetX = jobs[job + Job.OffsetX];
  const offsetY = jobs[job + Job.OffsetY];
  const clipLeft = jobs[job + Job.Left];
  const clipRight = jobs[job + Job.Right];
  const shortX = vertexX(from) + offsetX;
  const shortY = vertexY(from) + offsetY;
  const shortRun = vertexX(to) - vertexX(from);
  const shortRise = vertexY(to) - vertexY(from);
  const longX = vertexX(longFrom) + offsetX;
  const longY = vertexY(longFrom) + offsetY;
  const longRun = vertexX(longTo) - vertexX(longFrom);
  const longRise = vertexY(longTo) - vertexY(longFrom);
  const end = Math.min(shortY + shortRise, jobs[job + Job.Bottom]);
  for (let y = Math.max(shortY, jobs[job + Job.Top]); y < end; y++) {
    if (skipsRow(flags, y)) continue;
    const short = shortX + (Math.ceil(Math.imul(shortRun, y - shortY) / shortRise) | 0);
    const long = longX + (Math.ceil(Math.imul(longRun, y - longY) / longRise) | 0);
    const left = Math.max(Math.min(short, long), clipLeft);
    const right = Math.min(Math.max(short, long), clipRight);
    if (left < right) spans.draw(left, right, y);
  }
}

/** Its words are colour, vertex, colour, vertex. Both ends are drawn, and the left one first. */
export function drawLine(spans: Spans, jobs: Int32Array, job: number): void {
  const words = job + Job.Words;
  const flags = jobs[job + Job.Flags];
  spans.begin(jobs, job, jobs[words] & ~Render.Textured, (flags & DrawMode.Dither) !== 0);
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
  const shade = (plane: Plane, shift: number): void => {
    const value = (jobs[from] >> shift) & 0xff;
    const slope = (((((jobs[to] >> shift) & 0xff) - value) * ONE) / steps) | 0;
    plane.set(value, startX, startY, Math.imul(slope, alongX), Math.imul(slope, alongY));
  };
  shade(spans.red, 0);
  shade(spans.green, 8);
  shade(spans.blue, 16);

  // A tie rounds to the left, and vertically away from the start.
  const divisor = 2 * steps || 1;
  for (let step = 0; step <= steps; step++) {
    const x = startX + (((2 * step * Math.abs(run) + Math.max(steps - 1, 0)) / divisor) | 0);
    const y = startY + Math.imul(Math.sign(rise), ((2 * step * Math.abs(rise) + steps) / divisor) | 0);
    const inside =
      x >= jobs[job + Job.Left] && x < jobs[job + Job.Right] && y >= jobs[job + Job.Top] && y < jobs[job + Job.Bottom];
    if (inside && !skipsRow(flags, y)) spans.draw(x, x + 1, y);
  }
}

export function drawRectangle(spans: Spans, jobs: Int32Array, job: number): void {
  const words = job + Job.Words;
  const flags = jobs[job + Job.Flags];
  spans.begin(jobs, job, jobs[words] & ~Render.Shaded, false);
  if (jobs[words] & Render.Textured) {
    const x = vertexX(jobs[words + 1]) + jobs[job + Job.OffsetX];
    const y = vertexY(jobs[words + 1]) + jobs[job + Job.OffsetY];
    const texel = jobs[words + 2];
    // Texels are fetched in pairs, and a flipped row starts with the second of its pair.
    if (flags & DrawMode.FlipX) spans.u.set((texel & 0xff) | 1, x, y, -ONE, 0);
    else spans.u.set(texel & 0xff, x, y, ONE, 0);
    spans.v.set((texel >> 8) & 0xff, x, y, 0, flags & DrawMode.FlipY ? -ONE : ONE);
  }
  for (let y = jobs[job + Job.Top]; y < jobs[job + Job.Bottom]; y++) {
    if (!skipsRow(flags, y)) spans.draw(jobs[job + Job.Left], jobs[job + Job.Right], y);
  }
}
