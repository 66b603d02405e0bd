import { ask, lineOf, placesOf, started } from '../../support/diagnostics';

const line = (comment) => lineOf('lines/merged.c', comment);
const CASES = { inlined: 1, aborts: 2, dies: 3, traps: 4, one_condition: 5, after_choice: 6 };

describe.each(['thumb', 'arm', 'ps1'])('%s', (build) => {
  const failed = (name, bit) =>
    ask(started(`lines/merged-${build}.elf`, { allowPanic: true }), CASES[name] | (bit << 8));

  test.each([1, 2, 4])('of calls that were merged, the backtrace has the one that ran: %i', (bit) => {
    const places = (name, count) => placesOf(failed(name, bit).panic.backtrace).slice(0, count);
    expect(places('inlined', 2)).toEqual([
      ['check', line('check')],
      ['inlined', line(`inlined ${bit}`)],
    ]);
    expect(places('aborts', 1)).toEqual([['aborts', line(`aborts ${bit}`)]]);
    expect(places('dies', 2)).toEqual([
      ['die', line('die')],
      ['dies', line(`dies ${bit}`)],
    ]);
    expect(places('traps', 1)).toEqual([['traps', line(`traps ${bit}`)]]);
  });

  test.each([1, 2, 4])('one call that several ways lead to keeps its line: %i', (bit) => {
    for (const name of ['one_condition', 'after_choice']) expect(failed(name, bit).panic.line).toBe(line(name));
  });

  test("a compiler's trap is called one, and what follows it is no fault", () => {
    const game = failed('traps', 4).run(5);
    expect(game.panic.message).toContain("A compiler's trap");
    expect(game.faults.filter(({ kind }) => kind !== 'bad-header')).toEqual([]);
  });
});
