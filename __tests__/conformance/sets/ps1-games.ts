/** Games and demos must boot, draw and answer the pad. */
import type { Machine } from '../../../harness/api';
import { readList } from '../corpus';
import { frameCrc } from '../frame-crc';
import { type ConformanceSet, verdict } from '../set';

const FRAMES = 600;
const FRAMES_TO_ANSWER = 20;
const BUTTONS = ['RIGHT', 'DOWN', 'CROSS', 'CIRCLE', 'START'];
/** It plays by itself, and its source does nothing with the buttons. */
const FILM = 'Demo/PSXNICCC/PSXNICCC.exe';

function isBlank(machine: Machine): boolean {
  const screen = machine.screen();
  for (let y = 0; y < screen.height; y++) {
    for (let x = 0; x < screen.width; x++) if (screen.pixel(x, y) !== screen.pixel(0, 0)) return false;
  }
  return true;
}

export const PS1_GAMES: ConformanceSet = {
  name: 'ps1-games',
  rows: () => readList('ps1-games.tsv'),
  check(row, { boot }) {
    const machine = boot(row).run(FRAMES);
    const trouble = machine.panic ?? machine.faults.find(({ kind }) => kind === 'unsupported');
    if (trouble) return verdict(false, trouble.message);
    if (isBlank(machine)) return verdict(false, 'the screen is blank');
    const next = (fork: Machine): string => frameCrc(fork.run(FRAMES_TO_ANSWER).screen());
    const untouched = next(machine.fork());
    if (row.path === FILM) return verdict(untouched !== frameCrc(machine.screen()), 'the picture stands still');
    return verdict(
      BUTTONS.some((button) => next(machine.fork().hold(button)) !== untouched),
      'no button changes the picture',
    );
  },
};

const PLAYED_FRAMES = 1200;
const FRAMES_PER_PRESS = 100;
const FLOOD_FRAMES = 10;

/** The list's other rows never draw, by their own fault or for want of a disc. */
export const PS1_PLAYED: ConformanceSet = {
  name: 'ps1-more',
  rows: () => readList('ps1-more.tsv').filter(({ expect }) => expect === 'plays' || expect === 'gpu-overflow'),
  check(row, { boot }) {
    const machine = boot(row);
    const find = (...kinds: string[]) => machine.faults.find(({ kind }) => kinds.includes(kind));
    if (row.expect === 'gpu-overflow') {
      machine.run(FLOOD_FRAMES);
      return verdict(Boolean(find('gpu-overflow') && !find('unsupported')), 'the flood is not named');
    }
    let hasPicture = false;
    for (let press = 0; press < PLAYED_FRAMES / FRAMES_PER_PRESS; press++) {
      machine.run(FRAMES_PER_PRESS).press(press % 2 ? 'CROSS' : 'START');
      hasPicture ||= !isBlank(machine) || machine.screen().pixel(0, 0) !== 0;
    }
    const trouble = machine.panic ?? find('unsupported', 'gpu-overflow');
    return verdict(!trouble && hasPicture, trouble?.message ?? 'the screen stays black');
  },
};
