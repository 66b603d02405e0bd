/**
 * Parts that most tests do not need. Jest parses the package afresh for every test file, so the build makes each of
 * these a bundle of its own, loaded on first use. A part has its own copy of all that it imports: so none may import a
 * module that keeps state, other than the registry.
 */
/* eslint-disable @typescript-eslint/no-require-imports */

export const analysis = (): typeof import('../analysis') => require('../analysis');
export const bk2Reader = (): typeof import('../input/movies/bk2') => require('../input/movies/bk2');
export const buildDiff = (): typeof import('../replays/diff') => require('../replays/diff');
export const debugInfo = (): typeof import('../symbols/debug-info') => require('../symbols/debug-info');
export const discLoader = (): typeof import('../consoles/ps1/disc') => require('../consoles/ps1/disc');
export const exploring = (): typeof import('../explore') => require('../explore');
export const failurePages = (): typeof import('../web/failures') => require('../web/failures');
export const gameState = (): typeof import('../state') => require('../state');
export const hangs = (): typeof import('../hangs') => require('../hangs');
export const plugs = (): typeof import('../plugs') => require('../plugs');
export const linking = (): typeof import('../link') => require('../link');
export const ps1Loader = (): typeof import('../consoles/ps1/loader') => require('../consoles/ps1/loader');
export const replayLoader = (): typeof import('../input/load') => require('../input/load');
export const replays = (): typeof import('../replays') => require('../replays');
export const romTests = (): typeof import('../rom-tests/run') => require('../rom-tests/run');
export const screenContents = (): typeof import('../screen') => require('../screen');
export const sanitizing = (): typeof import('../sanitize') => require('../sanitize');
export const vbmReader = (): typeof import('../input/movies/vbm') => require('../input/movies/vbm');
