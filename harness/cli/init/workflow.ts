/** The GitHub Actions workflow. */
import { RESULTS_FOLDER } from '../../base/files/names';
import { OWN_TOOLCHAIN, type Build } from './builds/build';
import { cargoBuild } from './builds/cargo';
import { cmakeBuild } from './builds/cmake';
import { makeBuild } from './builds/make';
import type { Words } from './package-manager';

export const WORKFLOW = '.github/workflows/jest-rom.yml';

function stepLines(step: Build['steps'][number]): string[] {
  if (typeof step === 'string') return [`# ${step}`];
  return step.length === 1 ? [`- run: ${step[0]}`] : ['- run: |', ...step.map((line) => `    ${line}`)];
}

const yaml = (steps: Build['steps']): string => steps.flatMap(stepLines).join('\n      ');

export const buildOf = (rom: string): Build =>
  cargoBuild(rom) ?? cmakeBuild(rom) ?? makeBuild(rom) ?? { steps: [OWN_TOOLCHAIN] };

/** `commands` install the packages and run the tests. */
export function workflowFile({ container, steps }: Build, commands: readonly Words[]): string {
  return `name: ROM tests
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest${container ? `\n    container: ${container}` : ''}
    steps:
      - uses: actions/checkout@v7
        with:
          submodules: recursive
      ${yaml(steps)}
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      ${yaml(commands.map((words) => [words.join(' ')]))}
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: ${RESULTS_FOLDER}
          path: ${RESULTS_FOLDER}
`;
}
