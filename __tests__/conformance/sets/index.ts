import type { ConformanceSet } from '../set';
import { ENGINES_AGREE } from './engines';
import { ALYOSHA, JSMOLKA } from './gba-all-passed';
import { BIOS_CYCLES, BIOS_RESULTS } from './gba-bios';
import { GAME_PICTURES, GAMES_PLAYED } from './gba-games';
import { HW_TEST } from './gba-hw-test';
import { MGBA_SUITE } from './gba-suite';
import { MGBA_SUITE_VIDEO } from './gba-suite-video';
import { AMIDOG } from './ps1-amidog';
import { AMIDOG_GPU } from './ps1-amidog-gpu';
import { PS1_GAMES, PS1_PLAYED } from './ps1-games';
import { GTE_LOG } from './ps1-gte';
import { MDEC_PICTURES, PETER_LEMON_PS1, VRAM_PICTURES } from './ps1-pictures';
import { ROBERT_PEIP } from './ps1-timing';
import { TTY_TESTS } from './ps1-tty';

/** In the order of the score table. */
export const SETS: readonly ConformanceSet[] = [
  MGBA_SUITE,
  MGBA_SUITE_VIDEO,
  JSMOLKA,
  HW_TEST,
  ALYOSHA,
  BIOS_RESULTS,
  BIOS_CYCLES,
  GAME_PICTURES,
  GAMES_PLAYED,
  PETER_LEMON_PS1,
  VRAM_PICTURES,
  MDEC_PICTURES,
  GTE_LOG,
  TTY_TESTS,
  AMIDOG,
  AMIDOG_GPU,
  ROBERT_PEIP,
  PS1_GAMES,
  PS1_PLAYED,
  ...ENGINES_AGREE,
];
