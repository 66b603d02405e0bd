/** The GTE's formulas as psx-spx gives them, in BigInt, sharing nothing with the core. */

type Vector = bigint[];
const AXES = [0, 1, 2];
const ZERO = [0n, 0n, 0n];

/** H / SZ3; undefined on overflow. */
export function unrDivide(h: number, z: number): number | undefined {
  if (h >= 2 * z) return undefined;
  let [n, d] = [BigInt(h), BigInt(z)];
  while (d < 0x8000n) [n, d] = [2n * n, 2n * d];
  const entry = (0x40000n / (((d - 0x7fc0n) >> 7n) + 0x100n) + 1n) / 2n - 0x101n;
  const u = (entry > 0n ? entry : 0n) + 0x101n;
  d = (0x80n + ((0x2000080n - d * u) >> 8n) * u) >> 8n;
  return Math.min(0x1ffff, Number((n * d + 0x8000n) >> 16n));
}

/** Takes the 64 registers as they read before a command, and gives them as they read after it. */
export function execute(before: readonly number[], instruction: number): number[] {
  const r = before.map(BigInt);
  const shift = instruction & (1 << 19) ? 12n : 0n;
  const least = instruction & (1 << 10) ? 0n : -0x8000n;
  let flag = 0;

  const half = (register: number, index: number) =>
    BigInt.asIntN(16, r[register + (index >> 1)] >> BigInt(16 * (index & 1)));
  const vector = (register: number) => AXES.map((i) => half(register, i));
  const triple = (register: number) => r.slice(register, register + 3);
  const matrix = (register: number) => AXES.map((row) => AXES.map((column) => half(register, 3 * row + column)));
  const color = (register: number) => AXES.map((i) => (r[register] >> BigInt(8 * i)) & 0xffn);
  const push = (first: number, last: number, value: bigint) =>
    r.splice(first, last - first + 1, ...r.slice(first + 1, last + 1), value);
  const limit = (value: bigint, low: bigint, high: bigint, bit?: number) => {
    const limited = value < low ? low : value > high ? high : value;
    if (limited !== value && bit) flag |= 1 << bit;
    return limited;
  };
  const accumulate = (i: number, ...terms: bigint[]) =>
    terms.reduce((sum, term) => {
      const wrapped = BigInt.asIntN(44, sum + term);
      if (wrapped !== sum + term) flag |= 1 << ((sum + term > 0n ? 30 : 27) - i);
      return wrapped;
    });
  const setMacs = (sums: Vector, low = least) =>
    sums.forEach((sum, i) => {
      r[25 + i] = BigInt.asIntN(32, sum >> shift);
      r[9 + i] = limit(r[25 + i], low, 0x7fffn, 24 - i);
    });
  const setMac0 = (value: bigint) => {
    r[24] = BigInt.asIntN(32, value);
    if (r[24] !== value) flag |= 1 << (value > 0n ? 16 : 15);
    return value;
  };
  const transform = (rows: Vector[], v: Vector, t: Vector) =>
    rows.map((row, i) => accumulate(i, t[i] << 12n, ...row.map((element, j) => element * v[j])));
  const pushColor = () =>
    push(
      20,
      22,
      AXES.reduce((word, i) => word | (limit(r[25 + i] >> 4n, 0n, 255n, 21 - i) << BigInt(8 * i)), r[6] & ~0xffffffn),
    );
  const tinted = () => color(6).map((channel, i) => (channel * r[9 + i]) << 4n);
  const finish = (sums: Vector) => (setMacs(sums), pushColor());
  const fade = (sums: Vector) => {
    setMacs(
      sums.map((sum, i) => accumulate(i, r[53 + i] << 12n, -sum)),
      -0x8000n,
    );
    finish(sums.map((sum, i) => r[9 + i] * r[8] + sum));
  };
  const lightColor = () => setMacs(transform(matrix(48), triple(9), triple(45)));
  const light = (count: number, then: () => unknown) => {
    for (let v = 0; v < count; v++) {
      setMacs(transform(matrix(40), vector(2 * v), ZERO));
      lightColor();
      then();
    }
  };
  const project = (count: number) => {
    for (let v = 0; v < count; v++) {
      const sums = transform(matrix(32), vector(2 * v), triple(37));
      setMacs(sums.slice(0, 2));
      r[27] = BigInt.asIntN(32, sums[2] >> shift);
      r[11] = limit(r[27], least, 0x7fffn);
      limit(sums[2] >> 12n, -0x8000n, 0x7fffn, 22);
      push(16, 19, limit(sums[2] >> 12n, 0n, 0xffffn, 18));
      const n = limit(BigInt(unrDivide(Number(r[58] & 0xffffn), Number(r[19])) ?? 0x20000), 0n, 0x1ffffn, 17);
      const [x, y] = [0, 1].map((i) => limit(setMac0(n * r[9 + i] + r[56 + i]) >> 16n, -0x400n, 0x3ffn, 14 - i));
      push(12, 14, (y << 16n) | (x & 0xffffn));
      if (v === count - 1) r[8] = limit(setMac0(n * r[59] + r[60]) >> 12n, 0n, 0x1000n, 12);
    }
  };
  const average = (factor: bigint, first: number) =>
    (r[7] = limit(setMac0(factor * r.slice(first, 20).reduce((a, b) => a + b)) >> 12n, 0n, 0xffffn, 18));
  const mvmva = () => {
    const [cv, v, mx] = [13, 15, 17].map((position) => (instruction >> position) & 3);
    const red = color(6)[0] << 4n;
    const garbage = [[-red, red, r[8]], Array(3).fill(half(32, 2)), Array(3).fill(half(32, 4))];
    const rows = mx < 3 ? matrix(32 + 8 * mx) : garbage;
    const [x, y, z] = v < 3 ? vector(2 * v) : triple(9);
    const t = cv < 3 ? triple(37 + 8 * cv) : ZERO;
    if (cv === 2) setMacs(transform(rows, [x, 0n, 0n], t), -0x8000n);
    setMacs(cv === 2 ? transform(rows, [0n, y, z], ZERO) : transform(rows, [x, y, z], t));
  };
  const sx = (i: number) => half(12 + (i % 3), 0);
  const sy = (i: number) => half(12 + (i % 3), 1);
  const ir = (i: number) => r[9 + (i % 3)];
  const diagonal = (i: number) => half(32, 4 * (i % 3));

  const commands: Record<number, () => unknown> = {
    0x01: () => project(1),
    0x06: () => setMac0(AXES.reduce((sum, i) => sum + sx(i) * (sy(i + 1) - sy(i + 2)), 0n)),
    0x0c: () => setMacs(AXES.map((i) => ir(i + 2) * diagonal(i + 1) - ir(i + 1) * diagonal(i + 2))),
    0x10: () => fade(color(6).map((channel) => channel << 16n)),
    0x11: () => fade(triple(9).map((value) => value << 12n)),
    0x12: mvmva,
    0x13: () => light(1, () => fade(tinted())),
    0x14: () => (lightColor(), fade(tinted())),
    0x16: () => light(3, () => fade(tinted())),
    0x1b: () => light(1, () => finish(tinted())),
    0x1c: () => (lightColor(), finish(tinted())),
    0x1e: () => light(1, pushColor),
    0x20: () => light(3, pushColor),
    0x28: () => setMacs(triple(9).map((value) => value * value)),
    0x29: () => fade(tinted()),
    0x2a: () => AXES.forEach(() => fade(color(20).map((channel) => channel << 16n))),
    0x2d: () => average(r[61], 17),
    0x2e: () => average(r[62], 16),
    0x30: () => project(3),
    0x3d: () => finish(triple(9).map((value) => value * r[8])),
    0x3e: () => finish(AXES.map((i) => accumulate(i, r[25 + i] << shift, ir(i) * r[8]))),
    0x3f: () => light(3, () => finish(tinted())),
  };
  commands[instruction & 0x3f]();

  r[15] = r[14];
  r[28] = r[29] = AXES.reduce((word, i) => word | (limit(ir(i) >> 7n, 0n, 31n) << BigInt(5 * i)), 0n);
  r[63] = BigInt(flag & 0x7f87e000 ? flag | (1 << 31) : flag);
  return r.map((value) => Number(BigInt.asIntN(32, value)));
}
