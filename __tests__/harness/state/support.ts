import { boot } from '../../../harness/api';
import { fixturePath, lineOf } from '../../support/diagnostics';

/** Of state/game.c. */
export const BUILDS = ['gba', 'gba-unoptimised', 'ps1'];

export const load = (name, options?) => boot(fixturePath(`state/${name}.elf`), options);

/** At the start of step 0 of its loop. */
export const game = (build, options?) => load(`game-${build}`, options).runTo('update');

export const line = (comment) => lineOf('state/game.c', comment);
