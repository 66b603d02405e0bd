/** Holds each access against the object that its pointer came from. */
import { UNMARKABLE } from '../probes/board';
import type { Shadow } from '../probes/shadow';
import { CURRENT, hashOf, type SanitizerBoard } from './board';
import type { Objects } from './objects';
import { Proof } from './suspicion';
import { Trail, type Trails } from './trails';

/** What an instruction, or a call's callee, may touch by pointers of one origin. */
const enum Range {
  Place,
  Origin,
  Start,
  End,
  Count,
}

const RANGE_BITS = 12;

export class Bounds {
  private readonly ranges: Int32Array;
  private slot = 0;

  constructor(
    private readonly board: SanitizerBoard,
    shadow: Shadow,
    private readonly trails: Trails,
    private readonly objects: Objects,
  ) {
    this.ranges = shadow.keptWords(Range.Count << RANGE_BITS);
  }

  /** For the pointer that `trails` has taken. False, with nothing changed, if the host must be asked and may not be. */
  check(
    place: number,
    displacement: number,
    address: number,
    length: number,
    isWrite: boolean,
    mayAsk: boolean,
  ): boolean {
    const { ranges, trails, objects } = this;
    const { origin } = trails;
    const isGiven = trails.trail === Trail.Given;
    const key = isGiven ? trails.place ^ (trails.steps << 1) : place;
    const slot = (this.slot = hashOf(key ^ Math.imul(origin, 31), RANGE_BITS) * Range.Count);
    const isKnown = ranges[slot + Range.Place] === key && ranges[slot + Range.Origin] === origin;
    if (isKnown) {
      objects.start = ranges[slot + Range.Start];
      objects.end = ranges[slot + Range.End];
      if (objects.holds(address, length, isWrite)) return true;
    }
    const meant = isGiven ? origin : (origin + displacement) | 0;
    if (objects.findStatic(meant) && objects.holds(address, length, isWrite)) return this.remember(key);
    // Most pointers to the stack and the heap are only used as they were given, and are not worth asking about.
    const isUnmoved = isGiven && trails.steps === 0;
    const isUnknown = (isUnmoved || this.board.locate(address) === UNMARKABLE) && !objects.findStatic(meant);
    if (isUnknown || !trails.isPointer(address)) return this.allowAll(key);
    if (!mayAsk) return false;

    const isFound = objects.find(meant);
    if (isFound && objects.holds(address, length, isWrite)) return this.remember(key);
    if (isGiven) {
      // A pointer just past one object is also one to the start of the next.
      if (!isFound || (address < origin && origin === objects.start)) return this.allowAll(key);
      return this.accuse(address, length, isWrite, Proof.Given, meant) || this.allowAll(key);
    }
    if (isKnown && objects.find(ranges[slot + Range.Start]) && objects.start === ranges[slot + Range.Start]) {
      if (objects.holds(address, length, isWrite)) return this.remember(key);
      return this.accuse(address, length, isWrite, Proof.Seen, meant) || this.allowAll(key);
    }
    const proof = trails.trail === Trail.Indexed ? Proof.Indexed : Proof.Walked;
    if (isFound && objects.find(meant) && this.accuse(address, length, isWrite, proof, meant)) return true;
    return objects.find(address) ? this.remember(key) : this.allowAll(key);
  }

  private accuse(address: number, length: number, isWrite: boolean, proof: Proof, meant: number): boolean {
    const call = proof === Proof.Given ? this.trails.place : 0;
    return Boolean(this.objects.stray(address, length, isWrite, proof, meant, call, CURRENT));
  }

  private allowAll(key: number): boolean {
    this.objects.start = this.board.lowestPointer;
    this.objects.end = this.board.highestPointer;
    return this.remember(key);
  }

  private remember(key: number): boolean {
    const { ranges, slot, objects } = this;
    ranges[slot + Range.Place] = key;
    ranges[slot + Range.Origin] = this.trails.origin;
    ranges[slot + Range.Start] = objects.start;
    ranges[slot + Range.End] = objects.end;
    return true;
  }
}
