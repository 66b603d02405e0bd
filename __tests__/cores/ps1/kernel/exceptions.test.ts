import { readFileSync } from 'node:fs';
import { seeded } from '../device-board';
import { BUFFER, fixture, Guest } from './guest';

const VBLANK_COUNTER = 0xf2000003;
const USER_EVENT = 0xf3000001;

let guest;
beforeEach(() => (guest = Guest.boot()));

const lineOf = (name) =>
  readFileSync(fixture('kernel.c'), 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(` ${name}(void)`)) + 1;

function countVerticalBlanks() {
  guest.openEvent(VBLANK_COUNTER, 2, 'count');
  guest.b(0x04, 3);
  guest.enableInterrupts();
}

test('a program starts with the tables that psx-spx describes, and no register written', () => {
  const sizes = [0x104, 0x10c, 0x114, 0x124, 0x144, 0x154].map((address) => guest.machine.read32(address));
  expect(sizes).toEqual([4 * 8, 4, 4 * 0xc0, 16 * 0x1c, 16 * 0x2c, 10 * 0x50]);
  expect(guest.machine.run(1).writes()).toEqual([]);
});

test.each([
  ['ntsc', 'A'],
  ['pal', 'E'],
])('the ROM of a %s console says so where the SDKs look', (region, letter) => {
  expect(Guest.boot({ region }).text(0xbfc7ff52)).toBe(letter);
});

describe('events', () => {
  test('the kernel has the first five, and there are sixteen', () => {
    const handles = Array.from({ length: 12 }, () => guest.b(0x08, USER_EVENT, 1, 0x2000, 0));
    expect([handles[0], handles[10], handles[11]]).toEqual([0xf1000005 | 0, 0xf100000f | 0, -1]);
    guest.a(0x72);
    expect(guest.b(0x08, USER_EVENT, 1, 0x2000, 0)).toBe(0xf1000000 | 0);
  });

  test('one is ready once for each delivery that matches while it is enabled', () => {
    const event = guest.openEvent(USER_EVENT, 1);
    const after = (...calls) => (calls.forEach((call) => guest.b(...call)), guest.b(0x0b, event));
    expect(after([0x07, USER_EVENT, 2])).toBe(0);
    expect([after([0x07, USER_EVENT, 1]), after()]).toEqual([1, 0]);
    expect(after([0x07, USER_EVENT, 1], [0x20, USER_EVENT, 1])).toBe(0);
    expect(after([0x0d, event], [0x07, USER_EVENT, 1])).toBe(0);
  });

  test('every matching callback runs', () => {
    for (const spec of [1, 2, 1]) guest.openEvent(USER_EVENT, spec, 'count');
    guest.b(0x07, USER_EVENT, 1);
    expect(guest.machine.read32('counter')).toBe(2);
  });

  test('WaitEvent returns after the interrupt', () => {
    guest.machine.write32('result', guest.openEvent(VBLANK_COUNTER, 2));
    guest.b(0x04, 3);
    guest.enableInterrupts();
    expect(guest.start('wait_for_event').machine.run(1).read32('finished')).toBe(0);
    expect(guest.finish()).toBe(101);
  });

  test('WaitEvent with interrupts off is a deadlock', () => {
    guest.machine.write32('result', guest.openEvent(VBLANK_COUNTER, 2));
    expect(guest.start('wait_for_event').machine.run(2).panic).toMatchObject({
      kind: 'deadlock',
      line: lineOf('wait_for_event'),
    });
  });

  test('a root counter calls back at its own rate', () => {
    guest.openEvent(0xf2000002, 2, 'count');
    guest.b(0x02, 2, 50_000, 0x1001);
    guest.b(0x04, 2);
    guest.enableInterrupts();
    const start = guest.machine.cycles;
    const periods = (guest.machine.run(3).cycles - start) / 50_000;
    expect(Math.abs(guest.machine.read32('counter') - periods)).toBeLessThan(1.1);
  });
});

describe('interrupts', () => {
  test('go through the chains by priority, and then to the hook', () => {
    guest.start('run_chains').finish();
    expect(guest.text('order')).toBe('daSh');
  });

  test('leave every register as it was', () => {
    countVerticalBlanks();
    expect(guest.start('keep_registers').finish()).toBe(1);
  });

  test('are served during a long call, which lets frames end', () => {
    countVerticalBlanks();
    expect(guest.start('clear_a_lot').finish()).toBe(BUFFER + 1);
    // 64 KiB at 105 cycles a byte is a little over twelve frames.
    expect([guest.machine.frame, guest.machine.read32('counter')]).toEqual([13, 12]);
  });

  test("the kernel's own writes are the BIOS's, at the program's place", () => {
    countVerticalBlanks();
    const { by, source } = guest.machine.run(2).writes('I_STAT').at(-1);
    expect([by, source.file]).toEqual(['BIOS', expect.stringMatching(/kernel\.c$/)]);
  });

  test('EnterCriticalSection tells whether they were on', () => {
    guest.a(0x57);
    expect(guest.machine.call('system_call', 1)).toBe(0);
    guest.enableInterrupts();
    expect(guest.machine.call('system_call', 1)).toBe(1);
  });

  test("work after PsyQ's patches, and run a hook that was patched in", () => {
    guest.start('patch_kernel').finish();
    guest.machine.write32('I_MASK', 1);
    guest.enableInterrupts();
    expect(guest.start('keep_registers').finish()).toBe(1);
    expect(guest.machine.faults).toEqual([]);
  });
});

test('threads take turns, each with its own registers', () => {
  expect(guest.start('switch_threads').finish()).toBe(0xff000001 | 0);
  expect(guest.lines).toEqual(['thread 1', 'main 1', 'thread 2', 'main 2']);
});

test('a call that the program has replaced in its table goes to the program', () => {
  guest.a(0x57);
  guest.machine.write32(0x200 + 4 * 0x1b, guest.addressOf('count'));
  guest.a(0x1b);
  expect(guest.machine.read32('counter')).toBe(1);
});

describe('the end of a program', () => {
  test.each([
    ['load_misaligned', 'exception', /AdEL.*0x80100001/],
    ['store_to_nothing', 'exception', /DBE.*0x80900010/],
    ['overflow', 'exception', /overflow/],
    ['use_fpu', 'exception', /no FPU/],
    ['run_garbage', 'undefined-instruction', /0xFC000000$/],
    ['run_mips32', 'undefined-instruction', /MIPS32/],
    ['divide_by_zero', 'division-by-zero', /zero/],
    ['jump_to_nothing', 'bad-jump', /0x80A00000/],
    ['call_null', 'bad-jump', /null pointer/],
    ['call_zeros', 'bad-jump', /empty RAM/],
    ['call_nothing', 'bad-jump', /B\(11h\)/],
    ['copy_too_much', 'exception', /memcpy.*0x80800000/],
  ])('%s is a crash at its line', (scenario, kind, message) => {
    const { panic } = guest.start(scenario).machine.run(2);
    expect(panic).toMatchObject({ kind, message: expect.stringMatching(message), line: lineOf(scenario) });
    expect(panic.backtrace.slice(0, 2).map((frame) => frame.function)).toEqual([scenario, 'main']);
  });

  test('an exception that the program handles is no crash', () => {
    guest.openEvent(0xf0000010, 0x1000, 'skip_instruction');
    expect(guest.start('divide_by_zero').finish()).toBe(0);
    expect([guest.machine.panic, guest.machine.read32('counter')]).toEqual([undefined, 1]);
  });

  test('nor is one that goes to its own A(40h)', () => {
    guest.start('run_garbage').machine.write32(0x200 + 4 * 0x40, guest.addressOf('skip_instruction'));
    guest.finish();
    expect([guest.machine.panic, guest.machine.read32('counter')]).toEqual([undefined, 1]);
  });

  test("a main that returns to PsyQ's start-up code exits", () => {
    const { machine } = guest.start('end_as_psyq');
    const returned = guest.addressOf('screen') + 1;
    expect([machine.run(1).exitCode, machine.panic]).toEqual([returned, undefined]);
  });

  test('an interrupt that nothing acknowledges is a deadlock', () => {
    guest.c(0x0a, 3, 0);
    guest.b(0x04, 3);
    guest.enableInterrupts();
    const { panic } = guest.machine.runUntil((machine) => machine.panic, { within: 40 });
    expect(panic).toMatchObject({ kind: 'deadlock', message: expect.stringContaining('VBLANK') });
  });

  test('exit gives its code', () => {
    expect(guest.start('leave').machine.run(1).exitCode).toBe(3);
  });
});

test('a call that is not emulated is a fault that names it', () => {
  guest.c(0x17, BUFFER);
  expect(guest.machine.faults).toMatchObject([{ kind: 'unsupported', message: expect.stringContaining('_circgetc') }]);
});

test('the TTY has no input', () => {
  expect(guest.a(0x3b)).toBe(-1);
  expect(guest.a(0x3d, guest.put('old'))).toBe(BUFFER);
  expect(guest.text(BUFFER)).toBe('');
  guest.c(0x16);
  expect(guest.machine.faults).toEqual([]);
});

test('a program cannot be loaded from a device that does not exist', () => {
  expect(guest.a(0x42, guest.put('sim:MAIN.EXE'), BUFFER + 0x100)).toBe(0);
  expect(guest.machine.faults).toEqual([]);
});

test('any call with any arguments returns, crashes or waits, and the frame still ends', () => {
  const random = seeded(1);
  const argument = () =>
    [random(4), -random(300), random(2 ** 32), BUFFER + 4 * random(99), random(0x10000), 0x7fffffff][random(6)];
  guest.put('bu00:%s%n%*d');
  guest.a(0x57);
  for (let round = 0; round < 150; round++) {
    const { machine } = guest.fork();
    machine.write32('call_vector', 0xa0 + 0x10 * random(3)).write32('call_number', random(0xc0 >> random(3)));
    try {
      machine.invoke('kernel_call', [argument(), argument(), argument(), argument()], { maxCycles: 20_000 });
    } catch (error) {
      expect(error.message).toMatch(/^The call to kernel_call (panicked|did not return)/);
    }
    if (round % 10 === 0 && machine.exitCode === undefined) expect(machine.run(1).frame).toBe(1);
  }
});
