import { idleGba } from '../idle-gba';
import { referencePixel } from './reference';

const SCENES_PER_MODE = 16;
const HIDDEN = 0x200;

const { imul } = Math;

function randomScene(mode, seed) {
  let state = seed;
  const below = (limit) => (((state = (imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit) >>> 0;
  const around = (middle, spread) => middle + below(2 * spread + 1) - spread;
  const registers = {
    DISPCNT: mode | (below(0x10000) & 0xff50) | (below(2) * 0x1400),
    WININ: below(0x10000) | below(0x10000),
    WINOUT: below(0x10000) | below(0x10000),
    MOSAIC: below(0x100),
    BLDCNT: below(0x4000),
    BLDALPHA: below(4) ? below(0x2000) : 16,
    BLDY: below(20),
  };
  for (let n = 0; n < 4; n++) {
    // Maps stay below the sprites' tiles.
    registers[`BG${n}CNT`] = below(0x10000) & ~0x0800 & (below(3) ? ~0x40 : ~0);
    registers[`BG${n}HOFS`] = below(512);
    registers[`BG${n}VOFS`] = below(512);
  }
  for (let n = 0; n < 2; n++) {
    const spread = below(2) * 300;
    registers[`WIN${n}H`] = below(4) ? below(0x10000) : 240;
    registers[`WIN${n}V`] = (below(228) << 8) | below(228);
    for (const part of ['PA', 'PD']) registers[`BG${n + 2}${part}`] = around(256, spread);
    for (const part of ['PB', 'PC']) registers[`BG${n + 2}${part}`] = around(0, spread);
    for (const axis of ['X', 'Y']) registers[`BG${n + 2}${axis}`] = around(0, 50 * spread);
  }

  // Words that are empty, full and mixed, since the renderer has a path for each.
  const words = Uint32Array.from({ length: 0x6000 }, () => [0, 0x11111111, 0][below(3)] | (below(3) && below(2 ** 32)));
  const oam = Uint16Array.from({ length: 512 }, (_, at) => (at % 4 === 3 ? around(0, 400) : HIDDEN));
  // Few enough never to spend a line's budget.
  for (let at = 0; at < 4 * 10; at += 4) {
    const attr0 = (below(3) << 14) | (below(3) << 10) | (below(0x10000) & 0x2300) | (around(60, 100) & 0xff);
    oam.set([attr0, (below(0x10000) & 0xfe00) | (around(90, 150) & 0x1ff), below(0x10000)], at);
  }
  const palette = Uint16Array.from({ length: 512 }, () => below(0x10000));
  return { registers, vram: new Uint8Array(words.buffer), palette, oam };
}

test.each([0, 1, 2, 3, 4, 5])('random scenes in mode %i equal a pixel-by-pixel reference', (mode) => {
  const { gba, set } = idleGba();
  gba.run(Infinity);
  gba.drawing = true;
  for (let seed = mode * 1000; seed < mode * 1000 + SCENES_PER_MODE; seed++) {
    const scene = randomScene(mode, seed);
    set(scene.registers);
    for (const name of ['vram', 'palette', 'oam']) gba.board.memory[name].set(new Uint8Array(scene[name].buffer));
    // The windows' edges take a whole frame to settle.
    gba.run(Infinity);
    gba.run(Infinity);
    const { pixels } = gba.screen();
    const wrong = [];
    for (let at = seed % 37; at < pixels.length; at += 37) {
      const [x, y] = [at % 240, (at / 240) | 0];
      const expected = referencePixel(scene, x, y);
      if (pixels[at] !== expected) wrong.push({ seed, x, y, expected, actual: pixels[at] });
    }
    expect(wrong.slice(0, 3)).toEqual([]);
  }
});

test('any bits in the registers and in OAM, changed at any time, draw 15-bit pixels and change no memory', () => {
  const { bench, gba } = idleGba();
  const { vram } = randomScene(0, 1);
  gba.board.memory.vram.set(vram);
  gba.drawing = true;
  for (let frame = 0; frame < 20; frame++) {
    const noise = randomScene(0, frame).palette;
    gba.board.memory.oam.set(new Uint8Array(noise.buffer));
    for (let at = 0; at < 200; at++) {
      // Every display register but DISPSTAT, whose interrupts nothing would serve.
      const register = noise[at] % 43;
      if (register !== 2) gba.poke(0x04000000 + 2 * register, 16, noise[at + 200]);
      bench.run(1400);
    }
    expect(gba.screen().pixels.some((pixel) => pixel > 0x7fff)).toBe(false);
  }
  expect(Buffer.compare(gba.board.memory.vram, vram)).toBe(0);
});
