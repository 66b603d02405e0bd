import { boot as bootPackaged } from 'jest-rom';
import { boot } from '../../harness/api';
import { firstDifference, withThresholds } from './engines';

const GBA_PLAY = 'wait 12\npress START\nhold RIGHT\npress A\nwait 12';
const PS1_PLAY = 'wait 3\nhold LEFT\npress CROSS';
const EAGER = { first: 0, hot: 20, warm: 8, batch: 100 };

test.each([
  ['examples/gba-platformer/build/platformer.gba', GBA_PLAY],
  ['__tests__/fixtures/gba-devices/devices.elf', 'wait 10'],
  ['examples/ps1-cube/build/cube.exe', PS1_PLAY],
  ['examples/ps1-triangle/build/triangle.exe', PS1_PLAY],
])('both engines give the same on %s', (rom, replay) => {
  expect(
    firstDifference((engine) => withThresholds(boot(rom, { engine, allowPanic: true }), EAGER), replay),
  ).toBeUndefined();
});

// The package has the optimised WebAssembly, where the source has the checked.
test.each([
  ['examples/gba-platformer/build/platformer.gba', `${GBA_PLAY}\nwait 60`],
  ['examples/ps1-cube/build/cube.exe', `${PS1_PLAY}\nwait 10`],
])('both engines of the built package give the same on %s', (rom, replay) => {
  expect(firstDifference((engine) => bootPackaged(rom, { engine }), replay)).toBeUndefined();
});

test('the comparison sees one changed byte', () => {
  const rom = 'examples/gba-three-dots/build/three-dots.gba';
  const tampered = (engine: 'compiled' | 'interpreter') => boot(rom, { engine }).write8(0x02030000, engine.length);
  expect(firstDifference(tampered, 'wait 1')).toMatch(/^the memory at 0x2000000 in frame 1/);
});
