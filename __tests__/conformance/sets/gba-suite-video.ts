/** The video tests of mGBA's suite have no score: each draws a scene, and then in a simpler way what a GBA shows. */
import { frameCrc } from '../frame-crc';
import type { ConformanceSet } from '../set';
import { GROUPS, MENU_FRAME, MGBA_SUITE } from './gba-suite';

const SCENES = ['Basic Mode 3', 'Basic Mode 4', 'Degenerate OBJ transforms', 'Layer toggle', 'OAM Update Delay'];
const SETTLING_FRAMES = 20;

export const MGBA_SUITE_VIDEO: ConformanceSet = {
  name: 'mgba-suite-video',
  rows: MGBA_SUITE.rows,
  check(row, { boot }) {
    const menu = boot(row).run(MENU_FRAME);
    for (let group = 0; group < GROUPS; group++) menu.press('DOWN');
    menu.press('A').run(SETTLING_FRAMES);
    const wrong = SCENES.filter(() => {
      // START hides the label that says which picture this is.
      const scene = menu.fork().press('A').run(SETTLING_FRAMES).press('START');
      menu.press('DOWN');
      const actual = frameCrc(scene.screen());
      return actual !== frameCrc(scene.press('RIGHT').run(SETTLING_FRAMES).screen());
    });
    return { passed: SCENES.length - wrong.length, total: SCENES.length, note: wrong.join('; ') };
  },
};
