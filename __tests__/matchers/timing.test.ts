/** Goldens that meet a build which loads for three frames longer. See fixtures/builds/game.c. */
import { Project } from '../support/project';
import { build } from '../support/roms';

const TESTS = `
  const [game, other] = process.env.BUILDS.split(',').map((rom) => () => boot(rom));
  const LEVEL = 'wait 9\\nsnapshot title\\npress START\\nwait 9\\nsnapshot level';
  test('later', () => expect(game().run(20)).toMatchFrameSnapshot());
  test('earlier', () => expect(other().run(20)).toMatchFrameSnapshot());
  test('waits', () => {
    const machine = game().run(20);
    expect(machine).toMatchFrameSnapshot({ within: 10 });
    expect(machine.frame).toBe(Number(process.env.FRAME));
  });
  test('waits too little', () => expect(game().run(20)).toMatchFrameSnapshot({ within: 2 }));
  test('plain replay', () => expect(game()).toMatchReplay(parseInput(LEVEL)));
  test('replay that skips lag', () => expect(game()).toMatchReplay(parseInput('skip lag\\n' + LEVEL)));
  test('expects', () => expect(game()).toMatchReplay(parseInput('wait 7\\nexpect scene == TITLE', 'run.keys')));`;

test('a golden that is only late or early says so, and within waits for it', () => {
  const project = new Project().tests(TESTS);
  const [first, slow] = [build('first'), build('slow-to-load')];
  expect(project.jest([], { BUILDS: `${first},${slow}`, FRAME: '20' }).failures).toEqual({});
  const { failures } = project.jest([], { BUILDS: `${slow},${first}`, FRAME: '23' });
  expect(failures).toEqual({
    later: expect.stringMatching(/the same picture comes 3 frames later\.\n.*within: 33/),
    earlier: expect.stringContaining('the same picture comes 3 frames earlier'),
    'waits too little': expect.stringMatching(/No frame from 20 to 22[^]*nearest is frame 22[^]*comes 1 frame later/),
    'plain replay': expect.stringMatching(/title \(frame 9.*comes 3 frames later[^]*skip lag/),
    expects: expect.stringContaining('run.keys:2: expect scene == TITLE is false in frame 7: scene is LOADING'),
  });
});
