/** What `init --typescript` adds. */

/** ts-jest needs the compiler's JavaScript API, which TypeScript 7 no longer has. */
export const TYPESCRIPT_PACKAGES = {
  '@types/jest': '^30.0.0',
  '@types/node': '^20.0.0',
  'ts-jest': '^29.4.0',
  typescript: '^6.0.0',
};

/** Beside the tests, so that it leaves any other TypeScript in the repo alone. */
export const TSCONFIG = 'tests/tsconfig.json';

export const TYPESCRIPT_TRANSFORM = { '\\.ts$': ['ts-jest', { tsconfig: TSCONFIG }] };

export const TSCONFIG_TEXT = `{
  "compilerOptions": {
    "target": "es2022",
    "module": "commonjs",
    "rootDir": "..",
    "types": ["jest", "node"],
    "strict": true,
    "skipLibCheck": true
  }
}
`;
