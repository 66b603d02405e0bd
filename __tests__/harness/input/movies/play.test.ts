import { boot } from '../../../../harness/api';
import { example, fileWith } from '../../../support/roms';

test('row N of a movie is frame N of the game', () => {
  const movie = Buffer.alloc(0x40 + 2 * 20);
  movie.write('VBM\x1a', 'latin1');
  movie[0x0c] = 20;
  movie[0x16] = 1;
  movie[0x3c] = 0x40;
  // A, in the fifteenth row alone.
  movie[0x40 + 2 * 14] = 1;

  const game = boot(example('gba-platformer/build/platformer.elf')).play(fileWith('jump.vbm', movie));

  expect([game.frame, game.log.at(-1)]).toEqual([20, { text: 'jump', level: 'info', frame: 15 }]);
});
