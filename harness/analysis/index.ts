export { type Coverage, mergeCoverage } from './coverage/coverage';
export { CoverageRecorder } from './coverage/recorder';
export { toLcov, toTable } from './coverage/reports';
export type { FunctionLoad } from './frame-rate/functions';
export { type FrameLoad, type FrameRate, measureFrameRate } from './frame-rate/measure';
export type { CpuProfile } from './profile/cpuprofile';
export type { FunctionProfile, Profile } from './profile/profile';
export { profileOf, Profiler } from './profile/profiler';
