/**
 * One value for all copies of the package in a test file. Each late part has its own copy of what it imports, and
 * `jest.resetModules` makes a second copy of everything, whose panics would otherwise go unseen.
 */
export const shared = <T>(name: string, make: () => T): T =>
  ((globalThis as Record<symbol, T | undefined>)[Symbol.for(`jest-rom.${name}`)] ??= make());
