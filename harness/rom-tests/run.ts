import { stripVTControlCharacters } from 'node:util';
import { Stop } from '../../cores/core';
import { grouped, plural } from '../base/format';
import { describePanic } from '../messages/panic';
import { describeWhereabouts } from '../messages/whereabouts';
import { summarise } from '../messages/summary';
import { describeTrouble } from '../messages/trouble';
import type { Program } from '../session/program';
import type { LogRecord } from '../base/records';
import type { Session } from '../session/session';
import { checkPicture, type PictureOptions } from './pictures';
import { PROTOCOLS, type Protocol } from './protocols';
import { MAX_TESTS, Suite, type RomTest, type Stage } from './suite';

export { MAX_TOLERANCE } from './pictures';

/** Two minutes of the console's time. */
export const DEFAULT_TEST_FRAMES = 7200;
/** Time for the rest of a panic's message, or for the exit that follows a verdict. */
const AFTERMATH_FRAMES = 4;
/** A framework that survives a panic restarts the program within this time. */
const RESTART_FRAMES = 60;
const KEPT_PANICS = 20;
const KEPT_LINES = 50_000;

export interface RunOptions extends PictureOptions {
  /** The budget for the whole run. */
  readonly frames: number;
  readonly onTest?: (test: RomTest) => void;
  /** Each log record that is no part of a protocol. */
  readonly onOutput?: (record: LogRecord) => void;
}

export interface RomTestReport {
  readonly tests: readonly RomTest[];
  /** What is wrong with the run, apart from its tests. */
  readonly problems: readonly string[];
  /** What a failure should also show: gaps in the emulation, the exit code. */
  readonly notes: readonly string[];
  readonly hasFailed: boolean;
}

function holdsText({ recipe: { contents } }: Program, text: string): boolean {
  const rom = 'rom' in contents ? contents.rom : undefined;
  return rom !== undefined && Buffer.from(rom.buffer, rom.byteOffset, rom.length).includes(text);
}

class TestRun implements Stage {
  private readonly suite: Suite = new Suite(this);
  private readonly earlierLines: string[] = [];
  private readonly unread: LogRecord[] = [];
  private protocol: Protocol | undefined;
  private read: ((line: string) => boolean) | undefined;
  /** Panics that the program has come back from by starting again. */
  private survivedPanics: string[] = [];
  private blamedGaps = 0;

  constructor(
    private readonly session: Session,
    private readonly options: RunOptions,
  ) {}

  run(): RomTestReport {
    const { session, suite } = this;
    const { monitor } = session;
    const entry = session.core.cpu.pc;
    this.adopt(PROTOCOLS.find(({ signature }) => signature && holdsText(session.program, signature)));
    session.on('record', (record) => {
      this.unread.push(record);
      session.core.stop();
    });
    session.on('mark', () => suite.mark(session.core.cycles));
    session.breakAt([entry], () => {
      if (suite.survivesPanics) this.survivedPanics = this.takePanics().slice(-KEPT_PANICS);
    });
    // A picture is asked for in mid-frame, too late to draw the frame before.
    session.drawFrom = 0;
    while (session.core.frame < this.options.frames && !this.isOver) this.runFrame();
    for (let i = 0; i < AFTERMATH_FRAMES && this.isOver && session.exitCode === undefined; i++) this.runFrame();

    // The name of a test that never ended may be on a line that never did.
    if (monitor.unfinished) this.take(monitor.unfinished);
    // gba_test's should_panic leaves panics before an exit code of 0, and it may be built to log nothing.
    if (suite.survivesPanics && session.exitCode === 0) this.takePanics();
    suite.close(this.cause());
    const { tests, problems, hasFailed } = suite;
    return { tests, problems, hasFailed, notes: summarise(session, false) };
  }

  takePanics(): string[] {
    const { monitor, program } = this.session;
    const panics = this.survivedPanics.splice(0);
    for (const panic of monitor.panics) {
      // A framework sees only what reaches Rust's handler, so it has judged nothing else.
      if (panic.kind !== 'panic' && this.suite.survivesPanics) this.suite.blame(describePanic(program, panic));
      else panics.push(describePanic(program, panic));
    }
    for (const gap of monitor.gaps.slice(this.blamedGaps)) this.suite.blame(describeTrouble(program, gap));
    this.blamedGaps = monitor.gaps.length;
    // So that the next test's panic is not taken for more of this one.
    if (monitor.panics.length > 0) monitor.forgetPanics(0);
    return panics;
  }

  checkPicture(test: string, path: string): string | undefined {
    return checkPicture(this.session.core.screen(), test, path, this.options);
  }

  onTest(test: RomTest): void {
    this.options.onTest?.(test);
  }

  private get isOver(): boolean {
    const { session, suite } = this;
    if (session.exitCode !== undefined || suite.isFinished || suite.tests.length === MAX_TESTS) return true;
    const panic = session.monitor.panics.at(0);
    if (!panic) return false;
    return !suite.survivesPanics || session.core.frame - panic.frame >= RESTART_FRAMES;
  }

  /** Each record is read as it comes, but outside the core, where the program can be examined. */
  private runFrame(): void {
    const { session } = this;
    session.beginFrame();
    for (let stop; stop !== Stop.Frame;) {
      stop = session.advance(Infinity);
      // Such a framework reports from its panic handler, and with no symbols only a look at the stack finds the panic.
      if (this.protocol?.survivesPanics && this.unread.length > 0) session.monitor.endFrame(session);
      for (const record of this.unread.splice(0)) this.take(record);
    }
  }

  private adopt(protocol: Protocol | undefined): void {
    this.protocol = protocol;
    this.suite.survivesPanics = protocol?.survivesPanics ?? false;
    this.read = protocol?.reader(this.suite, this.earlierLines);
  }

  private take(record: LogRecord): void {
    const { earlierLines } = this;
    const text = stripVTControlCharacters(record.text);
    if (!this.protocol) {
      this.adopt(PROTOCOLS.find(({ greeting }) => greeting.test(text)));
      if (!this.protocol && earlierLines.length < KEPT_LINES) earlierLines.push(text);
    }
    if (!this.read?.(text)) this.options.onOutput?.({ ...record, text });
  }

  /** Why the way in which the run ended is a failure, if it is. */
  private cause(): string | undefined {
    const { session, suite, protocol } = this;
    const { exitCode, core } = session;
    if (suite.tests.length === MAX_TESTS) return `The ROM ran into the limit of ${grouped(MAX_TESTS)} tests`;
    if (exitCode === undefined) {
      if (suite.isFinished) return undefined;
      const advice = protocol ? '' : ' It logged no known test protocol and did not exit.';
      return `The ROM did not finish within its budget of ${plural(core.frame, 'frame')}.${advice} ${describeWhereabouts(session)}`;
    }
    if (suite.isInTest) return `The ROM exited with code ${exitCode} in the middle of this test`;
    if (exitCode !== 0) return suite.hasFailed ? undefined : `The ROM exited with code ${exitCode}`;
    return !protocol || suite.survivesPanics || suite.isFinished ? undefined : 'The ROM exited before its tests ended';
  }
}

/** Runs a program that has just been booted to the end of the tests inside it. */
export const runRomTests = (session: Session, options: RunOptions): RomTestReport =>
  new TestRun(session, options).run();
