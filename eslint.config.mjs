import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const forbidImports = (regex, message) => ({ 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] });

export default typescript.config(
  { ignores: ['.aot', 'dist', '**/target', '**/jest-rom-results'] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: { ...globals.node, ...globals.jest } } },
  // Bit masks read best as shifts.
  { rules: { '@typescript-eslint/prefer-literal-enum-member': 'off' } },
  { files: ['**/*.{js,cjs}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['{cores,harness,matchers}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: ['harness/**/*.ts'],
    rules: forbidImports('(^|/)matchers/|^@jest/|^jest-', 'The harness knows nothing of Jest.'),
  },
  {
    files: ['cores/**/*.ts'],
    rules: {
      ...forbidImports('^[^.#]|/(harness|matchers)/', 'Cores import only from cores, so that they run in a browser.'),
      'no-restricted-globals': ['error', 'Buffer', 'Date', 'Intl', 'console', 'performance', 'process', 'require'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
