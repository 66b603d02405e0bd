/** A frame worked out a pixel at a time from GBATEK's description, sharing nothing with the core's renderer. */
const bits = (value, low, count) => (value >> low) & ((1 << count) - 1);
const signed = (value, count) => (value << (32 - count)) >> (32 - count);
const SIZES = [
  [[8, 8], [16, 16], [32, 32], [64, 64]],
  [[16, 8], [32, 8], [32, 16], [64, 32]],
  [[8, 16], [8, 32], [16, 32], [32, 64]],
]; // prettier-ignore

export function referencePixel({ registers: io, vram, palette, oam }, x, y) {
  const mode = bits(io.DISPCNT, 0, 3);
  const halfword = (at) => vram[at] | (vram[at + 1] << 8);
  const tileDot = (at, u, v, deep) => (deep ? vram[at + v * 8 + u] : bits(vram[at + v * 4 + (u >> 1)], 4 * (u & 1), 4));

  function textColor(bg, control, x, y) {
    const width = control & 0x4000 ? 512 : 256;
    const u = (x + io[`BG${bg}HOFS`]) % width;
    const v = (y + io[`BG${bg}VOFS`]) % (control & 0x8000 ? 512 : 256);
    const block = bits(control, 8, 5) + (u >> 8) + (v >> 8) * (width >> 8);
    const entry = halfword(block * 0x800 + bits(v, 3, 5) * 64 + bits(u, 3, 5) * 2);
    const deep = control & 0x80;
    const tile = bits(control, 2, 2) * 0x4000 + bits(entry, 0, 10) * (deep ? 64 : 32);
    const dot = tileDot(tile, entry & 0x400 ? 7 - (u % 8) : u % 8, entry & 0x800 ? 7 - (v % 8) : v % 8, deep);
    return tile < 0x10000 && dot ? palette[deep ? dot : (entry >> 12) * 16 + dot] : undefined;
  }

  function backgroundColor(bg) {
    const control = io[`BG${bg}CNT`];
    const column = control & 0x40 ? x - (x % (bits(io.MOSAIC, 0, 4) + 1)) : x;
    const row = control & 0x40 ? y - (y % (bits(io.MOSAIC, 4, 4) + 1)) : y;
    if (mode === 0 || (mode === 1 && bg < 2)) return textColor(bg, control, column, row);
    if (bg < 2 || (bg === 3 && mode !== 2)) return undefined;
    let u = (io[`BG${bg}X`] + io[`BG${bg}PA`] * column + io[`BG${bg}PB`] * row) >> 8;
    let v = (io[`BG${bg}Y`] + io[`BG${bg}PC`] * column + io[`BG${bg}PD`] * row) >> 8;
    const side = 128 << (control >> 14);
    const [width, height] = mode < 3 ? [side, side] : mode === 5 ? [160, 128] : [240, 160];
    if (mode < 3 && control & 0x2000) [u, v] = [u & (side - 1), v & (side - 1)];
    if (u < 0 || v < 0 || u >= width || v >= height) return undefined;
    const page = mode > 3 && io.DISPCNT & 0x10 ? 0xa000 : 0;
    if (mode === 3 || mode === 5) return halfword(page + 2 * (v * width + u));
    const tile = vram[bits(control, 8, 5) * 0x800 + (v >> 3) * (side / 8) + (u >> 3)];
    const dot =
      mode === 4 ? vram[page + v * 240 + u] : tileDot(bits(control, 2, 2) * 0x4000 + tile * 64, u % 8, v % 8, 1);
    return dot ? palette[dot] : undefined;
  }

  /** Undefined outside the sprite's texture, and 0 where that is transparent. */
  function spriteDot([attr0, attr1, attr2]) {
    const [width, height] = SIZES[attr0 >> 14][attr1 >> 14];
    const scale = bits(attr0, 8, 2) === 3 ? 2 : 1;
    let u = x - signed(attr1, 9);
    let v = y - (bits(attr0, 0, 8) + height * scale > 255 ? bits(attr0, 0, 8) - 256 : bits(attr0, 0, 8));
    if (bits(attr0, 8, 2) === 2 || u < 0 || v < 0 || u >= width * scale || v >= height * scale) return undefined;
    if (attr0 & 0x100) {
      const [pa, pb, pc, pd] = [3, 7, 11, 15].map((at) => signed(oam[bits(attr1, 9, 5) * 16 + at], 16));
      const [dx, dy] = [u - (width * scale) / 2, v - (height * scale) / 2];
      [u, v] = [((pa * dx + pb * dy) >> 8) + width / 2, ((pc * dx + pd * dy) >> 8) + height / 2];
      if (u < 0 || v < 0 || u >= width || v >= height) return undefined;
    } else [u, v] = [attr1 & 0x1000 ? width - 1 - u : u, attr1 & 0x2000 ? height - 1 - v : v];
    const units = attr0 & 0x2000 ? 2 : 1;
    const first = bits(attr2, 0, 10);
    const tile =
      io.DISPCNT & 0x40
        ? first + ((v >> 3) * (width / 8) + (u >> 3)) * units
        : ((first >> 5) + (v >> 3)) * 32 + (((first & -units) + (u >> 3) * units) % 32);
    const at = (tile * 32 + (v % 8) * 4 * units) % 0x8000;
    if (mode >= 3 && at < 0x4000) return undefined;
    const dot = tileDot(0x10000 + at, u % 8, 0, units === 2);
    return dot && units === 1 ? (attr2 >> 12) * 16 + dot : dot;
  }

  let sprite;
  let inSpriteWindow = false;
  for (let at = 0; io.DISPCNT & 0x1000 && at < oam.length; at += 4) {
    if (bits(oam[at], 8, 2) === 2) continue;
    const dot = spriteDot([oam[at], oam[at + 1], oam[at + 2]]);
    const priority = bits(oam[at + 2], 10, 2);
    if (dot === undefined) continue;
    if (bits(oam[at], 10, 2) === 2) inSpriteWindow ||= dot !== 0;
    else if (sprite && priority >= sprite.priority) continue;
    else if (dot) sprite = { layer: 4, priority, color: palette[256 + dot], semi: bits(oam[at], 10, 2) === 1 };
    else if (sprite) sprite.priority = priority;
  }

  const between = (edges, at) => {
    const [from, to] = [edges >> 8, edges & 0xff];
    return from <= to ? at >= from && at < to : at >= from || at < to;
  };
  const inWindow = (n) => io.DISPCNT & (0x2000 << n) && between(io[`WIN${n}H`], x) && between(io[`WIN${n}V`], y);
  const hasSpriteWindow = (io.DISPCNT & 0x9000) === 0x9000;
  let shown = io.DISPCNT & 0x6000 || hasSpriteWindow ? io.WINOUT : 0x3f;
  if (inWindow(0)) shown = io.WININ;
  else if (inWindow(1)) shown = io.WININ >> 8;
  else if (hasSpriteWindow && inSpriteWindow) shown = io.WINOUT >> 8;

  const backgrounds = [0, 1, 2, 3]
    .filter((layer) => io.DISPCNT & (0x100 << layer))
    .map((layer) => ({ layer, priority: io[`BG${layer}CNT`] & 3, color: backgroundColor(layer) }));
  const [top, under] = [sprite, ...backgrounds]
    .filter((it) => it?.color !== undefined && shown & (1 << it.layer))
    .sort((a, b) => a.priority - b.priority)
    .concat({ layer: 5, color: palette[0] });

  const [eva, evb, evy] = [io.BLDALPHA, io.BLDALPHA >> 8, io.BLDY].map((value) => Math.min(value & 31, 16));
  const effect = shown & 0x20 && io.BLDCNT & (1 << top.layer) ? bits(io.BLDCNT, 6, 2) : 0;
  const blends = (top.semi || effect === 1) && under && io.BLDCNT & (0x100 << under.layer);
  return [0, 5, 10].reduce((color, shift) => {
    let level = bits(top.color, shift, 5);
    if (blends) level = Math.min(31, (level * eva + bits(under.color, shift, 5) * evb) >> 4);
    else if (effect === 2) level += ((31 - level) * evy) >> 4;
    else if (effect === 3) level -= (level * evy) >> 4;
    return color | (level << shift);
  }, 0);
}
