/** Libraries that a passing test may not need. Jest loads each module afresh for every test file, so they wait. */
/* eslint-disable @typescript-eslint/no-require-imports */

export const codeFrame = (): typeof import('@babel/code-frame') => require('@babel/code-frame');
export const pngjs = (): typeof import('pngjs') => require('pngjs');
export const pixelmatch = (): typeof import('pixelmatch').default => require('pixelmatch').default;
export const admZip = (): typeof import('adm-zip') => require('adm-zip');
