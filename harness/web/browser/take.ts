/** A core, what has been played on it, and the way back. */
import { Stop, type Core } from '../../../cores/core';
import { StateKeeper, type State } from '../../../cores/state';
import type { Move } from '../protocol';

const CHECKPOINT_FRAMES = 15;
const MAX_CHECKPOINTS = 96;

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

const controlOf = (move: Move & { pad: number }): string => `${move.pad} ${move.kind === 'stick' ? move.stick : ''}`;

export class Take {
  /** A run here is always one frame long. */
  private moves: Move[] = [];
  /** The last move of each pad and stick, so that one which changes nothing is not recorded. */
  private controls: Record<string, string> = {};
  private checkpoints: Checkpoint[];
  private readonly keeper: StateKeeper;

  /** `earlier` is played first, and cannot be taken back. */
  constructor(
    readonly core: Core,
    earlier: readonly Move[],
  ) {
    this.keeper = new StateKeeper(core, bytesEqual);
    this.catchUp(earlier, (move) => this.apply(move));
    this.checkpoints = [this.checkpoint()];
  }

  get snapshots(): number {
    return this.moves.filter(({ kind }) => kind === 'snapshot').length;
  }

  /** With runs in a row as one. */
  get summary(): Move[] {
    const joined: Move[] = [];
    for (const move of this.moves) {
      const last = joined.at(-1);
      if (move.kind === 'run' && last?.kind === 'run')
        joined[joined.length - 1] = { kind: 'run', frames: last.frames + 1 };
      else joined.push(move);
    }
    return joined;
  }

  play(move: Move): void {
    if ('pad' in move && this.controls[controlOf(move)] === JSON.stringify(move)) return;
    this.moves.push(move);
    this.apply(move);
    if (move.kind !== 'run' || this.core.frame % CHECKPOINT_FRAMES !== 0) return;
    this.checkpoints.push(this.checkpoint());
    // The further back, the further apart.
    if (this.checkpoints.length > MAX_CHECKPOINTS) {
      this.checkpoints = this.checkpoints.filter((_, i) => i % 2 === 0 || i > MAX_CHECKPOINTS / 2);
    }
  }

  /** Plays moves in silence, drawing only the last frame. */
  catchUp(moves: readonly Move[], play = (move: Move): void => this.play(move)): void {
    const { core } = this;
    let left = moves.reduce((sum, move) => sum + (move.kind === 'run' ? move.frames : 0), 0);
    core.mixing = false;
    for (const move of moves) {
      if (move.kind !== 'run') play(move);
      for (let i = 0; move.kind === 'run' && i < move.frames; i++) {
        core.drawing = --left === 0;
        play({ kind: 'run', frames: 1 });
      }
    }
    core.drawing = true;
  }

  /** Takes back the last `frames` frames. `onRestore` hears of the frame from which the rest is played again. */
  rewind(frames: number, onRestore: (frame: number) => void): void {
    const target = Math.max(this.checkpoints[0].frame, this.core.frame - frames);
    // From before the target, so that the target is drawn.
    this.checkpoints = this.checkpoints.filter(({ frame }, i) => i === 0 || frame < target);
    const from = this.checkpoints[this.checkpoints.length - 1];
    let frame = from.frame;
    const again = this.moves.splice(from.moves).filter(({ kind }) => (kind === 'run' ? ++frame : frame) <= target);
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

  private apply(move: Move): void {
    const { core } = this;
    if ('pad' in move) this.controls[controlOf(move)] = JSON.stringify(move);
    if (move.kind === 'buttons') core.setButtons(move.pad, move.pressed);
    else if (move.kind === 'stick') core.setStick?.(move.pad, move.stick, move.x, move.y);
    else if (move.kind === 'run') while (core.run(Infinity) !== Stop.Frame);
  }
}
