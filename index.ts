/** `jest-rom`: the harness, which needs no Jest. */
export * from './harness/api';
export { describeRom, type DescribeRomOptions } from './matchers/describe-rom';
