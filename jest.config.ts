/** @jest-config-loader esbuild-register */
import type { Config } from 'jest';

const config: Config = {
  testMatch: ['<rootDir>/__tests__/**/*.test.ts', '<rootDir>/examples/**/*.test.js'],
  // The page tests need Chromium, and have a command of their own.
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/__tests__/pages/'],
  modulePathIgnorePatterns: ['/target/'],
  // The examples get the built package, as a user does.
  moduleNameMapper: {
    '^jest-rom$': '<rootDir>/dist/lib/index.cjs',
    '^jest-rom/(setup|property)$': '<rootDir>/dist/lib/$1.cjs',
    // The source gets cores that trap where the ahead-of-time compiler has assumed too much.
    '^#aot/(.*)$': '<rootDir>/.aot/$1.checked.cjs',
  },
  transform: { '\\.ts$|node_modules/(pixelmatch|pngjs)/.*\\.js$': '<rootDir>/scripts/jest-transform.cjs' },
  transformIgnorePatterns: ['/node_modules/(?!pixelmatch/|pngjs/)'],
  maxWorkers: '100%',
  testTimeout: 120_000,
};

export default config;
