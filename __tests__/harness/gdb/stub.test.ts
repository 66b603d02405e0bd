import fc from 'fast-check';
import { boot, parseInput, type Machine } from '../../../harness/api';
import { Debuggee } from '../../../harness/gdb/debuggee';
import { Playback } from '../../../harness/session/playback';
import { Stub } from '../../../harness/gdb/stub';
import { driverOf } from '../../../harness/api/internals';
import { build, example } from '../../support/roms';

const PLATFORMER = example('gba-platformer/build/platformer.elf');
const CUBE = example('ps1-cube/build/cube.elf');

const packet = (text: string) =>
  `$${text}#${(Buffer.from(text, 'latin1').reduce((sum, byte) => sum + byte, 256) % 256).toString(16).padStart(2, '0')}`;
const word = (value: number) => Buffer.from(Uint32Array.of(value).buffer).toString('hex');

/** GDB's side of the conversation. */
function attach(rom: string, replay = 'wait 60') {
  const machine = boot(rom);
  const driver = driverOf(machine);
  let received = '';
  const stub = new Stub(
    new Debuggee(driver, { playback: new Playback(driver, parseInput(replay)), afterFrame() {} }),
    (data) => (received += data),
    () => 7,
  );
  const gdb = {
    machine,
    stub,
    console: '',
    raw(data: string) {
      received = '';
      stub.receive(data);
      return received;
    },
    ask(text: string) {
      gdb.raw(packet(text));
      while (stub.state === 'running') stub.run();
      const replies = [...received.matchAll(/\$([^#]*)#../g)].map(([, reply]) => reply);
      expect(received).toBe(`+${replies.map(packet).join('')}`);
      for (const output of replies.slice(0, -1)) gdb.console += Buffer.from(output.slice(1), 'hex');
      return replies.at(-1);
    },
    monitor: (text: string) => String(Buffer.from(gdb.ask(`qRcmd,${Buffer.from(text).toString('hex')}`), 'hex')),
    pc: () => Buffer.from(gdb.ask(machine.console === 'gba' ? 'pf' : 'p25'), 'hex').readUInt32LE(),
    address: (name: string) => (driver.session.program.symbols.find(name).address & ~1) >>> 0,
    functionName: () => driver.session.program.symbols.framesAt(gdb.pc()).at(-1)?.function,
  };
  return gdb;
}

describe.each([
  {
    rom: PLATFORMER,
    architecture: 'armv4t',
    count: 17,
    fn: 'update_world',
    variable: 'ticks',
    undefinedWord: 0xe7f000f0,
  },
  { rom: CUBE, architecture: 'mips:3000', count: 72, fn: 'end_frame', variable: 'top', undefinedWord: 0xfc000000 },
])('$architecture', ({ rom, architecture, count, fn, variable, undefinedWord }) => {
  test('describes its registers, in pieces', () => {
    const gdb = attach(rom);
    const [first, rest] = ['0,20', '20,3000'].map((part) => gdb.ask(`qXfer:features:read:target.xml:${part}`));
    const xml = first.slice(1) + rest.slice(1);

    expect([first[0], rest[0]]).toEqual(['m', 'l']);
    expect(xml).toContain(`<architecture>${architecture}</architecture>`);
    expect(xml.match(/<reg /g)).toHaveLength(count);
    expect(gdb.ask('g')).toHaveLength(8 * count);
  });

  test('reads and writes registers and memory', () => {
    const gdb = attach(rom);
    const at = gdb.address(variable).toString(16);

    expect([gdb.ask('P3=78563412'), gdb.ask('g').slice(24, 32)]).toEqual(['OK', '78563412']);
    expect([gdb.ask(`G${gdb.ask('g').replace('78563412', '01000000')}`), gdb.ask('p3')]).toEqual(['OK', '01000000']);
    expect([gdb.ask(`M${at},3:0a0b0c`), gdb.ask(`mffffffff${at.padStart(8, '0')},4`)]).toEqual(['OK', '0a0b0c00']);
    expect(gdb.machine.read32(variable)).toBe(0x0c0b0a);
    expect(['m70000000,4', 'M70000000,1:00', `M${at},2:00`, 'p99', 'mxyz'].map(gdb.ask)).toEqual(Array(5).fill('E01'));
  });

  test('stops at a breakpoint in each frame, and steps', () => {
    const gdb = attach(rom);
    const entry = gdb.address(fn);
    gdb.ask(`Z0,${entry.toString(16)},4`);

    expect([gdb.ask('c'), gdb.pc()]).toEqual(['S05', entry]);
    const { frame } = gdb.machine;
    expect([gdb.ask('s'), gdb.pc() - entry]).toEqual(['S05', rom === CUBE ? 4 : 2]);
    expect([gdb.ask('c'), gdb.pc(), gdb.machine.frame]).toEqual(['S05', entry, frame + 1]);
  });

  test('a watchpoint stops before the store, where GDB expects it', () => {
    const gdb = attach(rom, 'wait 20');
    const at = gdb.address(variable).toString(16);
    gdb.monitor('frame 8');
    gdb.ask('c');
    const before = gdb.machine.read32(variable);
    gdb.ask(`Z2,${at},4`);

    expect([gdb.ask('c'), gdb.functionName(), gdb.machine.read32(variable)]).toEqual([`T05watch:${at};`, fn, before]);
    gdb.ask('s');
    expect(gdb.machine.read32(variable)).not.toBe(before);

    gdb.ask(`z2,${at},4`);
    gdb.ask(`Z3,${at},4`);
    expect(gdb.ask('c')).toBe(`T05rwatch:${at};`);
  });

  test('stops before an instruction that crashes', () => {
    const gdb = attach(rom);
    const at = rom === CUBE ? 0x80100000 : 0x02000100;
    gdb.ask(`M${at.toString(16)},10:${[0, 0, undefinedWord, 0].map(word).join('')}`);

    expect([gdb.ask(`c${at.toString(16)}`), gdb.pc()]).toEqual([expect.stringMatching(/^S0[4b]$/), at + 8]);
    expect(gdb.console).toContain('The ROM crashed in frame 1');
  });

  test('halting changes nothing, and the replay drives the buttons', () => {
    const replay = 'wait 6\nhold RIGHT\npress UP';
    const gdb = attach(rom, replay);
    const plain = boot(rom).play(parseInput(replay));
    gdb.ask(`Z0,${gdb.address(fn).toString(16)},4`);
    while (!gdb.console.includes('The run is over, after frame 10')) gdb.ask(gdb.machine.cycles % 3 ? 's' : 'c');

    const writesOf = (machine: Machine) =>
      machine.writes().flatMap(({ frame, cycle, value }) => (frame <= 10 ? `${cycle} ${value}` : []));
    expect(writesOf(gdb.machine)).toEqual(writesOf(plain));
    expect(gdb.machine.screen().png()).toEqual(plain.screen().png());
  });
});

test('a replay waits, sets and checks as it does with no debugger', () => {
  const gdb = attach(
    build('first'),
    'skip lag\nwait 1\nset rng_seed 8\nhold START\nuntil log "level"\nexpect player.lives == 9',
  );
  gdb.ask(`Z0,${gdb.address('start_level').toString(16)},2`);
  expect([gdb.ask('c'), gdb.machine.frame, gdb.machine.variable('rng_seed')]).toEqual(['S05', 7, 8]);
  gdb.ask('c');
  expect(gdb.console).toContain('input:6: expect player.lives == 9 is false in frame 13: player.lives is 3');
});

test('a step passes over a BIOS call and the interrupt inside it', () => {
  const gdb = attach(PLATFORMER);
  gdb.ask(`Z0,${gdb.address('update_world').toString(16)},2`);
  gdb.ask('c');
  const back = Buffer.from(gdb.ask('pe'), 'hex').readUInt32LE().toString(16);
  gdb.ask(`Z0,${back},2`);
  gdb.ask('c');
  const { frame } = gdb.machine;
  const seen = new Set<string>();
  while (gdb.machine.frame === frame) {
    gdb.ask('s');
    seen.add(gdb.functionName());
  }

  expect(seen).toContain('main');
  expect([seen.has(undefined), seen.has('on_interrupt')]).toEqual([false, false]);
});

test('stops at a panic with its whole message, and ends after that', () => {
  const gdb = attach(
    example('gba-panic/build/doors.elf'),
    'wait 5\npress RIGHT\npress RIGHT\npress RIGHT\npress A\nwait 9',
  );

  expect(gdb.ask('c')).toBe('S06');
  expect(gdb.console).toMatch(/the len is 3 but the index is 3.*src\/hall.rs:44/s);
  expect([gdb.ask('C06'), gdb.stub.state]).toEqual(['W07', 'ended']);
});

test('monitor stops at a cycle, and Ctrl-C stops a run', () => {
  const gdb = attach(PLATFORMER);
  gdb.monitor('cycle 123456');
  gdb.ask('c');

  expect(gdb.machine.cycles - 123456).toBeGreaterThanOrEqual(0);
  expect(gdb.machine.cycles - 123456).toBeLessThan(50);
  expect(gdb.monitor('status')).toContain(`Cycle: ${gdb.machine.cycles}.`);
  expect([gdb.raw(packet('c')), gdb.raw('\x03')]).toEqual(['+', packet('S02')]);
});

test('framing: split, damaged, oversized and unknown packets', () => {
  const gdb = attach(PLATFORMER);

  expect([...packet('?')].map(gdb.raw).join('')).toBe(`+${packet('S05')}`);
  expect(gdb.raw('-')).toBe(packet('S05'));
  expect([gdb.raw('$g#00'), gdb.raw(packet('g'.repeat(20_000)))]).toEqual(['-', '-']);
  expect([gdb.ask('vFile:open:2f,0,0'), gdb.ask('m8000000,ffffffffffffffff').length]).toEqual(['', 0x4000]);
  expect([gdb.ask('QStartNoAckMode'), gdb.raw(packet('?'))]).toEqual(['OK', packet('S05')]);
});

test.each([PLATFORMER, CUBE])('mutated packets get an answer, and never an exception (%#)', (rom) => {
  const samples =
    'g G00000000 pf Pf=00000002 P19=ffffffff P25=01000000 m4000000,8 M4000208,2:0100 M1f801810,4:00000002 Z0,8000000,4 Z4,0,ffffffff z2,0,4 c s0 qRcmd,7374 qXfer:features:read:target.xml:0,9';
  const edit = fc.tuple(
    fc.nat(20),
    fc.nat(2),
    fc.string({ unit: fc.constantFrom(...'0189af,:;=-}*\xff'), maxLength: 9 }),
  );
  const mutated = fc
    .tuple(fc.constantFrom(...samples.split(' ')), edit)
    .map(([text, [at, removed, added]]) => text.slice(0, at) + added + text.slice(at + removed));
  const property = fc.property(fc.array(mutated, { minLength: 10 }), (texts) => {
    const gdb = attach(rom);
    const answered = texts.every((text) => /^\+\$/.test(gdb.raw(packet(text)) + gdb.raw('\x03')));
    gdb.raw(packet('s'));
    gdb.stub.run();
    return answered;
  });

  fc.assert(property, { seed: 1, numRuns: Number(process.env.MUTATION_RUNS ?? 5) });
});
