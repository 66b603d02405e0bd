/** What only the analyses and the debugger need of each console. Apart from `Platform`, so that a plain test loads none of it. */
import type { ConsoleName } from '../../cores/core';
import type { FindBranches } from './branches';
import type { Clocks } from './clocks';
import { armBranches } from './gba/branches';
import { gbaClocks } from './gba/clocks';
import { ARM } from './gba/gdb-target';
import type { Target } from './gdb-target';
import { mipsBranches } from './ps1/branches';
import { ps1Clocks } from './ps1/clocks';
import { MIPS } from './ps1/gdb-target';

const KSEG0 = 0x80000000;
const LINK_MASK = 0xffffff;

export const BRANCHES: Readonly<Record<ConsoleName, FindBranches>> = { gba: armBranches, ps1: mipsBranches };

export const CLOCKS: Readonly<Record<ConsoleName, () => Clocks>> = { gba: gbaClocks, ps1: ps1Clocks };

/** For a console whose DMA follows lists: the address to which a word of one leads. */
export const LIST_LINKS: Readonly<Partial<Record<ConsoleName, (word: number) => number>>> = {
  ps1: (word) => (KSEG0 | (word & LINK_MASK)) >>> 0,
};

export const GDB_TARGETS: Readonly<Record<ConsoleName, Target>> = { gba: ARM, ps1: MIPS };
