import { Funct, functOf, Opcode, opcodeOf, signedOf } from '../../r3000/opcodes';
import { Reg } from '../../r3000/registers';
import { PLACES } from './places';

const INT_MAX = 0x7fffffff;

/** Whether its second operand is `rt`, and not a constant. */
export const hasRegisterOperand = (word: number): boolean =>
  opcodeOf(word) === Opcode.Special || opcodeOf(word) === Opcode.Beq || opcodeOf(word) === Opcode.Bne;

/** How many times `drift` can be added to `value` with no change of sign, and with no zero coming or going. */
function stepsKeepingSign(value: number, drift: number): number {
  if (drift === 0) return Infinity;
  if (value === 0) return 0;
  const room = value < 0 === drift < 0 ? INT_MAX - Math.abs(value) : Math.abs(value) - 1;
  return Math.max(Math.floor(room / Math.abs(drift)), 0);
}

/**
 * Follows one round of a loop in which some values are counters. A value's drift is what it would gain in each later
 * round. Sums keep drifts exact; a comparison holds for a number of rounds; any other use of a counter ends the proof.
 */
export class Drift {
  readonly places = new Int32Array(PLACES);
  /** How many more rounds would take the same path. */
  rounds = Infinity;

  /**
   * Before an instruction executes that is neither a load nor a store, and reads a counter. It reads the registers `rs`
   * and `rt`, whose values are in `r`. Gives the drift of its result.
   */
  compute(word: number, rs: number, rt: number, r: Int32Array): number {
    const opcode = opcodeOf(word);
    const funct = opcode === Opcode.Special ? functOf(word) : Funct.Break;
    const s = r[rs];
    const t = hasRegisterOperand(word) ? r[rt] : signedOf(word);
    const ds = this.places[rs];
    const dt = this.places[rt];
    const subtracts = funct === Funct.Sub || funct === Funct.Subu;
    const traps = opcode === Opcode.Addi || funct === Funct.Add || funct === Funct.Sub;
    const moves = funct === Funct.Or && (rs === 0 || rt === 0);
    if (subtracts || traps || moves || opcode === Opcode.Addiu || funct === Funct.Addu) {
      const drift = (subtracts ? ds - dt : ds + dt) | 0;
      if (traps) this.keepSigns(s, ds, t, dt, subtracts ? (s - t) | 0 : (s + t) | 0, drift);
      return drift;
    }
    if (opcode === Opcode.Beq || opcode === Opcode.Bne) this.keepSign((s - t) | 0, (ds - dt) | 0);
    else if (opcode === Opcode.BranchOnSign || opcode === Opcode.Blez || opcode === Opcode.Bgtz) this.keepSign(s, ds);
    else if (opcode === Opcode.Slti || opcode === Opcode.Sltiu || funct === Funct.Slt || funct === Funct.Sltu) {
      this.keepSigns(s, ds, t, dt, (s - t) | 0, (ds - dt) | 0);
    } else this.rounds = 0;
    return 0;
  }

  set(place: Reg, drift: number): void {
    if (place !== Reg.Zero) this.places[place] = drift;
    if (place === Reg.Sp) this.requireSteady(drift);
  }

  requireSteady(drift: number): void {
    if (drift !== 0) this.rounds = 0;
  }

  private keepSigns(s: number, ds: number, t: number, dt: number, result: number, drift: number): void {
    this.keepSign(s, ds);
    this.keepSign(t, dt);
    this.keepSign(result, drift);
  }

  private keepSign(value: number, drift: number): void {
    this.rounds = Math.min(this.rounds, stepsKeepingSign(value, drift));
  }
}
