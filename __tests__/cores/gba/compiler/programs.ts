/** Seeded programs of random instructions that stay alive: they loop, call, branch, and load and store all over. */

export type Random = (below: number) => number;

export function seeded(seed: number): Random {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return Math.floor((((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32) * below);
  };
}

export const pick = <T>(random: Random, items: readonly T[]): T => items[random(items.length)];

/**
 * r0 to r4 hold data, r5 a small offset, r6 and r7 pointers. Each turn of the loop sets those three and the stack
 * pointer from r8 to r11, which the test changes as it goes.
 */
export const SOURCES = { r6: 8, r7: 9, offset: 10, sp: 11 };

const SUBROUTINES = 3;
export const POOL_SIZE = 8;

/** An instruction, or a function of its own position and that of each subroutine. */
type Item = number | ((at: number, subroutines: number[]) => number);

/** The literal pool comes last, as one more subroutine would. */
function link(main: Item[], subroutines: Item[][], pool: number[]): number[] {
  const parts = [...subroutines, pool];
  const starts = parts.map((_, index) => main.length + parts.slice(0, index).flat().length);
  return [...main, ...parts.flat()].map((item, at) => (typeof item === 'number' ? item : item(at, starts)));
}

function thumbInstruction(random: Random): Item {
  const [data, any, pointer, literal] = [random(5), random(8), 6 + random(2), random(POOL_SIZE)];
  return pick<() => Item>(random, [
    () => (random(3) << 11) | (random(32) << 6) | (any << 3) | data, // shift by an immediate
    () => 0x1800 | (random(32) << 6) | (any << 3) | data, // add, subtract
    () => 0x2000 | (random(4) << 11) | (data << 8) | pick(random, [0, 1, 32, random(256)]),
    () => 0x4000 | (random(16) << 6) | (any << 3) | data, // ALU
    () => 0x4000 | (random(16) << 6) | (any << 3) | data,
    () => 0x4340 | (any << 3) | data, // multiply
    () => 0x4400 | (random(3) << 8) | (random(16) << 3) | data, // high registers
    () => (at, starts) =>
      0x4800 | ((literal & 1 ? data : 6) << 8) | (((starts[SUBROUTINES] >> 1) - (at >> 1) + literal) & 0xff),
    () => 0x5000 | (random(8) << 9) | (5 << 6) | (pointer << 3) | data, // register offset
    () => (0x6000 + (random(6) << 11)) | (random(32) << 6) | (pointer << 3) | data,
    () => 0x8038 | (random(2) << 11) | (pick(random, [0, 1, 1, 4, 4, 2]) << 6) | data, // near r7: IE, IF, IME, WAITCNT
    () => 0x9000 | (random(2) << 11) | (data << 8) | (16 + random(16)), // on the stack
    () => 0xa000 | (random(2) << 11) | (data << 8) | random(256), // address
    () => 0xc000 | (random(2) << 11) | (pointer << 8) | random(32) | (random(8) === 0 ? 1 << pointer : 0),
  ])();
}

function thumbRun(random: Random, length: number): Item[] {
  const items: Item[] = Array.from({ length }, () => thumbInstruction(random));
  for (let at = random(8); at < length - 6; at += 1 + random(10)) items[at] = 0xd000 | (random(14) << 8) | random(5);
  return items;
}

/** A few instructions and a branch back, which may poll, count or never end. r7 is where to poll. */
export function shortLoop(random: Random, thumb: boolean): Uint8Array {
  const instruction = thumb ? thumbInstruction : armInstruction;
  const others = Array.from({ length: random(4) }, () => instruction(random)).filter(
    (item) => typeof item === 'number',
  );
  const body = thumb ? [0x8838, ...others, 0x4288] : [0xe1d700b0, ...others, 0xe1500001]; // ldrh r0, [r7]; cmp r0, r1
  const loops = [random(14), random(14)].flatMap((condition) => {
    const back = -body.length - 2;
    return [
      ...body,
      thumb ? 0xd000 | (condition << 8) | (back & 0xff) : (condition << 28) | 0x0a000000 | (back & 0xffffff),
    ];
  });
  const back = -loops.length - 3;
  // Each time that both loops end, r4 is stored to r6.
  const code = [
    ...loops,
    ...(thumb ? [0x6034, 0xe000 | (back & 0x7ff)] : [0xe5864000, 0xea000000 | (back & 0xffffff)]),
  ];
  return new Uint8Array((thumb ? Uint16Array : Int32Array).from(code).buffer);
}

export function thumbProgram(random: Random, pointers: number[]): Uint8Array {
  const move = (rd: number, rs: number): number => 0x4600 | ((rd & 8) << 4) | (rs << 3) | (rd & 7);
  const main: Item[] = [move(6, SOURCES.r6), move(7, SOURCES.r7), move(5, SOURCES.offset), move(13, SOURCES.sp)];
  for (let call = 0; call < 2 * SUBROUTINES; call++) {
    const index = call % SUBROUTINES;
    main.push(...thumbRun(random, 4 + random(24)), 0xf000, (at, starts) => 0xf800 | (starts[index] - at - 1));
  }
  main.push((at) => 0xe000 | ((-at - 2) & 0x7ff));
  const subroutines = Array.from({ length: SUBROUTINES }, () => {
    const [body, saved, frame] = [thumbRun(random, random(16)), random(32), random(4)];
    return pick(random, [
      [...body, 0x4770], // bx lr
      [...body, move(15, 14)],
      [0xb500 | saved, 0xb080 | frame, ...body, 0xb000 | frame, 0xbd00 | saved], // push, pop
    ]);
  });
  const padding = (main.length + subroutines.flat().length) & 1 ? [0] : [0, 0];
  const pool = [...padding, ...pointers.flatMap((pointer) => [pointer & 0xffff, pointer >>> 16])];
  return new Uint8Array(Uint16Array.from(link(main, subroutines, pool)).buffer);
}

const ALWAYS = 0xe << 28;

function armInstruction(random: Random): Item {
  const data = (): number => random(5);
  const any = (): number => pick(random, [data(), data(), data(), random(16)]);
  const operation = random(16);
  const setsFlags = operation >> 2 === 2 ? 1 : random(2);
  const alu = (operation << 21) | (setsFlags << 20) | (any() << 16) | (data() << 12);
  const isPreIndexed = random(4) > 0;
  const indexing = (isPreIndexed ? (1 << 24) | (random(2) << 21) : 0) | (random(2) << 23) | (random(2) << 20);
  const transfer = indexing | ((6 + random(2)) << 16) | ((random(40) ? data() : 6) << 12);
  const amount = pick(random, [0, 0, 1, 31, random(32)]);
  const body = pick(random, [
    () => alu | (1 << 25) | random(0x1000),
    () => alu | (1 << 25) | pick(random, [0, 1, 32, 33]),
    () => alu | (amount << 7) | (random(4) << 5) | any(),
    () => alu | (amount << 7) | (random(4) << 5) | any(),
    () => alu | (any() << 8) | (random(4) << 5) | 0x10 | any(),
    () =>
      (pick(random, [random(4), 8 + random(8)]) << 20) | (data() << 16) | (data() << 12) | (any() << 8) | 0x90 | any(),
    () => transfer | (1 << 26) | (random(2) << 22) | (random(32) * 4),
    () => transfer | (3 << 25) | (random(2) << 22) | (random(3) << 7) | 5, // register offset
    () => transfer | 0x90 | ((indexing & (1 << 20) ? 1 + random(3) : 1) << 5) | (random(2) ? 5 : (1 << 22) | 0x104),
    () =>
      (4 << 25) | indexing | (random(2) << 21) | ((6 + random(2)) << 16) | random(32) | (random(6) === 0 ? 0xc0 : 0),
    () => 0x01c700b0 | (random(2) << 20) | (data() << 12) | pick(random, [0, 2, 2, 8, 8, 4]), // near r7, as in Thumb
    () => 0x0321f01f | (random(2) << 7), // masks or unmasks interrupts
    () => pick(random, [0x010f0000 | (data() << 12), 0x0128f000 | data(), 0x01060090 | (data() << 12) | data()]), // mrs, msr, swp
    () => pick(random, [0x014f0000 | (data() << 12), 0x0169f000 | data(), 0x0168f000 | data()]), // those of the SPSR
  ])();
  const condition = random(3) === 0 ? random(16) << 28 : ALWAYS;
  if (random(12) > 0) return condition | body;
  const [load, literal] = [condition | 0x059f0000 | ((random(2) ? data() : 6) << 12), random(POOL_SIZE)];
  return (at, starts) => load | (4 * (starts[SUBROUTINES] + literal - at - 2));
}

function armRun(random: Random, length: number): Item[] {
  const items: Item[] = Array.from({ length }, () => armInstruction(random));
  for (let at = random(8); at < length - 6; at += 1 + random(12))
    items[at] = (random(15) << 28) | 0x0a000000 | random(5);
  return items;
}

export function armProgram(random: Random, pointers: number[]): Uint8Array {
  const move = (rd: number, rm: number): number => ALWAYS | 0x01a00000 | (rd << 12) | rm;
  const main: Item[] = [move(6, SOURCES.r6), move(7, SOURCES.r7), move(5, SOURCES.offset), move(13, SOURCES.sp)];
  for (let call = 0; call < 2 * SUBROUTINES; call++) {
    const condition = pick(random, [ALWAYS, random(14) << 28]);
    const index = call % SUBROUTINES;
    main.push(...armRun(random, 4 + random(24)), (at, starts) => condition | 0x0b000000 | (starts[index] - at - 2));
  }
  main.push((at) => ALWAYS | 0x0a000000 | ((-at - 2) & 0xffffff));
  const subroutines = Array.from({ length: SUBROUTINES }, () => {
    const [body, saved, frame] = [armRun(random, random(16)), random(32), 4 * random(4)];
    const twice = (leave: number): number[] => [(random(14) << 28) | leave, ALWAYS | leave];
    return pick(random, [
      [...body, ...twice(0x012fff1e)], // bx lr
      [...body, ...twice(0x01a0f00e)], // mov pc, lr
      [0xe92d4000 | saved, 0xe24dd000 | frame, ...body, 0xe28dd000 | frame, ...twice(0x08bd8000 | saved)], // push, pop
      [0xe52de004, ...body, ...twice(0x049df004)], // str lr, ldr pc
    ]);
  });
  return new Uint8Array(Int32Array.from(link(main, subroutines, pointers)).buffer);
}
