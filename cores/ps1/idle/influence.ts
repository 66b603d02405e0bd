import { Funct, functOf, Opcode, opcodeOf, shiftOf, unsignedOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { PLACES, Use } from './places';
import type { Polls } from './polls';

const SIGN = 1 << 31;

/** How a value was made from what was polled. Each form is a special case of the next. */
export const enum Form {
  /** It is one poll's value, with all but `bits` cleared. */
  Masked,
  /** Each bit depends only on one bit of the polls, and those are all as far away. */
  Bitwise,
  Mixed,
}

/**
 * Follows the values that a round reads from hardware registers, and tells `Polls` which of their bits decide anything.
 * It also notes how each place is first used.
 */
export class Influence {
  readonly uses = new Uint8Array(PLACES);
  /** Whether the round has left something that it polled for the next one. */
  isCarried = false;
  /** For each place: a bit for each poll that its value depends on, on which of their bits, and how. */
  private readonly sources = new Int32Array(PLACES);
  private readonly bits = new Int32Array(PLACES);
  private readonly forms = new Uint8Array(PLACES);
  /** How far to the right those bits have moved. */
  private readonly shifts = new Int8Array(PLACES);

  constructor(private readonly polls: Polls) {}

  begin(): void {
    for (let place = 0; place < PLACES; place++) this.uses[place] = this.sources[place] = this.bits[place] = 0;
  }

  /** What the next round will read must not change. */
  end(): void {
    this.isCarried = false;
    for (let place = 0; place < PLACES; place++) {
      if (this.uses[place] !== Use.Read || this.sources[place] === 0) continue;
      this.decide(place, -1);
      this.isCarried = true;
    }
  }

  /** Before an instruction executes that is neither a load nor a store. It reads `s` and `t`, whose values are in `r`. */
  compute(word: number, s: number, t: number, into: number, r: Int32Array): void {
    const { sources } = this;
    this.read(s);
    this.read(t);
    if ((sources[s] | sources[t]) === 0) return this.clear(into);

    const opcode = opcodeOf(word);
    const funct = opcode === Opcode.Special ? functOf(word) : Funct.Break;
    if (opcode === Opcode.Andi) this.mask(into, s, unsignedOf(word));
    else if (funct === Funct.And && sources[t] === 0) this.mask(into, s, r[t]);
    else if (funct === Funct.And && sources[s] === 0) this.mask(into, t, r[s]);
    else if ((funct === Funct.Or || funct === Funct.Addu) && (s === 0 || t === 0)) this.copy(into, s | t);
    else if (opcode === Opcode.Ori || opcode === Opcode.Xori || (funct >= Funct.And && funct <= Funct.Nor))
      this.combine(into, s, t, Form.Bitwise);
    else if (funct === Funct.Srl) this.shift(into, t, shiftOf(word));
    else if (funct === Funct.Sll) this.shift(into, t, 0 - shiftOf(word));
    else if (onlyComputes(opcode, funct)) this.combine(into, s, t, Form.Mixed);
    else if ((opcode !== Opcode.Beq && opcode !== Opcode.Bne) || !this.compare(s, t)) {
      this.decide(s, opcode === Opcode.BranchOnSign ? SIGN : -1);
      this.decide(t, -1);
      this.clear(into);
    }
  }

  read(place: number): void {
    if (this.uses[place] === Use.None) this.uses[place] = Use.Read;
  }

  /** Something other than a value depends on these bits of a place. */
  decide(place: number, bits: number): void {
    this.read(place);
    this.polls.require(this.sources[place], this.through(place, bits));
  }

  clear(place: number): void {
    this.write(place, 0, 0, Form.Masked);
  }

  copy(into: number, from: number): void {
    this.mask(into, from, -1);
  }

  write(place: number, sources: number, bits: number, form: Form, shift = 0): void {
    if (place === 0) return;
    if (this.uses[place] === Use.None) this.uses[place] = Use.Written;
    this.sources[place] = bits === 0 ? 0 : sources;
    this.bits[place] = bits;
    this.forms[place] = form;
    this.shifts[place] = shift;
    // It is checked against the stack's limit.
    if (place === (Reg.Sp as number)) this.decide(place, -1);
  }

  private mask(into: number, from: number, mask: number): void {
    this.read(from);
    this.write(into, this.sources[from], this.through(from, mask), this.forms[from], this.shifts[from]);
  }

  private shift(into: number, from: number, right: number): void {
    const kept = this.through(from, shiftLeft(-1, right));
    this.write(into, this.sources[from], kept, Math.max(Form.Bitwise, this.forms[from]), this.shifts[from] + right);
  }

  private combine(into: number, s: number, t: number, form: Form): void {
    const { sources, bits, forms, shifts } = this;
    const areApart = sources[s] !== 0 && sources[t] !== 0 && shifts[s] !== shifts[t];
    const joined = areApart ? Form.Mixed : Math.max(form, forms[s], forms[t]);
    this.write(into, sources[s] | sources[t], bits[s] | bits[t], joined, shifts[sources[s] === 0 ? t : s]);
  }

  /** True if these are two readings of one counter, so that all that counts is whether it ticked between them. */
  private compare(s: number, t: number): boolean {
    const { sources, bits, forms } = this;
    const areReadings = sources[s] !== 0 && bits[s] === bits[t] && (forms[s] | forms[t]) === Form.Masked;
    return areReadings && this.polls.pair(31 - Math.clz32(sources[s]), 31 - Math.clz32(sources[t]), bits[s]);
  }

  /** The bits of the polls on which these bits of a place depend. */
  private through(place: number, mask: number): number {
    return this.forms[place] === Form.Mixed ? this.bits[place] : this.bits[place] & shiftLeft(mask, this.shifts[place]);
  }
}

/** To the right if `count` is negative. */
const shiftLeft = (bits: number, count: number): number => (count < 0 ? (bits >>> (0 - count)) | 0 : bits << count);

/** Sums that cannot trap, comparisons and shifts. */
function onlyComputes(opcode: Opcode, funct: Funct): boolean {
  if (opcode !== Opcode.Special) return opcode >= Opcode.Addiu && opcode <= Opcode.Sltiu;
  return funct <= Funct.Srav || funct === Funct.Addu || funct >= Funct.Subu;
}
