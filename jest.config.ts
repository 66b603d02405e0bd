/** @jest-config-loader esbuild-register */
import type { Config } from 'jest';
import { BUILT_INS } from './scripts/bundling.cjs';

const config: Config = {
  testMatch: ['<rootDir>/__tests__/**/*.test.ts', '<rootDir>/examples/**/*.test.[jt]s'],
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
  // With `isolatedModules` ts-jest only transpiles: the types are left to `npm run typecheck`.
  transform: {
    '\\.ts$|/pixelmatch/index\\.js$': [
      'ts-jest',
      { tsconfig: { module: 'commonjs', allowJs: true, rootDir: '.', isolatedModules: true } },
    ],
  },
  transformIgnorePatterns: ['/node_modules/(?!pixelmatch/)'],
  // Some libraries declare a `Buffer` of their own, which would clash.
  sandboxInjectedGlobals: BUILT_INS.filter((name) => name !== 'Buffer'),
  maxWorkers: '100%',
  testTimeout: 120_000,
};

export default config;
