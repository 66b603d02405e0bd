import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { boot, parseInput, type Machine } from '../../../harness/api';
import { inputs } from '../../../harness/property';
import { example } from '../../support/roms';

const GAMES = [
  { console: 'gba', rom: 'gba-platformer/build/platformer.elf', ram: [0x03000000, 0x8000], frames: 30 },
  { console: 'ps1', rom: 'ps1-cube/build/cube.exe', ram: [0x80000000, 0x14000], frames: 12 },
] as const;

const digest = (data: string | Uint8Array) => createHash('sha1').update(data).digest('hex');

describe.each(GAMES)('$console', ({ console, rom, ram, frames }) => {
  const stateOf = (machine: Machine) => ({
    frame: machine.frame,
    cycles: machine.cycles,
    log: machine.log,
    ram: digest(machine.readBytes(...ram)),
    screen: digest(machine.screen().png()),
    writes: digest(
      machine.writes().reduce((text, { cycle, address, value }) => `${text}${[cycle, address, value]};`, ''),
    ),
  });

  test('a script gives the same state whole, in pieces and through a fork', () => {
    const property = fc.property(inputs(console, { frames }), fc.nat(), (script, cut) => {
      const lines = String(script).split('\n');
      const at = cut % lines.length;
      const [before, after] = [lines.slice(0, at), lines.slice(at)].map((part) => parseInput(part.join('\n')));
      const whole = stateOf(boot(example(rom)).play(script));

      // Frame by frame where it waits, and looking at the screen after each line.
      const pieces = boot(example(rom));
      for (const line of lines) {
        const wait = /^wait (\d+)/.exec(line);
        if (wait) for (let left = Number(wait[1]); left > 0; left--) pieces.run(1);
        else pieces.play(parseInput(line)).screen();
      }

      const parent = boot(example(rom)).play(before);
      const [child, stray] = [parent.fork(), parent.fork()];
      stray.press('LEFT');

      expect(stateOf(pieces)).toEqual(whole);
      expect(stateOf(child.play(after))).toEqual(whole);
      expect(stateOf(parent.play(after))).toEqual(whole);
    });

    fc.assert(property, { seed: 1, numRuns: 2, endOnFailure: true });
  });
});
