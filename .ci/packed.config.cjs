/** For the folder that `packed` sets up. */
module.exports = {
  testMatch: ['<rootDir>/__tests__/matchers/**/*.test.ts', '<rootDir>/examples/**/*.test.[jt]s'],
  modulePathIgnorePatterns: ['/target/', '<rootDir>/examples/.*/node_modules/'],
  moduleNameMapper: { '/harness/api$': 'jest-rom', '/matchers/setup$': 'jest-rom/setup' },
  transform: {
    '\\.ts$': ['ts-jest', { tsconfig: { target: 'es2022', module: 'commonjs', rootDir: '.', isolatedModules: true } }],
  },
  maxWorkers: '100%',
  testTimeout: 120_000,
};
