import { availableParallelism } from 'node:os';
import { basename, join, parse } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { checkBootOptions } from '../../api/boot-options';
import { commandLineOf } from '../../api/command-line';
import { messageOf } from '../../base/errors';
import { RESULTS_FOLDER, slugOf } from '../../base/files/names';
import { writeAtomically } from '../../base/files/write';
import { grouped, plural, shellWord } from '../../base/format';
import type { Confirmed } from '../../explore/confirm';
import { soloCrew, type Crew, type Work } from '../../explore/crew';
import { Exploration } from '../../explore/exploration';
import { checkExploreOptions, type Brief } from '../../explore/options';
import { writeCondition } from '../../input/lines';
import type { Condition } from '../../input/step';
import { describePanic } from '../../messages/panic';
import { labelled } from '../../messages/summary';
import { renderPage } from '../../web/page';
import { bootOptionsOf, ExitStatus, type BootFlags } from '../flags';
import { print, progressLine } from '../terminal';
import { OutFolder } from './folder';
import { placeAfter, placesOf } from './sheet';
import { startOf } from './start';
import { Threads } from './threads';

interface ExploreFlags extends BootFlags {
  frames?: number;
  time?: number;
  input?: string;
  until?: Condition;
  seed: number;
  workers?: number;
  out?: string;
  buttons?: string[];
  frameRate?: boolean | number;
}

export const DEFAULT_SECONDS = 60;
/** After `--time`, shrinking may take this share of it on top, and so may the page. */
const OVERTIME = 0.1;
const LEAST_OVERTIME_MS = 2000;
const SAVE_INTERVAL_MS = 30_000;
/** How long the main thread works before it lets signals and timers in. */
const SLICE_MS = 10;
const KEPT_PLACES = 24;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** The same for any number of workers. It starts narrow, since at first each job should build on the last. */
const fixedWidth = (jobsDone: number): number => Math.min(64, 2 + Math.floor(jobsDone / 150));

async function finish<T>(work: Work<T>, onProgress: () => void): Promise<T> {
  for (let due = 0; ;) {
    const step = work.next();
    if (step.done) return step.value;
    if (!step.value && performance.now() < due) continue;
    await (step.value ?? setImmediate());
    due = performance.now() + SLICE_MS;
    onProgress();
  }
}

class Expedition {
  private readonly brief: Brief;
  private readonly exploration: Exploration;
  private readonly folder: OutFolder;
  private readonly showProgress = progressLine(() => this.tally);
  /** Where none is set, the page takes the time that it needs. */
  private pageTime = Infinity;

  constructor(
    private readonly rom: string,
    private readonly flags: ExploreFlags,
  ) {
    const { root, opening } = startOf({ rom, flags });
    const { frames = Number.MAX_SAFE_INTEGER, seed, buttons, frameRate, until, out } = flags;
    this.folder = new OutFolder(
      out ?? join(RESULTS_FOLDER, 'explore', slugOf(parse(rom).name) || 'game'),
      root,
      opening,
    );
    // A run that goes on from another must not play that one's jobs again.
    const ownSeed = this.folder.stored.reduce((sum, { play }) => sum + play.length, seed);
    this.brief = {
      ...checkExploreOptions(root.program.core.spec, { frames, seed: ownSeed, buttons, frameRate }),
      goal: until,
    };
    this.exploration = new Exploration(root, this.brief);
  }

  private get tally(): string {
    const { frames, search, failures } = this.exploration;
    return `${plural(frames, 'frame')}, ${grouped(search.code.bytes)} bytes of code reached, ${plural(failures.length, 'failure')}`;
  }

  async run(): Promise<void> {
    const { exploration, folder, flags } = this;
    // A folder that cannot be written is better known before the search than after it.
    if (folder.stored.length === 0) await this.writePage();
    exploration.failures.forEach((failure) => this.report(failure));
    exploration.onFailure = (failure) => this.report(failure);
    const stopWaiting = this.awaitEnd();
    const workers = flags.workers ?? availableParallelism();
    const width = flags.frames === undefined ? (done: number) => Math.min(3 * workers - 2, 2 + done / 8) : fixedWidth;
    const threads = workers > 1 ? new Threads(workers, { rom: this.rom, flags, brief: this.brief }, width) : undefined;
    try {
      await this.search(threads ?? soloCrew(exploration.root, this.brief, width), () => threads?.stop());
      await this.writePage();
    } finally {
      await threads?.stop();
      stopWaiting();
    }
    this.conclude();
  }

  private async search(crew: Crew, dismiss: () => unknown): Promise<void> {
    const { exploration, folder } = this;
    const plays = folder.stored.map(({ play }) => play);
    if (plays.length > 0) print(`Going on from ${plural(plays.length, 'replay')} in ${folder.path}`, 'grey');
    const isResumed = await finish(exploration.resume(crew, plays), this.showProgress);
    const resumedFrames = exploration.frames;
    let saved = performance.now();
    await finish(exploration.run(crew), () => {
      this.showProgress();
      if (performance.now() - saved < SAVE_INTERVAL_MS) return;
      this.shelve();
      saved = performance.now();
    });
    await dismiss();
    this.shelve();
    folder.shelve('replays', await finish(exploration.covering(), this.showProgress));
    // A short run has not learned enough to judge the places of a long one.
    if (isResumed) folder.prune(exploration.frames > 4 * resumedFrames ? ['replays', 'places'] : ['replays']);
  }

  private shelve(): void {
    const { search, goal } = this.exploration;
    if (goal) this.folder.putGoal(goal.play);
    this.folder.shelve(
      'replays',
      search.code.cover().map(({ spot }) => spot.past),
    );
    this.folder.shelve(
      'places',
      search.frontier(KEPT_PLACES).map(({ past }) => past),
    );
  }

  /** Sets up the ends by time and by signal, and gives the way to undo that. */
  private awaitEnd(): () => void {
    const { exploration, flags } = this;
    const timers: NodeJS.Timeout[] = [];
    const interrupt = (): void => {
      exploration.isInterrupted = true;
      this.pageTime = LEAST_OVERTIME_MS;
    };
    for (const signal of SIGNALS) process.on(signal, interrupt);
    if (flags.frames === undefined) {
      const time = 1000 * (flags.time ?? DEFAULT_SECONDS);
      this.pageTime = Math.max(LEAST_OVERTIME_MS, OVERTIME * time);
      const end = (): void => {
        exploration.isOver = true;
        timers.push(setTimeout(() => (exploration.isInterrupted = true), this.pageTime));
      };
      timers.push(setTimeout(end, time));
    }
    return () => {
      timers.forEach(clearTimeout);
      for (const signal of SIGNALS) process.off(signal, interrupt);
    };
  }

  private describe({ panic, error }: Confirmed): string {
    return panic ? describePanic(this.exploration.root.program, panic) : messageOf(error);
  }

  private command(replay: string): string {
    const rom = commandLineOf(this.rom, checkBootOptions(bootOptionsOf(this.flags))) ?? [this.rom];
    return ['npx', 'jest-rom', 'run', ...rom, '--input', replay].map(shellWord).join(' ');
  }

  private report(failure: Confirmed): void {
    print(this.describe(failure), 'red');
    print(`${labelled('Run it again', [this.command(this.folder.putFailure(failure))])}\n`);
  }

  private async writePage(): Promise<void> {
    const { exploration, folder } = this;
    const { root, failures, goal } = exploration;
    const start = performance.now();
    const page = renderPage('explore', {
      title: basename(this.rom),
      tally: this.tally,
      failures: failures.map((failure) => ({
        ...placeAfter(root, folder, failure.play),
        text: this.describe(failure),
      })),
      goal: goal && placeAfter(root, folder, goal.play),
      places: await finish(
        placesOf(exploration, folder, () => performance.now() - start > this.pageTime),
        this.showProgress,
      ),
    });
    writeAtomically(join(folder.path, 'index.html'), page);
  }

  private conclude(): void {
    const { goal, failures, hasReadButtons } = this.exploration;
    const { until } = this.flags;
    const isIdle = !hasReadButtons && !goal && failures.length === 0;
    if (until && goal) {
      print(`${writeCondition(until)} was met after ${plural(goal.play.length, 'frame')}.`, 'green');
      print(labelled('Run it again', [this.command(this.folder.putGoal(goal.play))]));
    } else if (until) print(`${writeCondition(until)} was not met.`, 'red');
    if (isIdle) print('The game never read the buttons, so nothing was tried.', 'red');
    print(`Explored ${this.tally}.`);
    print(labelled('Places', [join(this.folder.path, 'index.html')]));
    process.exitCode = failures.length > 0 || (until && !goal) || isIdle ? ExitStatus.Failed : ExitStatus.Fine;
  }
}

export const exploreRom = (rom: string, flags: ExploreFlags): Promise<void> => new Expedition(rom, flags).run();
