/** The readers of debugging information, which a test needs only for a line, a backtrace or a variable. */
export { Dwarf } from './dwarf/dwarf';
export { inlinedFrames } from './dwarf/functions';
export { functionSymbols } from './dwarf/symbols';
export { CallFrameInformation } from './unwind/cfi';
export { Variables } from './variables/variables';
