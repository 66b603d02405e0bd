import { Field, type Site } from '../../compiler/sites';
import { Op } from '../../compiler/wasm/code';
import { IdleSkipper } from '../idle/skipper';
import type { Interpreter } from '../interpreter';
import type { Mainboard } from '../mainboard';
import { Cell, IdleStop, MAX_RUN_CYCLES } from './cells';
import type { CompiledEngine } from './engine';

/** How often the CPU is stopped, to see whether it is only waiting. Each sample that finds it busy doubles that. */
const SAMPLE_CYCLES = 8192;
/** A busy site is probed when its count of samples is a power of two, or a multiple of this. */
const RARE_SAMPLES = 256;
/** The probes that may fail before an idle site counts as busy. */
const PATIENCE = 2;

/** The fields of a site's `Field.Note`. */
const enum Note {
  /** The samples that found it busy, or if it is idle the probes that have failed. */
  Count = (1 << 30) - 1,
  /** It has been idle, so its code has a stop. */
  HasStop = 1 << 30,
  IsIdle = 1 << 31,
}

/** Finds by sampling the sites at which the program waits, and has each later visit to one of them probed. */
export class IdleSites {
  private readonly skipper: IdleSkipper;
  private sampleCycles = SAMPLE_CYCLES;

  constructor(
    private readonly board: Mainboard,
    interpreter: Interpreter,
    private readonly engine: Pick<CompiledEngine, 'compiler' | 'handover' | 'layout' | 'tally'>,
  ) {
    this.skipper = new IdleSkipper(board, interpreter, engine.tally);
  }

  /** At each visit. If not, compiled code is ready to run from there. */
  isWorthProbing(site: Site): boolean {
    const { compiler, handover, layout } = this.engine;
    const { words } = compiler.sites;
    const { now } = this.board.scheduler;
    const isIdle = words[site + Field.Note] < 0;
    const isSampleDue = now >= handover.pauseAt;
    if (isSampleDue) handover.pauseAt = now + this.sampleCycles;
    layout.cells[Cell.IdleStop] = isIdle ? IdleStop.Off : IdleStop.On;
    if (isIdle) return this.skipper.mayPay;
    if (!isSampleDue) return false;
    this.sampleCycles = Math.min(2 * this.sampleCycles, MAX_RUN_CYCLES);
    const samples = (words[site + Field.Note] + 1) & Note.Count;
    words[site + Field.Note] = (words[site + Field.Note] & Note.HasStop) | samples;
    return (samples & (samples - 1)) === 0 || samples % RARE_SAMPLES === 0;
  }

  /** True if the CPU is at a site afterwards. */
  probe(site: Site): boolean {
    const { compiler, handover } = this.engine;
    const { words } = compiler.sites;
    const note = words[site + Field.Note];
    if (this.skipper.probe(note < 0)) {
      if (!(note & Note.HasStop) && compiler.sites.isCompiled(site)) compiler.discard(site);
      words[site + Field.Note] = Note.IsIdle | Note.HasStop;
    } else if (note < 0 && this.board.scheduler.budget > 0) {
      words[site + Field.Note] = (note & Note.Count) + 1 < PATIENCE ? note + 1 : Note.HasStop;
    }
    // One wait is often followed by another.
    if (note < 0) {
      this.sampleCycles = SAMPLE_CYCLES;
      handover.pauseAt = Math.min(handover.pauseAt, this.board.scheduler.now + SAMPLE_CYCLES);
    }
    return this.skipper.endedAtSite;
  }

  /** At the top of a site's block. */
  writeStop(site: Site): void {
    const { compiler, layout } = this.engine;
    const { emitter: code, sites } = compiler;
    const stops = layout.cell(Cell.IdleStop);
    if (!(sites.words[site + Field.Note] & Note.HasStop)) return;
    code.read(sites.words.byteOffset + 4 * (site + Field.Note));
    code.read(stops).op(Op.And).with(Op.LtS, 0).if();
    code.beginWrite().const(IdleStop.Made).write(stops).interpret(site, 0).end();
  }

  /** After compiled code has run: whether it ended at one of those stops. */
  hasStopped(): boolean {
    return this.engine.layout.cells[Cell.IdleStop] === IdleStop.Made;
  }
}
