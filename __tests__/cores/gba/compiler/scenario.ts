/** Puts a generated program in a busy machine, and runs it on both engines. */
import type { Gba } from '../../../../cores/gba/gba';
import type { Ppu } from '../../../../cores/gba/ppu/ppu';
import { Probed } from '../../probed';
import { EAGER, Pair } from './pair';
import { armProgram, pick, POOL_SIZE, type Random, shortLoop, SOURCES, thumbProgram } from './programs';

export const ROM = 0x08000000;
export const EWRAM = 0x02000000;
export const IWRAM = 0x03000000;
const IO = 0x04000000;
/** Just past the end of the cartridge's first burst. */
const ROM_SIZE = 0x21000;
const NOISE = new Uint8Array(new Int32Array(ROM_SIZE / 4).map((_, index) => Math.imul(index, 0x9e3779b1)).buffer);
const HANDLER = IWRAM + 0x7000;
const IRQ_VECTOR = IWRAM + 0x7ffc;
const STACK = IWRAM + 0x7c00;

/** Acknowledges all, and folds the interrupted flags and address into r12's place on the stack. */
const HANDLER_CODE = [
  0xe2801c02, // add r1, r0, #0x200
  0xe3e02000, // mvn r2, #0
  0xe1c120b2, // strh r2, [r1, #2]
  0xe14f2000, // mrs r2, spsr
  0xe59d3014, // ldr r3, [sp, #20]
  0xe59d1010, // ldr r1, [sp, #16]
  0xe08213e1, // add r1, r2, r1, ror #7
  0xe0811003, // add r1, r1, r3
  0xe58d1010, // str r1, [sp, #16]
  0xe12fff1e, // bx lr
];

const PLAIN_POINTERS = [IWRAM + 0x4000, EWRAM + 0x20000, 0x06008000, 0x05000200, 0x07000200];
const VIDEO_POINTERS = [0x06000100, 0x06000100, 0x0600f000, 0x06010000, 0x05000000, 0x07000000];
/** Four text layers, an affine one, two of those, and bitmaps; some with sprites. */
const DISPLAYS = [0x0f00, 0x1300, 0x0501, 0x0c02, 0x0403, 0x1404];
const ODD_POINTERS = [
  ...[ROM + 0x8000, ROM + 0xb0, ROM + 0x1fff0, ROM + ROM_SIZE - 16, 0x0a008000, 0x0e000100, 0x100, 0x10000000],
  ...[EWRAM + 0x3fff0, EWRAM + 0xf20000, IWRAM + 0xff4000, IWRAM + 0x4001, EWRAM + 0x20002, 0x06017ff0, 0x050003f0],
  IO + 0x10,
];
/** DISPSTAT, VCOUNT, two timers, IF, and a word that DMA changes. */
const POLLED = [IO + 4, IO + 6, IO + 0x100, IO + 0x104, IO + 0x202, IWRAM + 0x4000];
const NUMBERS = [0, 1, -1, 31, 32, 33, 0x100, 0xffff, 0x7fffffff, 0x80000000, 0xffff8000, 0xffffff];

export interface Scenario {
  readonly thumb: boolean;
  readonly memory: number;
  /** Pointers lead to edges, mirrors, devices and nowhere. */
  readonly oddPointers?: boolean;
  /** One pointer leads into the code itself. */
  readonly selfModifying?: boolean;
  /** One pointer leads to the registers of the interrupts, a timer or the display. */
  readonly devices?: boolean;
  /** The program is two short loops that read such a register. */
  readonly polls?: boolean;
  /** Pointers lead to video memory while a picture is made from it; it may be drawn, and searched for warnings. */
  readonly video?: boolean;
  readonly slices?: number;
  /** Every probe is on, and must find the same. */
  readonly probes?: boolean;
}

export const wordsOf = (words: number[]): Uint8Array => new Uint8Array(Int32Array.from(words).buffer);

export function playScenario(random: Random, scenario: Scenario): Pair {
  const { thumb, memory, oddPointers, selfModifying, devices, polls, slices = 40 } = scenario;
  const pointer = (): number =>
    pick(
      random,
      scenario.video
        ? VIDEO_POINTERS
        : oddPointers && random(2)
          ? ODD_POINTERS
          : PLAIN_POINTERS.slice(0, random(4) ? 2 : 5),
    );
  const pool = Array.from({ length: POOL_SIZE }, pointer);
  const code = polls ? shortLoop(random, thumb) : (thumb ? thumbProgram : armProgram)(random, pool);
  const start = memory + (memory === ROM ? pick(random, [0x1000, 0x1000, 0x1ff80]) : 0x1000);
  const entry = start | Number(thumb);
  const rom = NOISE.slice();
  if (memory === ROM) rom.set(code, start - ROM);
  const segments = [
    { address: start, bytes: code },
    { address: HANDLER, bytes: wordsOf(HANDLER_CODE) },
    { address: IRQ_VECTOR, bytes: wordsOf([HANDLER]) },
  ];
  const pair = new Pair({ rom, segments, entry }, EAGER);
  const write = (offset: number, width: 16 | 32, value: number): void =>
    pair.both((gba) => gba.poke(IO + offset, width, value));
  const set = (register: number, value: number): void => pair.both((gba) => gba.cpu.set(register, value));
  const waitcnt = (): number => pick(random, [0x4317, 0x4317, 0x4000, 0, random(0x8000)]);

  const stackLimit = pick(random, [0, STACK - 0x1000, STACK - 8]);
  pair.both((gba) => (gba.stackLimit = stackLimit));
  write(0x204, 16, waitcnt());
  write(0x100, 32, 0x00c00000 | (0x10000 - 700 - random(2000))); // timer 0 interrupts
  write(0x104, 32, pick(random, [0x00810000, 0x00820000, 0x00840000])); // timer 1 is slow, or counts those
  write(0x200, 16, 8);
  write(0x208, 16, 1);
  write(0xd4, 32, pick(random, [ROM + 0x4000, EWRAM])); // DMA 3 in each horizontal blank
  write(0xd8, 32, IWRAM + 0x4000);
  write(0xdc, 32, pick(random, [0, 0xa3600002]));
  set(SOURCES.sp, STACK);
  if (scenario.video) {
    const looking = { drawing: random(2) === 0, findsWarnings: random(4) === 0 };
    pair.both((gba) => Object.assign(gba, looking).board.video.start(0, 0));
  }
  const probed: Probed[] = [];
  if (scenario.probes) pair.both((gba) => probed.push(new Probed(gba, PLAIN_POINTERS.slice(polls ? 1 : 0))));

  for (let slice = 0; slice < slices; slice++) {
    if (slice % 4 === 0) {
      set(SOURCES.r6, selfModifying && slice % 8 === 4 ? start + 4 * random(code.length >> 2) : pointer());
      set(SOURCES.r7, random(8) ? pointer() : ROM + 0x8000);
      if (devices) set(SOURCES.r7, IO + pick(random, [0x200, 0x200, 0x200, 0x100, 4]));
      if (devices) write(0x200, 16, 8);
      if (polls) [IO + 0x10, pick(random, POLLED)].forEach((address, index) => set(6 + index, address));
      set(SOURCES.offset, oddPointers ? random(16) : 4 * random(8));
    }
    set(random(5), pick(random, [...NUMBERS, random(2 ** 32)]));
    if (polls) set(1, pair.reference.gba.peek(pair.reference.gba.cpu.get(7) & ~1, 16) + random(3));
    if (scenario.video && slice % 4 === 0) write(0, 16, pick(random, DISPLAYS));
    if (random(50) === 0) write(0x204, 16, waitcnt());
    if (slice % 8 === 0 && (selfModifying || isLost(pair.reference.gba, start, code.length))) {
      pair.both((gba) => restart(gba, entry, code));
    }
    pair.run(1 + random(3000));
  }
  pair.expectSameMemory();
  if (scenario.video) expect(canvasOf(pair.compiled.gba).equals(canvasOf(pair.reference.gba))).toBe(true);
  expect(probed[1]?.finish()).toEqual(probed[0]?.finish());
  return pair;
}

const canvasOf = (gba: Gba): Buffer => Buffer.from((gba.board.devices.ppu as Ppu).buffers.canvas.slice().buffer);

const isLost = ({ cpu }: Gba, start: number, length: number): boolean =>
  cpu.pc >= 0x4000 && cpu.pc >>> 8 !== HANDLER >>> 8 && (cpu.pc - start) >>> 0 >= length;

function restart(gba: Gba, entry: number, code: Uint8Array): void {
  code.forEach((byte, index) => gba.poke((entry & ~1) + index, 8, byte));
  gba.cpu.set(25, 0x1f);
  gba.cpu.jump(entry);
}
