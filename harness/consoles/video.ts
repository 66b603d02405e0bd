/** What a test can ask about a console's picture, beyond its pixels. */
import type { Core } from '../../cores/core';
import type { Packet } from '../../cores/registers';
import type { Rectangle } from '../base/rectangle';

export type LayerName = 'bg0' | 'bg1' | 'bg2' | 'bg3' | 'obj';
export type VideoMemoryName = 'VRAM' | 'OAM' | 'PALETTE';

export interface Sprite extends Rectangle {
  /** Its entry in OAM. */
  index: number;
  tile: number;
  palette: number;
  priority: number;
  flipX: boolean;
  flipY: boolean;
  affine: boolean;
}

export interface Tile {
  index: number;
  palette: number;
  flipX: boolean;
  flipY: boolean;
}

/** As it was when it was asked for. */
export interface Background {
  scrollX: number;
  scrollY: number;
  /** By its place in the map, whatever the scroll. */
  tile(column: number, row: number): Tile;
}

/** A console that composes its picture from layers. */
export interface Layered {
  /** In the order of their bits in `Core.onlyLayers`. */
  readonly layers: readonly LayerName[];
  readonly spriteLayer: LayerName;
  readonly memories: Readonly<Record<VideoMemoryName, { address: number; size: number }>>;
  /** Each with the part of the screen that it may cover. */
  sprites(core: Core): { sprite: Sprite; box: Rectangle }[];
  background(core: Core, number: number): Background;
}

/** Is shown a GPU's commands in order, and keeps those that made the picture on screen. */
export interface Painting<Item> {
  add(command: Packet, item: Item): void;
  /** For a screen of this size. `isWhole` is false if commands before the first could change the answer. */
  shown(width: number, height: number): { items: Item[]; isWhole: boolean };
}

/** A console whose picture is drawn by commands. */
export interface Commanded {
  readonly ports: readonly string[];
  /** Where DMA takes commands from. */
  readonly ram: { readonly address: number; readonly size: number };
  painting<Item>(): Painting<Item>;
}
