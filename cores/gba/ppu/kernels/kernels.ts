/**
 * The picture processor's inner loops. They work on eight pixels at a time, which JavaScript cannot, so they are
 * WebAssembly; what they are called with is decided in ordinary code.
 */
import { built } from '#aot/gba';
import { moduleFrom } from '../../../aot/install';
import { Code, Op, Type } from '../../../compiler/wasm/code';
import { instantiate, ModuleBuilder, type WasmFunction } from '../../../compiler/wasm/module';
import { notState } from '../../../state';
import type { Buffers } from '../line';
import * as Background from './backgrounds';
import * as Compose from './compose';
import * as Sprite from './sprites';
import { all, variable, vectorConstants, type Kernel } from './wasm';

const INTS = 5;
const VECTORS = 8;
const OBJ_PALETTE = 0x200;

const recipes = (buffers: Buffers) => ({
  text16: Background.text(buffers, false),
  text256: Background.text(buffers, true),
  affine: Background.affine(buffers),
  bitmap: Background.bitmap(buffers, false),
  bitmap256: Background.bitmap(buffers, true),
  bitmapRow: Background.bitmapRow(buffers, false),
  bitmapRow256: Background.bitmapRow(buffers, true),
  sprite16: Sprite.regular(buffers, false),
  sprite256: Sprite.regular(buffers, true),
  affineSprite16: Sprite.affine(buffers, false),
  affineSprite256: Sprite.affine(buffers, true),
  plot: Sprite.plot(buffers),
  differs: Compose.differs,
  fill: Compose.fill,
  cover: Compose.cover(buffers),
  colorize: Compose.colorize(buffers.indices, buffers.layer, 0),
  colorizeSprites: Compose.colorize(buffers.dots, buffers.spriteColors, OBJ_PALETTE),
  merge: Compose.merge(buffers, false, false),
  mergeInFull: Compose.merge(buffers, false, true),
  mergeSprites: Compose.merge(buffers, true, false),
  mergeSpritesInFull: Compose.merge(buffers, true, true),
  output: Compose.output(buffers),
  outputWithEffects: Compose.outputWithEffects(buffers),
});

/** Each takes its recipe's parameters, and gives the value with which that ends, or 0. */
export type Kernels = Record<keyof ReturnType<typeof recipes>, WasmFunction>;

function addKernel(module: ModuleBuilder, kernel: Kernel): void {
  const parameters = kernel.length - 1;
  const variables = Array.from({ length: parameters + INTS + VECTORS }, (_, index) => variable(index));
  const locals = { ints: variables.slice(parameters, -VECTORS), vectors: variables.slice(-VECTORS) };
  const code = new Code()
    .const(0)
    .bytes(all(...kernel(locals, ...variables)))
    .op(Op.Return);
  module.add({ parameters, returns: true }, { i32: INTS, v128: VECTORS }, code);
}

/** The same for every core, so the build does this once. */
export function writeKernels(memory: WebAssembly.Memory, buffers: Buffers): Uint8Array<ArrayBuffer> {
  const module = new ModuleBuilder(memory);
  for (const kernel of Object.values(recipes(buffers))) addKernel(module, kernel);
  for (const code of vectorConstants) module.addGlobal(Type.V128, code);
  return module.binary();
}

/** Makes `copy` equal to `original`, and tells whether it was not. */
export function refresh(kernels: Kernels, copy: Uint16Array, original: Uint16Array): boolean {
  if (!kernels.differs(copy.byteOffset, original.byteOffset, original.byteLength)) return false;
  copy.set(original);
  return true;
}

export function makeKernels(memory: WebAssembly.Memory, buffers: Buffers): Kernels {
  const module = built ? moduleFrom(built.modules.kernels) : new WebAssembly.Module(writeKernels(memory, buffers));
  const functions = instantiate(module, [memory]);
  return notState(Object.fromEntries(Object.keys(recipes(buffers)).map((name, i) => [name, functions[i]]))) as Kernels;
}
