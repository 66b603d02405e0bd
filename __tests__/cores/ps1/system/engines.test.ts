import { ReplacementKernel } from '../../../../cores/ps1/kernel/kernel';
import { expectAgreement } from './agree';
import { Dice, generateProgram, generateWait } from './generate';
import { set } from './rig';

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
  'generated program %d runs the same compiled, whole or in pieces',
  (seed) => {
    const options = { pieces: seed % 2 ? 1 : 40, batches: seed > 3 };
    expect(expectAgreement(generateProgram(seed), 60_000, options).runs).toBeGreaterThan(100);
  },
);

test.each([21, 22, 23, 24])('the probes find the same in generated program %d', (seed) => {
  expectAgreement(generateProgram(seed), 40_000, { probes: true, batches: true });
});

const TICK = `${set(0x1128, 50_000)} ${set(0x1124, 0x58)} ${set(0x1074, 0x40)} li t0, 0x401; mtc0 t0, 12;`;

/** Each loop leaves for `out` now and then, and is entered again. */
const LOOPS = {
  'a jump to itself': [true, 'b loop; nop'],
  'a wait for the handler': [true, 'beq gp, s0, loop; nop'],
  'a wait with a time-out in a register': [true, 'addiu s1, s1, -1; beqz s1, out; nop; beq gp, s0, loop; nop'],
  'a wait with a time-out on the stack': [
    true,
    'lw t0, 0(sp); nop; addiu t0, t0, -1; sw t0, 0(sp); lw t0, 0(sp); nop; bltz t0, out; nop; beq gp, s0, loop; nop',
  ],
  'a wait through a function': [true, 'jal leaf; addiu s2, s2, 3; sltu t0, s2, s1; bnez t0, loop; nop'],
  'a counter that wraps': [true, 'lui t0, 2; addu s2, s2, t0; bgez s2, loop; nop'],
  'a counter that overflows': [true, 'lui t0, 2; add s2, s2, t0; beq gp, s0, loop; nop'],
  'a poll of I_STAT': [true, 'lw t0, 0x1070(s7); nop; andi t0, t0, 1; beqz t0, loop; nop'],
  'a poll of one bit of GPUSTAT': [true, 'lw t0, 0x1814(s7); lui t1, 0x100; and t0, t0, t1; beqz t0, loop; nop'],
  'a poll of the line count': [true, 'lhu t0, 0x1110(s7); nop; andi t0, t0, 7; bnez t0, loop; nop'],
  'a poll of GPUSTAT for a change': [
    true,
    'lw t0, 0x1814(s7); lui t1, 0x100; xor t0, t0, s1; and t0, t0, t1; beqz t0, loop; nop',
  ],
  'a wait that reads the cycle count and drops it': [true, 'lhu t0, 0x1100(s7); beq gp, s0, loop; nop'],
  'a wait that sums the cycle count': [false, 'lhu t0, 0x1100(s7); nop; addu s3, s3, t0; beq gp, s0, loop; nop'],
  'a poll of the cycle count': [false, 'lhu t0, 0x1100(s7); nop; andi t0, t0, 0x4000; beqz t0, loop; nop'],
  'a counter that is masked': [false, 'addiu s2, s2, 1; andi t0, s2, 0x3ff; bnez t0, loop; nop'],
  'a sum of a counter': [false, 'addiu s2, s2, 1; addu s3, s3, s2; beq gp, s0, loop; nop'],
  'a fill of memory': [false, 'addu t0, s6, s2; sb s1, 0(t0); beq gp, s0, loop; addiu s2, s2, 1'],
  'a wait whose stores meet refreshes': [false, `${'sw s1, 0(sp); sw s1, 0(s6);'.repeat(3)} beq gp, s0, loop; nop`],
  'a loop that writes a register': [false, 'sw zero, 0x1108(s7); addiu s1, s1, -9; bgtz s1, loop; nop'],
  'a loop with a fault': [false, 'lw t0, 0(zero); addiu s1, s1, -9; bgtz s1, loop; nop'],
} as const;

test.each(Object.entries(LOOPS))('%s ends on the same cycle on both engines', (_, [isSkipped, loop]) => {
  const source = `
    ${TICK} ${set(0x1114, 0x100)}
    out: lhu t0, 0x1100(s7); move s0, gp; addu s4, s4, t0; li s1, 6000; sw s1, 0(sp); move s2, zero
    loop: ${loop}; b out; nop
    leaf: addiu sp, sp, -8; sw ra, 0(sp); lw ra, 0(sp); addiu sp, sp, 8; jr ra; nop`;
  expect(expectAgreement(source, 130_000).skips > 0).toBe(isSkipped);
  if (isSkipped) expect(expectAgreement(source, 70_000, { probes: true }).skips).toBeGreaterThan(0);
});

/** As PsyQ's `VSync(-1)`: it reads GPUSTAT, and the line count until two readings agree, but gives the handler's count. */
const VSYNC = `
  vsync: lw t2, 0x1814(s7)
  again: lw t0, 0x1110(s7); nop; sw t0, 4(sp); lw t1, 4(sp); lw t0, 0x1110(s7); nop; bne t0, t1, again; nop
  lw t0, 4(sp); nop; subu t0, t0, s4; andi t3, t0, 0xffff; jr ra; move v0, gp`;

test.each([
  ['runs freely', set(0x1114, 0x100), true],
  ['is reset at a far target', `${set(0x1118, 300)} ${set(0x1114, 0x108)}`, true],
  ['is reset at every tick', `${set(0x1118, 1)} ${set(0x1114, 0x108)}`, false],
  ['is reset by vertical blank', set(0x1114, 0x103), false],
])(
  'a wait that reads a line counter which %s ends the same, and may be skipped across lines',
  (_, setUp, isCrossed) => {
    const source = `
    ${TICK} ${setUp}
    out: move s0, gp; addu s5, s5, t3; addu s5, s5, t2; addu s5, s5, t1
    loop: jal vsync; addiu s2, s2, 1; beq v0, s0, loop; nop; b out; nop ${VSYNC}`;
    expect(expectAgreement(source, 700_000).longestSkip > 20_000).toBe(isCrossed);
    expectAgreement(source, 700_000, { pieces: 50 });
    if (isCrossed) expectAgreement(source, 300_000, { probes: true });
  },
);

test('a wait that calls VSync three times, and saves many registers, is skipped across lines', () => {
  const slots = Array.from({ length: 24 }, (_, slot) => 8 + 4 * slot);
  const each = (operation: string): string => slots.map((offset) => `${operation} s3, ${offset}(sp)`).join('; ');
  const source = `
    ${TICK} ${set(0x1114, 0x100)}
    out: move s0, gp; addu s5, s5, t3
    loop: jal vsync; nop; ${slots.map((offset) => `sw s3, ${offset}(sp); ${'nop;'.repeat(6)}`).join(' ')}
    jal vsync; nop; ${each('lw')}; jal vsync; nop; beq v0, s0, loop; nop; b out; nop ${VSYNC}`;
  expect(expectAgreement(source, 500_000).longestSkip).toBeGreaterThan(20_000);
});

const times = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => line(index)).join('; ');
const ACCESSES = times(6, (index) => `sw s1, ${8 * index}(t7); lw t0, ${8 * index + 4}(t7); addu s3, s3, t0`);

test.each([
  ['the end of the scratchpad', 0x1f800300],
  ['the end of RAM', 0x801fff00],
  ['the end of uncached RAM', 0xa01fff00],
  ['a null pointer', -0x100],
  ['its own code', 0x8000ff00],
])('accesses from one register that walk across %s do the same compiled', (_, start) => {
  const source = `
    out: li t7, ${start}; li s1, 70
    loop: ${ACCESSES}; addiu s1, s1, -1; bnez s1, loop; addiu t7, t7, 4; b out; nop`;
  expect(expectAgreement(source, 40_000).runs).toBeGreaterThan(0);
});

test('calls between units need never return', () => {
  // A unit has 32 blocks.
  const chain = times(40, (index) => `b link${index}; nop; link${index}:`);
  const source = `b first; nop; top: jal far; addiu s1, s1, 1; first: ${chain}; far: jal top; addiu s2, s2, 1; b end; nop`;
  expect(expectAgreement(source, 100_000).runs).toBeGreaterThan(0);
});

test.each([
  ['srl t0, t0, 24; andi t0, t0, 1', true],
  ['sll t0, t0, 7; srl t0, t0, 31', true],
  ['srl t0, t0, 24; andi t0, t0, 0x80', false],
  ['srl t1, t0, 7; or t0, t0, t1; srl t0, t0, 24; andi t0, t0, 1', false],
])('a wait for GPUSTAT after %s is skipped across lines only if the odd line is left out', (pick, isCrossed) => {
  const source = `
    ${set(0x1814, 0x03000000)} out: lhu t2, 0x1100(s7); nop; addu s3, s3, t2
    loop: lw t0, 0x1814(s7); nop; ${pick}; beq t0, s1, loop; nop; b out; move s1, t0`;
  expect(expectAgreement(source, 200_000).longestSkip > 100_000).toBe(isCrossed);
});

test('generated waits end the same when their rounds are skipped', () => {
  let skips = 0;
  for (let seed = 1; seed <= 20; seed++) skips += expectAgreement(generateWait(seed), 60_000).skips;
  expect(skips).toBeGreaterThan(10);
});

test('nearly all of a long wait is skipped', () => {
  const { skippedCycles } = expectAgreement('loop: addiu s1, s1, -1; b loop; nop', 2_000_000);
  expect(skippedCycles).toBeGreaterThan(1_980_000);
});

test.each([
  ['', 1],
  ['', 30],
  [`${set(0x1010, 0x132471)}`, 1],
  [`${set(0x1128, 9000)} ${set(0x1124, 0x58)}`, 1],
])("the time of the kernel's long calls passes the same in one go (%#)", (setUp, pieces) => {
  const bzero = 'move a0, s6; li a1, 20000; li t2, 0xa0; jalr ra, t2; addiu t1, zero, 0x28';
  const source = `${setUp}; loop: ${bzero}; lhu t0, 0x1100(s7); nop; addu s3, s3, t0; b loop; nop`;
  const traps = jest.spyOn(ReplacementKernel.prototype, 'trap');
  expectAgreement(source, 700_000, { kernel: true, pieces });
  const interpreted = traps.mock.contexts.filter((kernel) => kernel === traps.mock.contexts[0]).length;
  expect(traps.mock.calls.length - interpreted).toBeLessThan(interpreted / 4);
  traps.mockRestore();
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])('random bytes %d, run as code, end their frame and agree', (seed) => {
  const dice = new Dice(seed);
  const aim = (register: number): string =>
    `li ${register}, ${dice.pick([0x1f801000, 0x1f801080, 0x1f801800, 0x80010000])}`;
  const noise = (): string => `.word ${dice.below(3) ? dice.word() : dice.word() & 0xffff00fc}`;
  const source = [...Array.from({ length: 25 }, (_, i) => aim(i + 1)), ...Array.from({ length: 400 }, noise)].join(
    '; ',
  );
  expectAgreement(source, 40_000, { kernel: seed % 2 === 0 });
});
