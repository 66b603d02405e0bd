import { set } from './rig';

/** A seeded source of numbers (xorshift). */
export class Dice {
  constructor(private state: number) {
    this.state = Math.imul(state + 1, 0x9e3779b1);
  }

  word(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    return (this.state ^= this.state << 5) >>> 0;
  }

  below(limit: number): number {
    return (this.word() >>> 4) % limit;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}

const WORK = ['v0', 'v1', 'a0', 'a1', 'a2', 'a3', 't0', 't1', 'zero'];
const EDGES = [0, 1, -1, 0x7fffffff, 0x80000000, 0x7ff, 0x800, 0xfffff, 0xffff8000];
const ALU = 'addu subu and or xor nor slt sltu sllv srlv srav add sub'.split(' ');
const IMMEDIATE = 'addiu addi slti sltiu andi ori xori'.split(' ');
const ACCESSES = Object.entries({
  lb: 1,
  lbu: 1,
  lh: 2,
  lhu: 2,
  lw: 4,
  lwl: 1,
  lwr: 1,
  sb: 1,
  sh: 2,
  sw: 4,
  swl: 1,
  swr: 1,
});
const BRANCHES = 'beqz bnez blez bgtz bltz bgez bltzal bgezal'.split(' ');
const GTE_COMMANDS = [0x180001, 0x1400006, 0x280030, 0x158002d, 0xa00428, 0xf80416];
const POLLED = [0x1070, 0x1110, 0x1120, 0x1124, 0x1814, 0x10e8, 0x1044, 0x1dae, 0x1c0c, 0x1803];
const WRITTEN = [0x1070, 0x1100, 0x1108, 0x1128, 0x1d80];
/** RAM, the scratchpad, uncached RAM, the page that shares its cache lines with the code, a mirror, and any of those. */
const BASES = ['s6', 's6', 's6', 's7', 's5', 's4', 't6', 't7'];

/** One instruction that is no branch. Some of them raise an exception, which the handler skips. */
function plain(dice: Dice): string {
  const r = (): string => dice.pick(WORK);
  const access = ([name, size]: [string, number]): string =>
    `${name} ${r()}, ${dice.below(64) * (dice.below(40) ? size : 1) + 0x200 * dice.below(2)}(${dice.pick(BASES)})`;
  return dice.pick([
    ...Array<() => string>(4).fill(() => `${dice.pick(ALU)} ${r()}, ${r()}, ${r()}`),
    ...Array<() => string>(3).fill(() => `${dice.pick(IMMEDIATE)} ${r()}, ${r()}, ${dice.below(0x10000)}`),
    ...Array<() => string>(5).fill(() => access(dice.pick(ACCESSES))),
    () => 'nop',
    () => `${dice.pick(['sll', 'srl', 'sra'])} ${r()}, ${r()}, ${dice.below(32)}`,
    () => `${dice.pick(['mult', 'multu', 'div', 'divu'])} ${r()}, ${r()}`,
    () => `${dice.pick(['mfhi', 'mflo', 'mfhi', 'mflo', 'mthi', 'mtlo'])} ${r()}`,
    () => `${dice.pick(['mfc2', 'cfc2', 'mtc2', 'ctc2'])} ${r()}, ${dice.below(32)}`,
    () => `${dice.pick(['lwc2', 'swc2'])} ${dice.below(32)}, ${4 * dice.below(16)}(${dice.pick(BASES)})`,
    () => (dice.below(2) ? `cop2 ${dice.pick(GTE_COMMANDS)}` : `lui ${r()}, ${dice.below(0x10000)}`),
    () => (dice.below(2) ? `${dice.pick(['lw', 'lh', 'lbu'])} ${r()}, ${dice.pick(POLLED)}(s7)` : 'nop'),
    () => (dice.below(2) ? `sh ${r()}, ${dice.pick(WRITTEN)}(s7)` : 'nop'),
  ])();
}

function passage(dice: Dice, id: number): string {
  const r = (): string => dice.pick(WORK);
  const some = (count: number): string => Array.from({ length: count }, () => plain(dice)).join('; ');
  const few = (): string => some(1 + dice.below(5));
  return dice.pick([
    ...Array<() => string>(4).fill(() => `${few()}; ${dice.pick(BRANCHES)} ${r()}, skip${id}; ${few()}; skip${id}:`),
    () => `${dice.pick(['beq', 'bne'])} ${r()}, ${r()}, skip${id}; ${few()}; skip${id}:`,
    () => `li ${r()}, ${dice.pick(EDGES)}; ${some(dice.below(45))}`,
    () => `li s1, ${dice.below(6)}; loop${id}: ${few()}; addiu s1, s1, -1; bgez s1, loop${id}; ${some(1)}`,
    () => `jal near; ${few()}`,
    () => `jal far; ${few()}`,
    () => `li t9, near; jalr ra, t9; ${few()}`,
    () => `lwl t0, ${dice.below(9)}(s6); lwr t0, ${dice.below(9)}(s6); ${few()}`,
    () => `${dice.pick(['mtc2 a0, 25', 'lwc2 25, 0(s6)'])}; ${some(dice.below(3))}; mfc2 ${r()}, 25`,
    () => `move t0, s0; lw t0, 0(s6); ${dice.pick(['lw t0, 4(s6)', 'lwr t0, 2(s7)', 'mfc2 t0, 25'])}; addu s3, s3, t0`,
    () =>
      `li s1, 9; loop${id}: lhu t8, ${dice.pick(POLLED)}(s7); addiu s1, s1, -1; bgez s1, loop${id}; addu s3, s3, t8`,
    () => `move t7, s6; andi t8, s0, 8; beqz t8, skip${id}; nop; move t7, ${dice.pick(BASES)}; skip${id}:`,
    // Makes RAM answer once or four times over.
    () => `andi t8, s0, 16; sll t8, t8, 5; xori t8, t8, 0xa88; sw t8, 0x1060(s7)`,
    () => `addiu sp, sp, -0x200; ${few()}; addiu sp, sp, 0x200`,
    // Changes the immediate of an instruction, which the cache may or may not still hold.
    () => `li t9, patched; andi t8, s0, 15; bnez t8, skip${id}; nop; sh s0, 0(t9); skip${id}:`,
    () => `andi t8, s0, 7; bnez t8, skip${id}; nop; ${set(0x10e0, 0x100400)} ${set(0x10e8, 0x11000002)} skip${id}:`,
  ])();
}

/** Keeps a trace in `s3` of values that would soon be overwritten. */
const FOLD = [...WORK.map((register) => `addu s3, s3, ${register}`), 'sll t8, s3, 5; addu s3, s3, t8'].join('; ');

/** A loop of random passages under a timer's interrupts. `far` evicts `near` from the cache. */
export function generateProgram(seed: number): string {
  const dice = new Dice(seed);
  // Compiled code is entered only after a branch, and left at whatever is unusual: so the runs are kept short.
  const body = Array.from(
    { length: 14 },
    (_, id) => `b at${id}; nop; at${id}: ${passage(dice, id)}; ${dice.below(2) ? FOLD : ''}`,
  ).join('\n');
  return `
    ${set(0x10f0, 0x0fedcba9)} ${set(0x10e4, 10 + dice.below(200))} ${set(0x1128, 700 + dice.below(3000))} ${set(0x1124, 0x58)}
    ${set(0x1114, 0x100)} ${set(0x1074, 0x40)} li t0, 0x40000401; mtc0 t0, 12; lui s5, 0xa010; lui s4, 0x8002
    lui t6, 0x8070; move t7, s6
    ${WORK.map((register) => `li ${register}, ${dice.word()}`).join('; ')}
    again: ${body}
    j again; addiu s0, s0, 1
    .align 0x1000; near: ${plain(dice)}; patched: addiu s2, s2, 1; jr ra; ${plain(dice)}
    .align 0x1000; far: ${plain(dice)}; nop; jr ra; ${plain(dice)}`;
}

/** A short loop of counters, polls and ways out, which may or may not be safe to skip. It starts afresh when it is left. */
export function generateWait(seed: number): string {
  const dice = new Dice(seed);
  const r = (): string => dice.pick(['v0', 'v1', 'a0', 'a1']);
  const variable = (): string => `${4 * dice.below(2)}(${dice.pick(['s6', 's7'])})`;
  const step = (): number => dice.pick([1, -1, 3, -7, 0x4000]);
  const count = (register: string): string =>
    `${dice.pick(['addiu', 'addiu', 'addi'])} ${register}, ${register}, ${step()}`;
  let labels = 0;
  const steps = [
    () => count(r()),
    () => `lw t0, ${variable()}; nop; ${count('t0')}; sw t0, ${variable()}`,
    () => `${dice.pick(['lw', 'lh', 'sw', 'sb'])} ${r()}, ${variable()}; nop`,
    () =>
      `${dice.pick(['addu', 'subu', 'sub', 'or', 'xor'])} ${dice.pick(['t0', 't1', r()])}, ${r()}, ${dice.pick(['zero', r()])}`,
    () => `${dice.pick(['slt', 'sltu'])} t0, ${r()}, ${r()}; ${dice.pick(['beqz', 'bnez'])} t0, out; nop`,
    () => `${dice.pick(BRANCHES)} ${r()}, out; nop`,
    () => `beq ${r()}, ${r()}, out; nop`,
    () => `lw t1, ${dice.pick(POLLED)}(s7); lui t0, ${dice.pick([0x8000, 0x400])}; and t1, t1, t0; addu s3, s3, t1`,
    () => `${dice.pick(['lw', 'lhu', 'lh'])} ${dice.pick(['t0', 't1', 't1', r()])}, ${dice.pick(POLLED)}(s7); nop`,
    () => `${dice.pick(['xor', 'and', 'nor', 'srlv', 'sltu'])} ${dice.pick(['t0', 't1'])}, t1, ${r()}`,
    () => `${dice.pick(['sll', 'srl'])} ${dice.pick(['t0', 't1'])}, t1, ${dice.pick([1, 5, 26, 31])}`,
    () => `${dice.pick(['sw', 'sh'])} t1, ${variable()}`,
    () => `${dice.pick(['bltz', 'beqz'])} t1, out; nop`,
    () => {
      const [again, read] = [`again${labels++}`, `${dice.pick(['lw', 'lhu'])} t1, 0x1110(s7)`];
      return `${again}: ${read}; nop; move t0, t1; ${read}; nop; bne t0, t1, ${dice.pick([again, again, 'out'])}; nop`;
    },
    () => `mult ${r()}, s0; ${dice.pick(['mflo t1', 'nop'])}`,
    () => 'jal far; nop',
  ];
  const start = (): number => dice.pick([0, 0x7fffffff, 0x80000000]) + dice.pick([1, -1]) * dice.below(20_000);
  return `
    ${set(0x1128, 40_000)} ${set(0x1124, 0x58)} ${set(0x1114, 0x100)} ${set(0x1074, 0x40)} li t0, 0x401; mtc0 t0, 12
    out: addu s4, s4, t0; addu s4, s4, t1; lhu t0, 0x1100(s7); move s0, gp; addu s4, s4, t0; ${FOLD}
    ${['v0', 'v1', 'a0', 'a1'].map((register) => `li ${register}, ${start()}`).join('; ')}
    loop: ${Array.from({ length: 1 + dice.below(4) }, () => dice.pick(steps)()).join('; ')}
    beq gp, s0, loop; nop; b out; nop
    .align 0x1000; ${'nop;'.repeat(dice.pick([0, 52]))} far: jr ra; nop`;
}
