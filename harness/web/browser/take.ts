/** A core, what has been played on it, and the way back. */
import { Stop, type Core } from '../../../cores/core';
import { StateKeeper, type State } from '../../../cores/state';
import { applyStores, type LateStore } from '../../base/memory';
import { applyInput } from '../../input/pad-action';
import { watchForInput } from '../../session/lag';
import { isDue } from '../../session/late-stores';
import { Probing } from '../../session/probing';
import type { Deed, Move } from '../protocol';

const CHECKPOINT_FRAMES = 15;
const MAX_CHECKPOINTS = 96;

export const ONE_FRAME: Move = { kind: 'run', frames: 1 };
const LAG_FRAME: Move = { kind: 'run', frames: 1, isLag: true };

function bytesEqual(a: Uint8Array, b: Uint8Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return a.length === b.length;
}

interface Checkpoint {
  readonly frame: number;
  /** How many moves had been made. */
  readonly moves: number;
  readonly state: State;
  readonly controls: Readonly<Record<string, string>>;
}

export interface Mark {
  readonly frame: number;
  /** The move itself, so that a new name goes into the replay. */
  readonly move: { name: string };
}

const controlOf = (move: Move & { pad: number }): string => `${move.pad} ${move.kind === 'stick' ? move.stick : ''}`;

export class Take {
  readonly probing: Probing;
  marks: Mark[] = [];
  /** A run here is always one frame long. */
  private moves: Move[] = [];
  /** The last move of each pad and stick, so that one which changes nothing is not recorded. */
  private controls: Record<string, string> = {};
  private checkpoints: Checkpoint[];
  private readonly keeper: StateKeeper;

  /** `earlier` is played first, and cannot be taken back. */
  constructor(
    readonly core: Core,
    earlier: readonly Deed[],
  ) {
    this.probing = new Probing(core, () => core);
    this.keeper = new StateKeeper(core, bytesEqual);
    this.hurry(earlier, (deed) => this.apply(deed));
    this.checkpoints = [this.checkpoint()];
  }

  /** With runs in a row as one. */
  get summary(): Move[] {
    const joined: Move[] = [];
    for (const move of this.moves) {
      const last = joined.at(-1);
      if (move.kind === 'run' && last?.kind === 'run' && last.isLag === move.isLag)
        joined[joined.length - 1] = { ...last, frames: last.frames + 1 };
      else joined.push(move);
    }
    return joined;
  }

  play(move: Move): void {
    if ('pad' in move && this.controls[controlOf(move)] === JSON.stringify(move)) return;
    const hasRead = move.kind === 'run' ? watchForInput(this) : undefined;
    this.apply(move);
    this.moves.push(hasRead?.() === false ? LAG_FRAME : move);
    if (move.kind === 'snapshot') this.marks.push({ frame: this.core.frame, move });
    if (move.kind !== 'run' || this.core.frame % CHECKPOINT_FRAMES !== 0) return;
    this.checkpoints.push(this.checkpoint());
    // The further back, the further apart.
    if (this.checkpoints.length > MAX_CHECKPOINTS) {
      this.checkpoints = this.checkpoints.filter((_, i) => i % 2 === 0 || i > MAX_CHECKPOINTS / 2);
    }
  }

  catchUp(moves: readonly Move[]): void {
    this.hurry(moves, (move) => this.play(move));
  }

  /** Takes back the last `frames` frames. `onRestore` hears of the frame from which the rest is played again. */
  rewind(frames: number, onRestore: (frame: number) => void): void {
    const target = Math.max(this.checkpoints[0].frame, this.core.frame - frames);
    // From before the target, so that the target is drawn.
    this.checkpoints = this.checkpoints.filter(({ frame }, i) => i === 0 || frame < target);
    const from = this.checkpoints[this.checkpoints.length - 1];
    let frame = from.frame;
    const again = this.moves.splice(from.moves).filter(({ kind }) => (kind === 'run' ? ++frame : frame) <= target);
    this.marks = this.marks.filter(({ move }) => this.moves.includes(move as Move));
    this.keeper.restore(from.state);
    this.controls = { ...from.controls };
    onRestore(from.frame);
    this.catchUp(again);
  }

  private checkpoint(): Checkpoint {
    return {
      frame: this.core.frame,
      moves: this.moves.length,
      state: this.keeper.save(),
      controls: { ...this.controls },
    };
  }

  /** In silence, drawing only the last frame. */
  private hurry<Own extends Deed>(deeds: readonly Own[], play: (deed: Own | Move) => void): void {
    const { core } = this;
    let left = deeds.reduce((sum, deed: Deed) => sum + (deed.kind === 'run' ? deed.frames : 0), 0);
    core.mixing = false;
    for (const deed of deeds) {
      if (deed.kind !== 'run') play(deed);
      for (let i = 0; deed.kind === 'run' && i < deed.frames; i++) {
        core.drawing = --left === 0;
        play(ONE_FRAME);
      }
    }
    core.drawing = true;
  }

  private runFrame(): void {
    this.probing.enter();
    while (this.core.run(Infinity) !== Stop.Frame);
    this.probing.leave();
  }

  private storeLater(store: LateStore): void {
    const { core } = this;
    const undo = this.probing.observe({
      instruction() {
        if (!isDue(core, store)) return;
        core.cpu.set(store.register, store.value);
        undo();
      },
    });
  }

  private apply(deed: Deed): void {
    const { core } = this;
    if ('pad' in deed) this.controls[controlOf(deed)] = JSON.stringify(deed);
    if (deed.kind === 'run') this.runFrame();
    else if (deed.kind === 'run-to') while (core.cycles < deed.cycle) core.run(deed.cycle);
    else if (deed.kind === 'set') applyStores(core, deed.stores, (store) => this.storeLater(store));
    else if (deed.kind !== 'snapshot') applyInput(core, deed);
  }
}
