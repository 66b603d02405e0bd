import { parseInput } from '../../../harness/api';
import { maskReplay } from '../masks';
import { readList } from '../corpus';
import { frameCrc } from '../frame-crc';
import { type ConformanceSet, verdict } from '../set';

const CRC_FRAME = 600;
const PLAYED_FRAMES = 1800;

/** With no input, a still picture equals mGBA's. */
export const GAME_PICTURES: ConformanceSet = {
  name: 'gba-game-pictures',
  rows: () => readList('gba-games.tsv').filter((row) => row.frame600_crc32 !== '-'),
  check(row, { boot }) {
    const crc = frameCrc(boot(row).run(CRC_FRAME).screen());
    return verdict(crc === row.frame600_crc32, `CRC ${crc}, not ${row.frame600_crc32}`);
  },
};

/** Played with the benchmark's buttons, a game neither stops nor meets anything that is not emulated. */
export const GAMES_PLAYED: ConformanceSet = {
  name: 'gba-games-played',
  rows: () => readList('gba-games.tsv'),
  check(row, { boot }) {
    const { panic, exitCode, faults } = boot(row).play(parseInput(maskReplay(PLAYED_FRAMES)));
    const problem =
      (panic && `frame ${panic.frame}: ${panic.message}`) ??
      faults.find(({ kind }) => kind === 'unsupported')?.message ??
      (exitCode === undefined ? undefined : `it exited with code ${exitCode}`);
    return verdict(problem === undefined, problem);
  },
};
