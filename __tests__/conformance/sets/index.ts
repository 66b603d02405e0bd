import type { ConformanceSet } from '../set';
import { ALYOSHA, JSMOLKA } from './gba-all-passed';
import { HW_TEST } from './gba-hw-test';
import { MGBA_SUITE } from './gba-suite';

/** In the order of the score table. */
export const SETS: readonly ConformanceSet[] = [MGBA_SUITE, JSMOLKA, HW_TEST, ALYOSHA];
