/** `npm run bench -- --help`. docs/speed.md has the method. */
import { Argument, InvalidArgumentError, program } from 'commander';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { Corpus, readList } from '../conformance/corpus';
import { linked } from './link';
import { exploreGames, exploreMemory, exploreToFlag } from './explore';
import { calls, failure, forks, GBA_EXAMPLES, PS1_EXAMPLES, scaling, startUp } from './overheads';
import { mgba, pcsxRearmed, type Peer } from './peers';
import { compare, everyFrameWithMasks, withMasks, withoutInput } from './play';
import { probes } from './probes';
import { Project } from './project';
import { gameState } from './state';
import { symbols } from './symbols';

interface Options {
  readonly corpus?: string;
  readonly mgba?: string;
  readonly pcsx?: string;
  readonly elf?: string;
  readonly only?: string;
  readonly frames?: number;
}

const GAME_LISTS = { gba: ['gba-games.tsv'], ps1: ['ps1-games.tsv', 'ps1-more.tsv'] };

const GBA_FRAMES = 7200;
const SHORT_FRAMES = 1800;
const EXPLORED_FRAMES = 300_000;
const HOUR_FRAMES = 216_000;

const OWN_SETS: Record<string, (project: Project, options: Options) => void> = {
  examples(project, { frames = GBA_FRAMES }) {
    compare(project, 'GBA examples', GBA_EXAMPLES, withMasks(frames), {});
    compare(project, 'PS1 examples', PS1_EXAMPLES, withoutInput(frames), {});
  },
  'start-up': startUp,
  scaling: (project, { frames = SHORT_FRAMES }) => scaling(project, frames),
  call: calls,
  fork: forks,
  link: (project, { frames = GBA_FRAMES }) => linked(project, frames),
  state: (project, { frames = GBA_FRAMES }) => gameState(project, frames),
  failure: (project, { frames = HOUR_FRAMES }) => failure(project, frames),
  explore(_, { frames = EXPLORED_FRAMES }) {
    exploreToFlag();
    exploreMemory(frames);
  },
  symbols: (project, { elf }) => symbols(project, elf),
  probes(project, options) {
    const { corpus, frames = SHORT_FRAMES } = options;
    const elves = (roms: string[]): string[] => roms.map((rom) => rom.replace(/\.\w+$/, '.elf'));
    probes(project, 'GBA examples', elves(GBA_EXAMPLES), withMasks(frames));
    probes(project, 'PS1 examples', elves(PS1_EXAMPLES), withoutInput(frames));
    if (corpus === undefined) return;
    probes(project, 'GBA games', games('gba', options), withMasks(frames));
    probes(project, 'PS1 games', games('ps1', options), withoutInput(frames));
  },
};

const CORPUS_SETS: typeof OWN_SETS = {
  gba(project, options) {
    const peers = { mGBA: mgba(project, options.mgba, false) };
    compare(project, 'GBA, last frame drawn', games('gba', options), withMasks(options.frames ?? GBA_FRAMES), peers);
  },
  'gba-drawn'(project, options) {
    const play = everyFrameWithMasks(options.frames ?? GBA_FRAMES);
    compare(project, 'GBA, every frame drawn', games('gba', options), play, {
      mGBA: mgba(project, options.mgba, true),
    });
  },
  'explore-gba': (_, options) => exploreGames('GBA games', games('gba', options), options.frames ?? EXPLORED_FRAMES),
  'explore-ps1': (_, options) => exploreGames('PS1 games', games('ps1', options), options.frames ?? EXPLORED_FRAMES),
  ps1(project, options) {
    const { pcsx, frames = SHORT_FRAMES } = options;
    const peers: Record<string, Peer> = pcsx
      ? { interpreter: pcsxRearmed(project, pcsx, false), lightrec: pcsxRearmed(project, pcsx, true) }
      : {};
    compare(project, 'PS1, beside pcsx_rearmed', games('ps1', options), withoutInput(frames), peers);
  },
};

function games(console: keyof typeof GAME_LISTS, { corpus, only = '' }: Options): string[] {
  if (corpus === undefined) throw new Error('The public games need --corpus');
  const rows = GAME_LISTS[console]
    .flatMap(readList)
    .filter(({ benchmark = 'yes', path }) => benchmark === 'yes' && path.includes(only));
  const paths = rows.map((row) => {
    try {
      return new Corpus(resolve(corpus)).find(row);
    } catch (cause) {
      throw new Error(`${row.repo}/${row.path}: ${(cause as Error).message}`, { cause });
    }
  });
  if (paths.length === 0) throw new Error(`No ${console} game has "${only}" in its path`);
  return paths;
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number, at least 1.');
  return Number(text);
}

const SETS = { ...CORPUS_SETS, ...OWN_SETS };

program
  .name('npm run bench --')
  .addArgument(new Argument('[sets...]', 'by default, all that the options allow').choices(Object.keys(SETS)))
  .option('--corpus <folder>', 'holds the public repositories, each at OWNER/NAME or at NAME')
  .option('--mgba <driver>', 'an mGBA driver to use, in place of building peers/mgba.c against libmgba')
  .option('--pcsx <core>', "pcsx_rearmed's libretro core")
  .option('--elf <file>', 'a large ELF for the set `symbols`')
  .option('--only <text>', 'only the public games with this in their path')
  .option('--frames <count>', 'frames to play', parseCount)
  .action((sets: string[], options: Options) => {
    const project = new Project();
    try {
      project.install();
      console.log(`Node ${process.version}, ${cpus()[0].model}`);
      const chosen = sets.length > 0 ? sets : Object.keys(options.corpus ? SETS : OWN_SETS);
      for (const set of chosen) SETS[set](project, options);
    } catch (error) {
      console.error((error as Error).message);
      process.exitCode = 1;
    } finally {
      project.remove();
    }
  })
  .parse();
