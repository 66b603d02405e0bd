import { existsSync, readFileSync } from 'node:fs';
import { RESULTS_FOLDER } from '../../base/files/names';

export const IGNORED = ['node_modules/', `${RESULTS_FOLDER}/`];

export const SCRIPTS = { test: 'jest', watch: 'jest --watchAll' };

/**
 * Jest watches only files with these extensions. Cargo's ELF files have none, but each build ends by writing a
 * `.json` fingerprint.
 */
export const JEST_CONFIG = {
  moduleFileExtensions: ['js', 'cjs', 'mjs', 'ts', 'json', 'gba', 'mb', 'elf', 'exe', 'ps-exe', 'cue', 'iso', 'keys'],
};

const quoted = (text: string): string => (/^[\w ./-]+$/.test(text) ? `'${text}'` : JSON.stringify(text));

/** It has no golden, so that it also passes in CI before anyone has looked at a picture. */
export const testFile = (rom: string): string => `const { boot } = require('jest-rom');
require('jest-rom/setup');

const ROM = ${quoted(rom)};

test('the game runs for two seconds with no panic', () => {
  const game = boot(ROM).run(120);

  expect(game).not.toHavePanicked();
  // To keep the picture from changing, add: expect(game).toMatchFrameSnapshot();
});
`;

const INSTALL_TOOLCHAIN = '# Install your toolchain here, and build the ROM as you do at home.';

interface Build {
  readonly container?: string;
  readonly steps: readonly string[];
}

function buildOf(rom: string): Build {
  if (existsSync('Cargo.toml')) {
    const toolchain = 'rustup default nightly && rustup component add rust-src';
    const tool = /\.exe$/.test(rom) ? 'cargo psx build' : `cargo build${rom.includes('/debug/') ? '' : ' --release'}`;
    const tools = tool.includes('psx') ? ['- run: cargo install cargo-psx'] : [];
    const convert = /\.(gba|cue|iso)$/.test(rom) ? ['# Make the ROM from the ELF file here, as you do at home.'] : [];
    return { steps: [`- run: ${toolchain}`, ...tools, `- run: ${tool}`, ...convert] };
  }
  if (existsSync('CMakeLists.txt'))
    return { steps: [INSTALL_TOOLCHAIN, '- run: cmake -B build && cmake --build build'] };
  if (!existsSync('Makefile')) return { steps: [INSTALL_TOOLCHAIN] };
  const usesDevkit = /DEVKIT(ARM|PRO)|LIBBUTANO/.test(readFileSync('Makefile', 'latin1'));
  return usesDevkit
    ? { container: 'devkitpro/devkitarm', steps: ['- run: make'] }
    : { steps: [INSTALL_TOOLCHAIN, '- run: make'] };
}

export function workflowFile(rom: string): string {
  const { container, steps } = buildOf(rom);
  return `name: ROM tests
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest${container ? `\n    container: ${container}` : ''}
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      ${steps.join('\n      ')}
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm install
      - run: npm test -- --ci
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: ${RESULTS_FOLDER}
          path: ${RESULTS_FOLDER}
`;
}
