/** `jest-rom`: the harness, which needs no Jest. */
export * from './harness';
export { describeRom, type DescribeRomOptions } from './matchers/describe-rom';
