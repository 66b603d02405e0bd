/** The readers of debugging information, which a test needs only for a line, a backtrace or a variable. */
export { Dwarf } from './dwarf/dwarf';
export { inlinedFrames } from './dwarf/functions';
export { functionSymbols } from './dwarf/symbols';
export { CallFrameInformation } from './unwind/cfi';
export { Callee } from './variables/callee';
export { addressOfOnlyCopy, FunctionCopies, functionStartingAt, inlinedFunctions } from './variables/functions';
export { startsOfLine } from './variables/line-starts';
export { globalOf, localAt } from './variables/occupants';
export { signatureAt, TypedCall } from './variables/typed-call';
export { Variables } from './variables/variables';
