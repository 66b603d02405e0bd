import { PRESS_FRAMES } from '../input/script';
import { framesOfMove, without, type Move } from './moves';

/** Made only when it is tried, since most never are. */
export type Candidate = () => Move[];

/** `n`, half of it, and so on down to 1. */
function halvings(n: number): number[] {
  return n < 1 ? [] : [n, ...halvings(Math.floor(n / 2))];
}

function simplerMoves(move: Move): Move[] {
  const { held, tapped, frames } = move;
  const isTap = tapped.length > 0;
  const simpler: Move[] = [];
  // One `press` line in place of `hold`, `wait` and `release`.
  if (held.length > 0 && !isTap) {
    const lengths = new Set([frames - PRESS_FRAMES, frames].map((length) => Math.max(PRESS_FRAMES, length)));
    for (const length of lengths) simpler.push({ held: [], tapped: held, frames: length });
  }
  if (held.length > 0 && isTap) simpler.push({ held: [], tapped: [...held, ...tapped], frames });
  for (const button of held) simpler.push({ ...move, held: without(held, [button]) });
  for (const button of tapped) {
    const rest = without(tapped, [button]);
    simpler.push({ held, tapped: rest, frames: rest.length > 0 ? frames : framesOfMove(move) });
  }
  for (const less of halvings(frames - (isTap ? PRESS_FRAMES : 1))) simpler.push({ ...move, frames: frames - less });
  return simpler;
}

const lengthOf = (moves: readonly Move[]): number => moves.reduce((sum, move) => sum + framesOfMove(move), 0);

/**
 * Simpler plays, the boldest first. Each has fewer moves, or else fewer buttons, fewer held ones or fewer frames, so
 * shrinking ends. None takes more than `maxFrames`.
 */
export function simplerPlays(moves: readonly Move[], maxFrames: number): Candidate[] {
  const candidates: Candidate[] = [];
  const spareFrames = maxFrames - lengthOf(moves);
  for (const size of halvings(moves.length)) {
    for (let end = moves.length; end > 0; end -= size) {
      const start = Math.max(0, end - size);
      const part = moves.slice(start, end);
      candidates.push(() => moves.toSpliced(start, part.length));
      if (part.length === 1) continue;
      // A game that depends on time needs the frames to stay, and perhaps what was held all through them.
      const held = part[0].held.filter((button) => part.every((move) => move.held.includes(button)));
      candidates.push(() => moves.toSpliced(start, part.length, { held, tapped: [], frames: lengthOf(part) }));
    }
  }
  moves.forEach((move, i) => {
    const next = moves[i + 1];
    if (next) {
      // Two neighbours become one, with the buttons of either held for the time of both.
      const frames = lengthOf([move, next]);
      for (const { held, tapped } of [move, next]) {
        const lasting = [...held, ...tapped];
        candidates.push(() => moves.toSpliced(i, 2, { held: lasting, tapped: [], frames }));
      }
    }
    for (const simpler of simplerMoves(move)) {
      if (framesOfMove(simpler) - framesOfMove(move) <= spareFrames) candidates.push(() => moves.with(i, simpler));
    }
  });
  return candidates;
}
