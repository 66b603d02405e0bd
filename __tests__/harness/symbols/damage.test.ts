import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { CoverageRecorder } from '../../../harness/analysis';
import { codeOf } from '../../../harness/base/errors';
import { monitorBreakpoints } from '../../../harness/session/monitor';
import { architectureOf } from '../../../harness/consoles/cpu';
import { parseElf } from '../../../harness/elf/elf';
import { Symbols } from '../../../harness/symbols/symbols';
import { ask, fixturePath, sessionOf, started } from '../../support/diagnostics';

const RUNS = Number(process.env.MUTATION_RUNS ?? 40);

function orRefusal(attempt) {
  try {
    return attempt();
  } catch (error) {
    if (codeOf(error) !== 'JEST_ROM_INPUT') throw error;
    return undefined;
  }
}

test.each([
  ['world-gba-gcc-dwarf2.elf', 'player'],
  ['world-gba-gcc-dwarf5.elf', 'player'],
  ['world-gba-clang-dwarf5.elf', 'enemies'],
  ['world-ps1-gcc-dwarf5.elf', 'player.target.pos'],
  ['rust-statics/statics.elf', 'WORLD'],
])('a mutated %s is read or clearly refused', (name, variable) => {
  const original = readFileSync(fixturePath(name));
  const session = sessionOf(started(name));
  const { core, program } = session;
  const addresses = Array.from({ length: 70 }, (_, index) => program.symbols.elf.entry + 8 * index);
  const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(0xff));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(original.length - 1)), byte), { minLength: 1, maxLength: 8 });
  const property = fc.property(edits, (changes) => {
    const bytes = Buffer.from(original);
    for (const [offset, value] of changes) bytes[offset] = value;
    const elf = orRefusal(() => parseElf(bytes, name));
    if (!elf) return;
    const symbols = new Symbols(elf);
    // What serves a panic's report must not throw at all.
    monitorBreakpoints(symbols, architectureOf(core));
    expect(addresses.filter((pc) => symbols.framesAt(pc).length === 0)).toEqual([]);
    for (const pc of addresses) symbols.frameRuleAt(architectureOf(core), pc);
    symbols.backtrace(core);
    orRefusal(() => symbols.names());
    orRefusal(() => symbols.variables().read(session, variable));
    const recorder = new CoverageRecorder(symbols);
    recorder.watch(session)();
    orRefusal(() => recorder.result());
  });
  fc.assert(property, { seed: 1, numRuns: RUNS });
});

test('a crash is still reported when the debug information is damaged, and the hint says so', () => {
  const bytes = readFileSync(fixturePath('mistakes-gba.elf'));
  const { offset } = parseElf(bytes, 'game.elf').sections.find(({ name }) => name === '.debug_info');
  bytes.fill(0xee, offset, offset + 4);
  expect(ask(started(bytes), 3).panic).toMatchObject({
    kind: 'undefined-instruction',
    function: 'trap',
    hint: expect.stringContaining('.debug_info is damaged'),
  });
});
