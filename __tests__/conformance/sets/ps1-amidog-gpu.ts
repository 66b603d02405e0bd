/** Amidog's GPU test compares the GPU with a model of its own, which its author checked on consoles. */
import type { Machine } from '../../../harness/api';
import { readList } from '../corpus';
import { type ConformanceSet, verdict } from '../set';

const FRAMES_TO_MENU = 130;
const FRAMES_PER_PRESS = 4;
const FRAMES_PER_LOOK = 200;
const MAX_FRAMES = 300_000;
/** The program prints to the TTY only while this word is set. */
const LOG_FLAG = 0x8005ed30;

/** Each part's place in the menu, and how often it prints "Done". Those left out take hours on a console. */
const PARTS: Readonly<Record<string, readonly [place: number, ends: number]>> = {
  REG: [0, 1],
  IRQ: [1, 1],
  FBRECT: [2, 1],
  POLYLINE: [3, 1],
  TPAGE: [4, 1],
  XYFLIP: [8, 16],
  FIFO: [13, 4],
  TAG: [16, 1],
  BLOCK: [17, 1],
};

function tap(machine: Machine, button: string): void {
  machine.hold(button).run(FRAMES_PER_PRESS).release(button).run(FRAMES_PER_PRESS);
}

/** It marks as "info" what may differ between consoles. */
const isError = (text: string): boolean => /error|emu \w+ gpu/.test(text) && !text.startsWith('INFO');

export const AMIDOG_GPU: ConformanceSet = {
  name: 'ps1-amidog-gpu',
  rows: () =>
    readList('ps1-devices.tsv')
      .filter(({ check }) => check === 'gpu-menu')
      .flatMap((row) =>
        Object.keys(PARTS).map((part) => ({ ...row, file: row.path, path: `${row.path} ${part}`, part })),
      ),
  check(row, { boot }) {
    const [place, ends] = PARTS[row.part];
    const machine = boot({ ...row, path: row.file }).run(FRAMES_TO_MENU);
    for (let line = 0; line < place; line++) tap(machine, 'DOWN');
    tap(machine.write32(LOG_FLAG, 1), 'CROSS');
    while (machine.frame < MAX_FRAMES) {
      const lines = machine.run(FRAMES_PER_LOOK).log.map(({ text }) => text.trim());
      const error = lines.find(isError);
      if (error || lines.filter((text) => text.startsWith('Done')).length >= ends) return verdict(!error, error);
    }
    return verdict(false, `not done by frame ${MAX_FRAMES}`);
  },
};
