// Times and flags are from GBATEK's chapters on the link port and on MultiBoot.
import { boot, link, parseInput } from '../../harness/api';
import { driverOf } from '../../harness/api/internals';
import { summarise } from '../../harness/messages/summary';
import { renderReport } from '../../harness/web/report';
import { fixturePath, sessionOf } from '../support/diagnostics';
import { fileWith } from '../support/roms';

const ROM = fixturePath('link/link.elf');
const [NORMAL_8, NORMAL_32, MULTI, UART, IRQ] = [0, 0x1000, 0x2000, 0x3000, 0x4000];
const [CLOCK, FAST, CHILD, READY, ERROR, START] = [1, 2, 4, 8, 0x40, 0x80];
const [CTS, EIGHT_BITS, FIFO, PARITY, SEND_AND_RECEIVE] = [4, 0x80, 0x100, 0x200, 0xc00];
const SECOND = 2 ** 24;
/** What the fixture's own instructions add to a time, with a serial interrupt among them. */
const SLACK = 500;

/** One machine for each value of SIOCNT. */
function linked(controls: number[], options?) {
  const games = controls.map(() => boot(ROM, options));
  const cable = link(...games);
  games[0].run(2);
  games.forEach((game, seat) => game.write16('RCNT', 0).write16('SIOCNT', controls[seat]));
  return Object.assign(games, { cable });
}

const multi = (game) => [0, 1, 2, 3].map((seat) => game.read16(`SIOMULTI${seat}`));
const transfer = (game) => game.set('job', 'TRANSFER').run(2);
const expectTime = (game, cycles: number) => {
  expect(game.variable('elapsed')).toBeGreaterThanOrEqual(Math.floor(cycles));
  expect(game.variable('elapsed')).toBeLessThan(cycles + SLACK);
};

function chatting(players = 2, options?) {
  const games = linked(new Array(players).fill(MULTI | IRQ | 3), options);
  for (const game of games) game.set('job', 'CHATTER');
  return games;
}
const stateOf = (game) => [game.frame, game.cycles, game.variable('digest'), game.variable('interrupts')];

describe('multi-player mode', () => {
  test.each([
    [2, 3, 115200],
    [3, 1, 38400],
    [4, 0, 9600],
  ])('%i consoles at rate %i each get all words, their ID and an interrupt', (players, rate, baud) => {
    const games = linked(new Array(players).fill(MULTI | IRQ | rate));
    games.forEach((game, seat) => game.write16('SIODATA8', 0x1111 * (seat + 1)));
    transfer(games[0]);
    const words = [0x1111, 0x2222, 0x3333, 0x4444].fill(0xffff, players);
    games.forEach((game, seat) => {
      expect([multi(game), game.variable('interrupts')]).toEqual([words, 1]);
      expect(game.read16('SIOCNT') & 0xfc).toBe((seat << 4) | READY | (seat > 0 ? CHILD : 0));
    });
    expectTime(games[0], (18 * players * SECOND) / baud + (players < 4 ? 512 : 0));
  });

  test('a console in another mode is not ready, and the one after it gets the error flag', () => {
    const [parent, , last] = linked([MULTI, NORMAL_8, MULTI]);
    transfer(parent.write16('SIODATA8', 7));
    expect([parent.read16('SIOCNT') & (READY | ERROR), multi(parent)]).toEqual([0, [7, 0xffff, 0xffff, 0xffff]]);
    expect(last.read16('SIOCNT') & ERROR).toBe(ERROR);
  });

  test('one store can set the data and start', () => {
    const [parent, child] = linked([MULTI | 3, MULTI | 3]);
    parent
      .run(1)
      .write32(0x04000128, 0x4321_0000 | MULTI | START | 3)
      .run(1);
    expect(multi(child)[0]).toBe(0x4321);
  });

  test('two rates are an error', () => {
    const games = linked([MULTI | 3, MULTI | 2]);
    transfer(games[0]);
    expect(games.map((game) => game.read16('SIOCNT') & ERROR)).toEqual([ERROR, ERROR]);
  });

  test('unplugging ends a transfer with an error, and each then runs alone', () => {
    const games = linked([MULTI, MULTI | IRQ]);
    const [parent, child] = games;
    parent
      .set('job', 'TRANSFER')
      .runTo('transfer')
      .write16('SIOCNT', MULTI | START);
    parent.swi(6, { r0: 1000, r1: 7 });
    expect(child.read16('SIOCNT') & START).toBe(START);
    games.cable.unplug();
    expect([child.run(2).read16('SIOCNT') & (ERROR | START), child.variable('interrupts')]).toEqual([ERROR, 1]);
    expect(parent.frame).toBe(child.frame - 2);
  });
});

describe('normal mode', () => {
  test.each([
    [0, 1, 0, 64],
    [1, 0, FAST, 8],
  ])('master %i and slave %i swap words', (master, slave, speed, bitCycles) => {
    const games = linked([NORMAL_32 | IRQ, NORMAL_32 | IRQ]);
    games[slave].write32('SIOMULTI0', 0xcafe0123).write16('SIOCNT', NORMAL_32 | IRQ | START);
    transfer(games[master].write32('SIOMULTI0', 0x89abcdef).write16('SIOCNT', NORMAL_32 | CLOCK | speed));
    expect([games[master].read32('SIOMULTI0'), games[slave].read32('SIOMULTI0')]).toEqual([0xcafe0123, 0x89abcdef]);
    expect(games[slave].variable('interrupts')).toBe(1);
    expectTime(games[master], 32 * bitCycles);
  });

  test.each([
    [0, 0x00],
    [8, 0xff],
  ])('a slave that has not started shifts nothing, and its SO of %i is seen on SI', (so, byte) => {
    const [master, slave] = linked([NORMAL_8 | CLOCK, NORMAL_8 | so]);
    slave.write16('SIODATA8', 0x5a);
    transfer(master.write16('SIODATA8', 0x33));
    expect([master.read8('SIODATA8'), slave.read8('SIODATA8'), master.read16('SIOCNT') & 4]).toEqual([
      byte,
      0x5a,
      so / 2,
    ]);
  });

  test('three consoles pass bytes down the chain', () => {
    const games = linked([NORMAL_8 | CLOCK, NORMAL_8 | START, NORMAL_8 | START]);
    games.forEach((game, seat) => game.write16('SIODATA8', seat + 1));
    transfer(games[0]);
    expect(games.map((game) => game.read8('SIODATA8'))).toEqual([0, 1, 2]);
  });
});

describe('UART mode', () => {
  const PLAIN = UART | EIGHT_BITS | SEND_AND_RECEIVE;
  const TEXT = [1, 2, 0x80, 0xff, 0x55, 6, 7, 8];
  const say = (game, count) => game.set('text', TEXT).set('count', count).set('job', 'SAY');
  const listen = (game, count) => game.set('count', count).set('job', 'LISTEN');

  test('bytes go across at ten bits each', () => {
    const [listener, speaker] = linked([PLAIN | IRQ, PLAIN]);
    listen(listener, 8);
    say(speaker, 8).run(1);
    expect(listener.variable('interrupts')).toBe(8);
    expect([listener.variable('text'), listener.variable('errors')]).toEqual([TEXT, 0]);
    const starts = speaker.writes('SIODATA8').map(({ cycle }) => cycle);
    expect(Math.abs(starts[1] - starts[0] - (10 * SECOND) / 9600)).toBeLessThan(SLACK);
  });

  test.each([
    ['overflows its FIFO', 0, 4, 1],
    ['is waited for under CTS', CTS, 8, 0],
  ])('a slow listener %s', (_, cts, count, errors) => {
    const [speaker, listener] = linked([PLAIN | cts | 3, PLAIN | FIFO | 3]);
    say(speaker, 8).run(2);
    listen(listener, count).run(2);
    expect([listener.variable<number[]>('text').slice(0, count), listener.variable('errors')]).toEqual([
      TEXT.slice(0, count),
      errors,
    ]);
  });

  test('the wrong parity is an error', () => {
    const [speaker, listener] = linked([PLAIN | PARITY | 3, PLAIN | PARITY | 8 | 3]);
    listen(listener, 1);
    say(speaker, 1).run(2);
    expect(listener.variable('errors')).toBe(1);
  });
});

test('in general-purpose mode, a falling SO interrupts the other console', () => {
  const [a, b] = linked([0, 0]);
  b.write16('RCNT', 0x8100);
  a.write16('RCNT', 0x8088).run(1);
  const before = b.variable<number>('interrupts');
  a.write16('RCNT', 0x8080).run(1);
  expect([b.read16('RCNT') & 4, b.variable('interrupts')]).toEqual([0, before + 1]);
});

describe('multiboot', () => {
  function sending(children: number, control: number) {
    const games = [boot(ROM), ...Array.from({ length: children }, () => boot(ROM).hold('START+SELECT'))];
    const cable = link(...games);
    games[0].run(2).write16('RCNT', 0).write16('SIOCNT', control).set('job', 'MULTIBOOT');
    return Object.assign(games, { cable });
  }

  test.each([
    [3, MULTI | 3, 3],
    [1, NORMAL_32 | CLOCK, 2],
  ])('%i children get the image with SIOCNT %i, and start it', (count, control, bootMode) => {
    const [parent, ...children] = sending(count, control);
    expect(parent.runUntil(() => parent.variable('result') === 0).frame).toBeLessThan(27);
    if (control & MULTI) expect(parent.read16('SIOCNT') & READY).toBe(READY);
    parent.run(9);
    children.forEach((child, index) => {
      expect([child.read32(0x020001bc), child.faults]).toEqual([0x12345678, []]);
      expect(child.read16(0x05000000)).toBe(((index + 1) << 8) | bootMode);
    });
  });

  test('a child with no cartridge waits too, unless the parent has none either', () => {
    // mov r0, #0x05000000; strb pc, [r0, #2]; b .
    const image = fileWith('child.mb', new Uint8Array(Uint32Array.of(0xe3a00405, 0xe5c0f002, 0xeafffffe).buffer));
    const [parent, child, ...peers] = [boot(ROM), boot(image), boot(image), boot(image)];
    link(parent, child);
    link(...peers);
    parent
      .run(2)
      .write16('RCNT', 0)
      .write16('SIOCNT', MULTI | 3)
      .set('job', 'MULTIBOOT')
      .run(30);
    expect([child.read32(0x05000000), peers[1].run(1).read8(0x05000002)]).toEqual([0x103, 0x10]);
  });

  test('a failure says so if no child waits', () => {
    const [parent] = linked([MULTI | 3, MULTI | 3]);
    expect(summarise(sessionOf(parent.set('job', 'MULTIBOOT').run(2)), false).join()).toContain('START+SELECT');
  });

  test('it fails if the cable is pulled out', () => {
    const games = sending(1, MULTI | 3);
    games[0].run(5);
    games.cable.unplug();
    expect(games[0].run(10).variable('result')).toBe(1);
  });
});

describe('running', () => {
  test('the result does not depend on which machine runs, on stops in mid-frame or on the engine', () => {
    const outcome = (play, options?) => {
      const games = chatting(3, options);
      games[1].hold('A');
      play(games);
      return games.map(stateOf);
    };
    const expected = outcome(([a]) => a.run(6));
    expect(expected[2][3]).toBe(18);
    expect(outcome(([, b, c]) => c.run(2) && b.run(4))).toEqual(expected);
    expect(outcome(([a, , c]) => a.run(2).runTo('transfer') && c.runTo('on_interrupt').run(4))).toEqual(expected);
    expect(outcome(([a]) => a.run(6), { engine: 'interpreter' })).toEqual(expected);
  });

  test('a replay needs no other machine', () => {
    const games = chatting();
    const [parent, child] = games;
    parent.run(3).runTo('transfer');
    child.hold('B').run(3);
    games.cable.unplug();
    link(child.run(1), parent);
    parent.run(3);
    for (const game of games) {
      expect(sessionOf(game).replay(() => {}).core.cycles).toBe(game.cycles);
      expect(game.history('digest').at(-1).to).toBe(game.variable('digest'));
    }
  });

  test('a frame that was not drawn can be looked at', () => {
    const [parent, child] = chatting();
    parent.run(5);
    expect(child.screen().pixel(0, 100)).toBe(child.read16(0x05000000));
  });

  test('a fork goes on as its cable would, and so do forks that are linked again', () => {
    const [a, b] = chatting();
    a.run(2).runTo('transfer').runTo('transfer');
    const [alone, a2, b2] = [b.fork(), a.fork(), b.fork()];
    link(a2, b2);
    alone.run(3);
    a2.run(3);
    expect(b.frame).toBe(alone.frame - 3);
    b.run(3);
    expect([alone, a2, b2].map(stateOf)).toEqual([b, a, b].map(stateOf));
  });

  test('machines that have run can be linked, and `set` works before the first frame', () => {
    const [a, b, c] = [boot(ROM).run(7), boot(ROM), boot(ROM)];
    link(a, b, c);
    b.set('count', 2);
    c.set('count', 3);
    a.run(2);
    expect([a, b, c].map((game) => [game.frame, game.variable('count')])).toEqual([
      [9, 0],
      [2, 2],
      [2, 3],
    ]);
  });

  test('the others go on after an exit, and a panic stays with its machine', () => {
    const [a, b] = linked([MULTI, MULTI]);
    a.set('job', 'EXIT').run(3);
    b.set('job', 'TRAP');
    a.run(2);
    expect([a.exitCode, a.panic, b.frame, b.panic?.kind]).toEqual([0, undefined, 7, 'undefined-instruction']);
  });

  test.each(['SLEEP', 'AWAIT', 'TRANSFER'])('%s on the cable is no hang, and a transfer ends it', (job) => {
    const [parent, child] = linked([MULTI, MULTI | IRQ]);
    child.set('job', job).run(90);
    expect([child.panic, child.variable('job')]).toEqual([undefined, job]);
    transfer(parent);
    expect(child.variable('job')).toBe('NONE');
  });

  test.each([
    ['SLEEP', 'sleeps until an interrupt from the link port'],
    ['AWAIT', 'waits for `interrupts` to change'],
  ])('a parent in %s and a child that polls are a deadlock of both, until the test ends it', (job, message) => {
    const [parent, child] = linked([MULTI | IRQ, MULTI | IRQ]);
    child.set('job', 'TRANSFER');
    parent.set('job', job).run(70);
    expect([parent.panic, child.panic]).toMatchObject([
      { kind: 'deadlock', message: expect.stringContaining(message) },
      {
        kind: 'deadlock',
        function: 'transfer',
        hint: expect.stringMatching(/player 1 at .*, player 2 at .*link.c:44/),
      },
    ]);
    parent.write16('SIOCNT', MULTI | IRQ | START).run(2);
    expect([parent.panic, child.panic, child.variable('job')]).toEqual([undefined, undefined, 'NONE']);
  });

  test('a wait that no cable could end is still a deadlock', () => {
    const [parent, child] = chatting();
    child.set('job', 'LINE_228');
    parent.run(30);
    expect([parent.panic, child.panic?.kind]).toEqual([undefined, 'deadlock']);
  });

  test('a replay can pull the cable out', () => {
    const [parent, child] = chatting();
    const script = parseInput('wait 2\nunplug cable\nwait 3');
    expect([parent.play(script).frame, child.frame]).toEqual([7, 4]);
    expect(() => parent.play(script)).toThrow('no link cable');
  });

  test('spies, mocks and the sanitizer work on each machine', () => {
    const [parent, child] = chatting(2, { sanitize: true });
    const spy = child.spyOn('on_interrupt');
    parent.run(2);
    // Three transfers a frame, and its vertical blank.
    expect([spy.mock.calls.length, parent.panic, child.panic]).toEqual([8, undefined, undefined]);
    parent.spyOn('transfer').mockImplementation(() => {});
    expect(child.run(2).variable('interrupts')).toBe(6);
  });

  test('spies and mocks from before the cable stay with their machines', () => {
    const games = [boot(ROM), boot(ROM)];
    const spies = games.map((game) => game.spyOn('transfer').mockImplementation(() => {}));
    for (const game of games) transfer(game.run(1));
    link(...games);
    for (const game of games) transfer(game);
    expect(spies.map(({ mock }) => mock.results.map(({ type }) => type))).toEqual(Array(2).fill(['return', 'return']));
    expect(games.map((game) => game.variable('elapsed'))).toEqual([0, 0]);
  });

  test.each([(parent) => parent.hold('A'), (parent) => parent.screen()])(
    'a mock may only read another machine: %#',
    (deed) => {
      const [parent, child] = chatting();
      child.spyOn('on_interrupt').mockImplementationOnce(() => void (parent.variable('job'), deed(parent)));
      expect(() => parent.run(1)).toThrow('another linked machine');
      expect(stateOf(parent.run(2))[0]).toBe(5);
    },
  );

  test('a listener can keep checkpoints while the cable runs', () => {
    const [parent, child] = chatting();
    const session = sessionOf(child);
    const checkpoints = [];
    session.on('frame', () => checkpoints.push(session.fork()));
    parent.run(3);
    expect(session.replay(() => {}, checkpoints[0]).core.peek(child.addressOf('digest'), 32)).toBe(
      child.variable('digest'),
    );
  });

  test('the report has all screens, also once the cable is out', () => {
    const { 1: child, cable } = chatting(3);
    const players = () => {
      const failure = { title: '', message: '', differences: [], unplugged: driverOf(child.run(2)).forkUnplugged() };
      return renderReport(sessionOf(child), failure).match(/(?<="name":")Player [^"]*/g);
    };
    expect(players()).toEqual(['Player 1', 'Player 2, whose run is shown below', 'Player 3']);
    cable.unplug();
    expect(players()).toEqual(['Player 1, unplugged', 'Player 2, whose run is shown below', 'Player 3, unplugged']);
  });
});

test('what cannot be linked is refused', () => {
  const [a, b] = [boot(ROM), boot(ROM)];
  expect(() => link(a)).toThrow('2 to 4 machines, not 1');
  expect(() => link(a, a)).toThrow('machine 2 is given twice');
  expect(() => link(a, 'b' as never)).toThrow('machine 2 must be a machine');
  expect(() => link(a, boot(fixturePath('hangs/ps1.elf')))).toThrow('machine 2 is a PS1');
  link(a, b);
  expect(() => link(boot(ROM), b)).toThrow('machine 2 has a cable in it already');
});
