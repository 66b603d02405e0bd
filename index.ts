/** `jest-rom`: the harness, which needs no Jest. */
export * from './harness/api';
export { explore } from './harness/explore/explore';
export type { ExploreFailure, ExploreOptions, ExploreResult } from './harness/explore/options';
export { describeRom, type DescribeRomOptions } from './matchers/describe-rom';
