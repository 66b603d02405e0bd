import { Writer } from '../../../../cores/core';
import { DATA, Rig, run, set } from './rig';

const BUS_ERROR = 7;

test('RAM repeats through 8 MiB of each segment', () => {
  const rig = run('li t0, 0x12345678; sw t0, 0(s6)');
  for (const address of [0x00100000, 0x80300000, 0xa0700000]) expect(rig.core.peek(address, 32)).toBe(0x12345678);
});

test.each([0x80800000, 0x20000000, 0xbf800000, 0x1f800400, 0x1f801024, 0x1f801828, 0x1fc80000, 0xc0000000])(
  'nothing answers at %d',
  (address) => {
    const rig = run(`li t0, ${address}; here: lw v0, 0(t0)`);
    expect(rig.get('k1')).toBe(BUS_ERROR);
    expect(rig.reported('fault')).toEqual([['unmapped-access', address, rig.labels.here]]);
    expect(rig.core.isMapped(address)).toBe(false);
  },
);

test('RAM_SIZE can take the mirrors away', () => {
  expect(run(`${set(0x1060, 0x888)} lui t0, 0x8020; lw v0, 0(t0)`).get('k1')).toBe(BUS_ERROR);
});

test.each([
  ['DPCR', 0x10f0, 'sb t0, 0', 0x12345678],
  ['DPCR', 0x10f0, 'sb t0, 1', 0x34567800],
  ['DPCR', 0x10f0, 'sh t0, 2', 0x56780000],
  ['DPCR', 0x10f0, 'swl t0, 1', 0x00001234],
  ['I_MASK', 0x1074, 'sw t0, 0', 0x12340678],
  ['SIO0_MODE', 0x1048, 'sw t0, 0', 0x00000038],
  ['a voice', 0x1c04, 'sb t0, 0', 0x00005678],
  ['a voice', 0x1c04, 'sb t0, 1', 0x00000000],
  ['a voice', 0x1c04, 'sb t0, 2', 0x56780000],
  ['a voice', 0x1c04, 'sw t0, 0', 0x12345678],
  ['a voice', 0x1c04, 'swr t0, 1', 0x00007800],
  ['the scratchpad', 0x0010, 'sb t0, 2', 0x00780000],
])('%s at %d after %s reads as on a console', (_, offset, store, expected) => {
  const source = `li t0, 0x12345678; addiu t1, s7, ${offset}; sw zero, 0(t1); ${store}(t1); lw v0, 0(t1)`;
  expect(run(source).get('v0')).toBe(expected);
});

test('register writes are traced without mirrors, with their width and instruction', () => {
  const rig = run('lui t1, 0xbf80; li t0, 0x10203; here: sh t0, 0x1074(t1); sw t0, 0(s7); sw t0, 0(s6)');
  expect(rig.reported('write')).toEqual([[0x1f801074, 0x203, 16, Writer.Cpu, rig.labels.here, false]]);
});

test('the later words of a GP0 packet are marked', () => {
  const rig = run([0x02000000, 0, 0x00100010, 0xe1000000].map((word) => set(0x1810, word)).join(''));
  expect(rig.reported('write').map((write) => write.at(-1))).toEqual([false, true, true, false]);
});

test('an interrupt is taken only while it is unmasked, and until it is acknowledged', () => {
  const wait = 'wait: lw t0, 0x1070(s7); nop; andi t0, t0, 0x40; beqz t0, wait; nop';
  const timer = `${set(0x1128, 100)} ${set(0x1124, 0x10)} li t0, 0x401; mtc0 t0, 12; ${wait}; move v0, gp`;
  const rig = run(`${timer}; ${set(0x1074, 0x40)} nop; nop`);
  expect([rig.get('v0'), rig.get('gp'), rig.core.peek(0x1f801070, 16)]).toEqual([0, 1, 0]);
});

describe('the debug ports', () => {
  test('identify themselves, print and log, and stay out of the trace', () => {
    const rig = run(`lw v0, 0x2080(s7); li t0, 0x6948; sw t0, 0(s6); sb t0, 0x2080(s7); sw s6, 0x2084(s7)`);
    expect(rig.get('v0')).toBe(0x58534350);
    expect(rig.reports.map((report) => report.slice(0, 2))).toEqual([
      ['print', 0x48],
      ['log', 'Hi'],
    ]);
  });

  test('an exit stops the CPU, and frames go on', () => {
    const rig = new Rig('li t0, 3; sh t0, 0x2082(s7); sw t0, 0(s6)');
    rig.core.run(Infinity);
    rig.core.run(Infinity);
    expect([rig.reported('exit'), rig.core.peek(DATA, 32), rig.core.frame]).toEqual([[[3]], 0, 2]);
  });
});

test.each([
  ['lw v0, 8(zero)', 'null-access', 8],
  ['sb v0, 0(zero)', 'null-access', 0],
  ['sw v0, 0x1044(s7)', 'read-only-write', 0x1f801044],
  ['sw v0, 0(s4)', 'read-only-write', 0xbfc00000],
  ['lb v0, 0x2041(s7)', 'write-only-read', 0x1f802041],
  ['lw v0, 2(s6)', 'misaligned-access', DATA + 2],
  ['sb v0, 0(s5)', 'unmapped-access', 0x1f000000],
  ['sw s3, 0x130(s2)', 'reserved-value', 0xfffe0130],
])('%s is a fault of kind %s', (source, kind, address) => {
  const rig = run(`lui s4, 0xbfc0; lui s5, 0x1f00; lui s2, 0xfffe; li s3, 0x1eb88; here: ${source}`);
  expect(rig.reported('fault')).toEqual([[kind, address, rig.labels.here]]);
});

test('stores to address 0 that flush a write to the CD-ROM are no fault', () => {
  expect(run('sb zero, 0x1800(s7); sw v0, 0(zero); sw v0, 0(zero)').faults).toEqual([]);
});

test('what SDKs do in the ordinary way is no fault', () => {
  expect(
    run('lw v0, 0x100(zero); lui t0, 0x8000; lw v1, 0(t0); lui t1, 0x1f00; lw a0, 0x84(t1); sb v0, 0x2041(s7)').faults,
  ).toEqual([]);
});
