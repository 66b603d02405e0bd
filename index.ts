/** `jest-rom`: the harness, which needs no Jest. */
export * from './harness';
