/** Libraries that a passing test may not need. They wait, as the modules of `parts.ts` do. */
/* eslint-disable @typescript-eslint/no-require-imports */

export const codeFrame = (): typeof import('@babel/code-frame') => require('@babel/code-frame');
export const pngjs = (): typeof import('pngjs') => require('pngjs');
export const pixelmatch = (): typeof import('pixelmatch').default => require('pixelmatch').default;
export const admZip = (): typeof import('adm-zip') => require('adm-zip');
export const jschardet = (): typeof import('jschardet') => require('jschardet');
export const iconv = (): typeof import('iconv-lite') => require('iconv-lite');
export const workerThreads = (): typeof import('node:worker_threads') => require('node:worker_threads');
export const istanbulCoverage = (): typeof import('istanbul-lib-coverage') => require('istanbul-lib-coverage');
export const istanbulReport = (): typeof import('istanbul-lib-report') => require('istanbul-lib-report');
/** By their files: the package's own `create` loads them by a computed path, which a bundler cannot follow. */
export const istanbulLcov = (): Reporter => require('istanbul-reports/lib/lcovonly');
export const istanbulTable = (): Reporter => require('istanbul-reports/lib/text');

type Reporter = new (options?: object) => import('istanbul-lib-report').ReportBase;
