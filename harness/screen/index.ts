/** What is on screen, beyond its pixels. Loaded on first use. */
export { describeHolders } from './holders';
export { ImageSearch } from './image-search';
export { backgroundOf, layeredView, spritesOf } from './layers';
export { followMemoryWrites } from './memory-writes';
export { primitivesOf } from './primitives';
export { TextReader } from './text/reader';
