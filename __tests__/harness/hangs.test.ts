import { boot } from '../../harness/api';
import { PS1_WAITS } from '../../harness/consoles/ps1/waits';
import { ask, fixturePath, flat, lineOf, sessionOf, started } from '../support/diagnostics';

const addressOf = (console, name) => sessionOf(started(`hangs/${console}.elf`)).program.symbols.find(name).address;
const waiting = (console, name, options?) => ask(started(`hangs/${console}.elf`, options), addressOf(console, name));
const timeOut = (game) => {
  try {
    game.runUntil(() => false, { within: 1 });
  } catch (error) {
    return error.message;
  }
};

describe.each([
  ['gba', 'no_acknowledgement', 'deadlock', 'no acknowledgement', /VBLANK interrupt is never acknowledged.* IF/],
  ['gba', 'no_bios_flag', 'deadlock', 'no flag', /VBlankIntrWait.*flag at 0x03007FF8/],
  ['gba', 'wrong_interrupt', 'deadlock', 'wrong interrupt', /IntrWait, but IE does not enable TIMER0/],
  ['gba', 'handler_waits', 'deadlock', 'in the handler', /handler never returns.*`done`/],
  ['gba', 'line_228', 'deadlock', 'line 228', /VCOUNT.*0 to 227/],
  ['gba', 'hidden_line', 'deadlock', 'hidden line', /handler can hide a line/],
  ['gba', 'stopped_timer', 'deadlock', 'stopped timer', /timer 2 is not counting/],
  ['gba', 'polls_if', 'deadlock', 'polls IF', /polls IF.*DISPSTAT/],
  ['gba', 'master_off', 'deadlock', 'master off', /`ticks`.*IME is 0/],
  ['gba', 'repeating_dma', 'deadlock', 'repeating DMA', /DMA 3 is set to repeat/],
  ['gba', 'fast_timer', 'deadlock', 'too slow', /TIMER0 interrupt comes again before its handler returns/],
  ['gba', 'empty_loop', 'hang', 'empty', /endless loop/],
  ['gba', 'missing_volatile', 'hang', 'not volatile', /endless loop/],
  ['gba', 'only_latches', 'hang', 'only latches', /endless loop/],
  ['gba', 'never_done', 'hang', 'never done', /no longer reads the buttons.*`done`/],
  ['gba', 'never_done_polling', 'hang', 'never done, polling', /`done`/],
  ['gba', 'never_done_masked', 'hang', 'masked', /`done`.*nothing will change/],
  // Ten by ten pixels are 50 words, and three blocks of 16 were sent.
  ['ps1', 'short_upload', 'deadlock', 'short upload', /an upload still lacks 2 words/],
  // A flat triangle has four words.
  ['ps1', 'short_command', 'deadlock', 'short command', /a command still lacks 2 words/],
  ['ps1', 'no_direction', 'deadlock', 'no direction', /D2_CHCR.*GP1\(04h\)/],
  ['ps1', 'channel_off', 'deadlock', 'channel off', /DPCR does not enable DMA channel 2/],
  ['ps1', 'silent_timer', 'deadlock', 'silent timer', /polls I_STAT/],
  ['ps1', 'critical_section', 'deadlock', 'critical section', /`ticks`.*critical section/],
  ['ps1', 'event_off', 'deadlock', 'event off', /class 0xF2000003.*EnableEvent/],
  ['ps1', 'event_never', 'deadlock', 'event never', /class 0xF0000009.*nothing will deliver it/],
  ['ps1', 'short_command_paced', 'deadlock', 'between frames', /a command still lacks 2 words/],
  ['ps1', 'handler_waits', 'deadlock', 'in the handler', /handler never returns/],
  ['ps1', 'empty_loop', 'hang', 'empty', /endless loop/],
  ['ps1', 'never_done', 'hang', 'never done', /`done`/],
  // With the kernel gone.
  ['ps1', 'crash_and_stop', 'exception', 'stops', /address error \(AdEL\)/],
  ['ps1', 'crash_and_show', 'exception', 'shows', /address error \(AdEL\)/],
  ['ps1', 'abort_silently', 'assert', 'aborts', /assertion failed/],
])('%s %s', (console, name, kind, comment, message) => {
  test(`is a ${kind}, with its line and its cause`, () => {
    const { panic } = waiting(console, name).runUntil((game) => game.panic, { within: 12 });
    expect(panic).toMatchObject({ kind, message: expect.stringMatching(message) });
    const lines = panic.backtrace.filter(({ file }) => file === `${console}.c`).map(({ line }) => line);
    expect(lines).toContain(lineOf(`hangs/${console}.c`, comment));
  });
});

test.each([
  ['no interrupt', 0x84, 'deadlock'],
  ['an interrupt', 0xc4, undefined],
])('a wait for IF beside a cascaded timer with %s', (_, control, kind) => {
  const game = started('hangs/gba.elf').write16('TM3CNT_H', control).write16('TM2CNT_H', 0x81);
  expect(ask(game, addressOf('gba', 'polls_if')).run(12).panic?.kind).toBe(kind);
});

test('a byte that the pad port may not send is told from one that nothing answers', () => {
  const game = started('hangs/ps1.elf');
  const cause = () => PS1_WAITS.obstacle(sessionOf(game).core, 0x1f801044);
  expect(cause()).toMatch(/no pad/);
  game.write16('SIO0_CTRL', 0).write8('SIO0_DATA', 1);
  expect(cause()).toMatch(/does not enable sending/);
});

test.each([
  ['gba', 'still_picture', /endless loop that does nothing\./],
  ['gba', 'last_picture', /only waits for frames/],
  ['gba', 'last_picture_asleep', /only waits for frames/],
  ['gba', 'title', /waits for a button/],
  ['gba', 'title_asleep', /IntrWait for KEYPAD/],
  ['gba', 'title_by_handler', /waits for `done`/],
  ['gba', 'game_in_handler', /a handler reads the buttons/],
  ['gba', 'film_in_handler', /a handler reads the buttons/],
  ['gba', 'game_in_storm', /never acknowledged/],
  ['gba', 'long_load', /neither read the buttons nor written to the hardware for \d+ frames/],
  ['gba', 'long_pause', /waits for `done`/],
  ['gba', 'waits_for_cable', /link cable/],
  ['gba', 'slow_timers', /waits in IntrWait\./],
  ['ps1', 'title', /waits for `pads`/],
  ['ps1', 'wants_disc', /the drive is empty: pass `disc`/],
])('%s %s is no panic, and a time-out says what it waits for', (console, name, words) => {
  const game = waiting(console, name).run(14);
  expect(game.panic).toBeUndefined();
  const message = timeOut(game);
  expect(message).toMatch(words);
  expect(message).toContain(`at ${name === 'game_in_storm' ? 'step_without_acknowledging' : name} (${console}.c:`);
});

test.each(['still_picture', 'game_in_handler', 'long_pause', 'waits_for_cable'])('ps1 %s is no panic', (name) => {
  expect(waiting('ps1', name).run(14).panic).toBeUndefined();
});

test.each([
  ['gba', 'no_bios_flag'],
  ['gba', 'empty_loop'],
])('%s %s has one verdict on both engines, in a fork and in a replay', (console, name) => {
  const whole = waiting(console, name).run(12);
  const pieces = waiting(console, name, { engine: 'interpreter' }).run(3).fork().run(1).run(8);
  expect(whole.panic).toBeDefined();
  expect(pieces.panic).toEqual(whole.panic);
  expect(pieces.cycles).toBe(whole.cycles);
  expect(sessionOf(whole).replay(() => {}).monitor.panics).toEqual([whole.panic]);
});

test.each([
  ['gba', 'ring', /same state/],
  ['ps1', 'never_done_paced', /`done`/],
])('%s %s is a hang, though no two turns in a row are alike', (console, name, message) => {
  expect(waiting(console, name).run(80).panic).toMatchObject({
    kind: 'hang',
    message: expect.stringMatching(message),
  });
});

test.each(['last_picture', 'last_picture_by_event'])('ps1 %s only waits for frames', (name) => {
  expect(waiting('ps1', name).run(80).panic).toBeUndefined();
});

test('a machine with a mock hangs too, unless the loop asks the mock', () => {
  const [frozen, asking] = ['empty_loop', 'asks_if_done'].map((name) => waiting('gba', name));
  for (const game of [frozen, asking]) game.spyOn('is_done').mockReturnValue(0);
  expect(frozen.run(12).panic).toMatchObject({ kind: 'hang' });
  expect(asking.run(12).panic).toBeUndefined();
});

test('looking ahead leaves no trace', () => {
  const [looked, left] = [0, 1].map(() => waiting('gba', 'game_in_handler').run(10));
  timeOut(looked);
  for (const game of [looked, left.run(1)]) game.press('RIGHT', 3);
  expect([looked.read32('position'), looked.cycles, looked.writes().length]).toEqual([
    3,
    left.cycles,
    left.writes().length,
  ]);
});

test('a hang needs no symbols', () => {
  const game = ask(boot(flat('hangs/gba.elf')).run(1), addressOf('gba', 'empty_loop')).run(8);
  expect(game.panic).toMatchObject({ kind: 'hang', hint: expect.stringContaining('panic handler') });
});

describe('a variable that the test writes', () => {
  test('takes the verdict back', () => {
    const game = waiting('gba', 'master_off').run(8);
    expect(game.write32('spins', 1).panic).toMatchObject({ kind: 'deadlock' });
    expect(game.write32('ticks', 1).run(8).panic).toBeUndefined();
  });

  test('is never waited for in vain', () => {
    expect(waiting('gba', 'never_done').write32('done', 0).run(20).panic).toBeUndefined();
  });
});

test('a call that runs out of cycles says what it waits for', () => {
  const game = started('hangs/gba.elf');
  expect(() => game.invoke('line_228', [], { maxCycles: 3_000_000 })).toThrow(
    /budget[^]*line_228 \(gba\.c:[^]*polls VCOUNT/,
  );
  expect(game.panic).toBeUndefined();
});

test('backtrace() gives the program, not the BIOS', () => {
  const frames = waiting('gba', 'last_picture_asleep').run(8).backtrace();
  expect(frames.slice(0, 2)).toMatchObject([{ function: 'last_picture_asleep', file: 'gba.c' }, { function: 'main' }]);
});

describe('a PS1 program that has wiped the kernel', () => {
  const printed = (name) => waiting('ps1', name).log.map(({ text }) => text);

  test('still prints', () => {
    expect(printed('print_without_kernel')).toEqual(['one', 'three', '4']);
    expect(printed('print_by_own_printf')).toEqual(['once']);
  });

  test('is not stopped by a debug break alone', () => {
    expect(waiting('ps1', 'debug_break')).toMatchObject({ panic: undefined, exitCode: 0 });
  });
});

test('a panic whose handler resets the console is found with no symbols', () => {
  expect(boot(fixturePath('rom-tests/restarting-no-symbols.gba')).run(10).panic).toMatchObject({
    kind: 'panic',
    file: 'src/main.rs',
  });
});
