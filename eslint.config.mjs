import js from '@eslint/js';
import globals from 'globals';
import { readdirSync } from 'node:fs';
import typescript from 'typescript-eslint';

const forbidImports = (...patterns) => ({
  'no-restricted-imports': ['error', { patterns: patterns.map(([regex, message]) => ({ regex, message })) }],
});

/** The folders of harness/. Each may import only those before it. `parts` imports none, and requires any on demand. */
const LAYERS = `
  base
  parts
  elf
  consoles
  symbols
  loaders
  picture
  input
  log
  trace
  faults
  panic
  session
  link
  messages
  writes
  screen
  audio
  call
  state
  plugs
  sanitize
  analysis
  hangs
  replays
  api
  property
  explore
  rom-tests
  gdb
  web
  cli
`
  .trim()
  .split(/\s+/);

function layerRules(folder) {
  if (!LAYERS.includes(folder)) throw new Error(`harness/${folder} needs a place in LAYERS`);
  const later = LAYERS.slice(LAYERS.indexOf(folder) + 1);
  return {
    files: [`harness/${folder}/**/*.ts`],
    rules: forbidImports(
      ['(^|/)matchers/|^@jest/|^jest-', 'The harness knows nothing of Jest.'],
      [`^(\\.\\./)+(${later.join('|')})(/|$)`, `It comes after harness/${folder} in LAYERS.`],
      ...(folder === 'consoles' ? [] : [['/cores/(gba|ps1|arm7|r3000)(/|$)', 'That belongs in harness/consoles.']]),
    ),
  };
}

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
    files: ['{harness,matchers}/**/*.ts'],
    ignores: ['harness/web/browser/**'],
    // jest-environment-jsdom takes these away, so they must be imported.
    rules: { 'no-restricted-globals': ['error', 'TextDecoder', 'TextEncoder', 'setImmediate', 'structuredClone'] },
  },
  readdirSync(new URL('harness', import.meta.url)).map(layerRules),
  {
    files: ['cores/**/*.ts'],
    rules: {
      ...forbidImports(['^[^.#]|/(harness|matchers)/', 'Cores import only from cores, so that they run in a browser.']),
      'no-restricted-globals': ['error', 'Buffer', 'Date', 'Intl', 'console', 'performance', 'process', 'require'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
