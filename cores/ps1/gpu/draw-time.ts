/**
 * How long drawing takes, in CPU cycles. The rates per pixel follow the console's results in the
 * gpu/bandwidth program of JaCzekanski/ps1-tests; the set-up times are estimates.
 */
import { Depth, depthOf, Render } from './commands';
import { JobFlag } from './jobs';

const FLAT_PIXEL = 0.54;
/** The old pixel must be read first. */
const BLENDED_PIXEL = 0.81;
const INTERPOLATED_PIXEL = 1.06;
const FILLED_PIXEL = 0.086;
const COPIED_PIXEL = 1.35;
/** Fetching four halfwords into the texture cache. */
const CACHE_LINE = 8.6;
const CACHE_LINES = 256;

const SETUP = 12;
const TRIANGLE_SETUP = 40;
const INTERPOLATION_SETUP = 60;

const share = (flags: number): number => (flags & JobFlag.SkipRows ? 0.5 : 1);

function plainPixel(command: number, flags: number): number {
  return command & Render.SemiTransparent || flags & JobFlag.CheckMask ? BLENDED_PIXEL : FLAT_PIXEL;
}

/** A texture that fits in the cache is taken to be there already. */
function textureTime(flags: number, texels: number, pixels: number): number {
  const lineTexels = 4 << (Depth.Direct - depthOf(flags));
  return texels > CACHE_LINES * lineTexels ? Math.min(texels / lineTexels, pixels) * CACHE_LINE : 0;
}

export function polygonTime(command: number, flags: number, pixels: number, texels: number): number {
  const interpolations = (command & Render.Shaded ? 1 : 0) + (command & Render.Textured ? 1 : 0);
  const setup = (TRIANGLE_SETUP + interpolations * INTERPOLATION_SETUP) * (command & Render.Quad ? 2 : 1);
  const pixel = interpolations ? INTERPOLATED_PIXEL : plainPixel(command, flags);
  return (setup + (pixels * pixel + textureTime(flags, texels, pixels)) * share(flags)) | 0;
}

export function rectangleTime(command: number, flags: number, pixels: number): number {
  const texture = command & Render.Textured ? textureTime(flags, pixels, pixels) : 0;
  // Old pixels are read while the texture is awaited.
  const plain = pixels * plainPixel(command, flags);
  return (SETUP + (texture === 0 ? plain : Math.max(plain, pixels * FLAT_PIXEL + texture)) * share(flags)) | 0;
}

export const lineTime = (pixels: number): number => (SETUP + pixels * INTERPOLATED_PIXEL) | 0;
export const fillTime = (flags: number, pixels: number): number => (SETUP + pixels * FILLED_PIXEL * share(flags)) | 0;
export const copyTime = (pixels: number): number => (SETUP + pixels * COPIED_PIXEL) | 0;
