import { cyclesOf, run, set } from './rig';

const nops = (count: number): string => 'nop;'.repeat(count);
const times = (count: number, instruction: string): string => `${instruction};`.repeat(count);

test.each([
  [1, 6],
  [2, 6],
  [3, 5],
  [4, 4],
  [5, 3],
  [6, 2],
  [7, 2],
])('a load from RAM that is used %d instructions later costs %d cycles more than a nop', (gap, extra) => {
  expect(cyclesOf(`lw t0, 0(s6); ${nops(gap)} move t1, t0; ${nops(8 - gap)}`)).toBe(10 + extra);
});

test.each([
  ['the scratchpad', 'lw t0, 0(s7); nop; move t1, t0', 3],
  ['an on-chip register', 'lw t0, 0x1070(s7); nop; move t1, t0', 7],
  ['RAM, three times', 'lw t0, 0(s6); lw t0, 0(s6); lw t0, 0(s6); nop; move t1, t0', 23],
  ['a BIOS byte', 'lb t0, 0(s4); nop; move t1, t0', 11],
  ['a BIOS word', 'lw t0, 0(s4); nop; move t1, t0', 35],
])('loading %s', (_, body, cycles) => {
  expect(cyclesOf(body, 'lui s4, 0xbfc0')).toBe(cycles);
});

test.each([
  ['one store to RAM', 'sw t0, 0(s6)', 3],
  ['four to one DRAM page', 'sw t0, 0(s6); sw t0, 0x3fc(s6); sw t0, 0(s6); sw t0, 4(s6)', 9],
  ['three to alternate pages', 'sw t0, 0(s6); sw t0, 0x400(s6); sw t0, 0(s6)', 15],
  ['four to a timer, with time to drain', times(4, 'sh t0, 0x1128(s7)') + nops(4), 8],
  ['seven to a timer', times(7, 'sh t0, 0x1128(s7)') + nops(1), 14],
])('a load waits for the write queue after %s', (_, body, cycles) => {
  expect(cyclesOf(body)).toBe(cycles);
});

test.each([
  [0x0000, 0x0000, [2, 11, 5, 47]],
  [0x1000, 0x0000, [2, 7, 5, 31]],
  [0x0021, 0x0000, [2, 15, 7, 79]],
  [0x0100, 0x0005, [2, 23, 5, 98]],
  [0x0200, 0x0050, [2, 31, 5, 47]],
  [0x0400, 0x0500, [2, 11, 5, 113]],
  [0x0800, 0x5000, [2, 31, 10, 127]],
])('the external bus with delay %d and common delay %d', (delay, common, expected) => {
  const bodies = [times(1, 'sw t0, 0x1d84(s4)'), times(2, 'sw t0, 0x1d84(s4)')];
  bodies.push(times(1, 'lb t0, 0x1d84(s4)'), times(4, 'lw t0, 0x1d84(s4)'));
  expect(bodies.map((body) => cyclesOf(body, set(0x1014, delay) + set(0x1020, common) + 'lui s4, 0xbf80'))).toEqual(
    expected,
  );
});

test('a queue that is full of stores to other rows loses 11 cycles in 256 to refresh', () => {
  const stores = times(4, 'sw t0, 0(s6); sw t0, 0x400(s6)');
  const time = cyclesOf(`li t8, 100; fill: ${stores} bnez t8, fill; addiu t8, t8, -1`);
  expect(Math.abs(time - (101 * 8 * 6 * 256) / (256 - 11))).toBeLessThan(20);
});

describe('fetching', () => {
  const call = (setUp: string, target: string): number => {
    const rig = run(`
      addiu s5, zero, 1
      again: ${setUp}; li t0, ${target}; sh zero, 0x1104(s7); nop; jalr ra, t0; nop; lhu v0, 0x1100(s7); nop
      bnez s5, again; addiu s5, s5, -1; b end; nop
      .align 0x800; routine: ${nops(6)} jr ra; nop
      .align 0x1000; nop; .align 0x800; rival: ${nops(6)} jr ra; nop`);
    return rig.get('v0');
  };

  test('a line that another has evicted costs five cycles', () => {
    expect(call('jal rival; nop', 'routine') - call('', 'routine')).toBe(2 * 5);
  });

  test('each uncached instruction costs five more', () => {
    expect(call('', '0xa0010800') - call('', 'routine')).toBe(8 * 5);
  });
});
