/** Libraries that a passing test may not need. Jest loads each module afresh for every test file, so they wait. */
/* eslint-disable @typescript-eslint/no-require-imports */

export const codeFrame = (): typeof import('@babel/code-frame') => require('@babel/code-frame');
export const pngjs = (): typeof import('pngjs') => require('pngjs');
export const pixelmatch = (): typeof import('pixelmatch').default => require('pixelmatch').default;
export const admZip = (): typeof import('adm-zip') => require('adm-zip');
export const istanbulCoverage = (): typeof import('istanbul-lib-coverage') => require('istanbul-lib-coverage');
export const istanbulReport = (): typeof import('istanbul-lib-report') => require('istanbul-lib-report');
export const istanbulReports = (): typeof import('istanbul-reports') => require('istanbul-reports');
