export { biosDiv } from './bios-div';
export { fixed } from './fixed';
export { inputs } from './inputs';

export type { BiosDivResult } from './bios-div';
export type { FixedFormat, FixedOptions, Rounding } from './fixed';
export type { InputsOptions } from './inputs';
