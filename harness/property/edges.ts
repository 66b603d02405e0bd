import * as fc from 'fast-check';

/** Integers that are often at or next to an edge, and that shrink toward zero wherever they came from. */
export class EdgyIntegers extends fc.Arbitrary<number> {
  private readonly whole: fc.Arbitrary<number>;
  private readonly edges: readonly number[];

  constructor(
    private readonly min: number,
    private readonly max: number,
    edges: readonly number[],
  ) {
    super();
    this.whole = fc.integer({ min, max });
    const near = [min, max, 0, ...edges].flatMap((edge) => [edge - 1, edge, edge + 1]);
    this.edges = [...new Set(near)].filter((edge) => edge >= min && edge <= max);
  }

  generate(random: fc.Random): fc.Value<number> {
    return new fc.Value(this.pick(random), undefined);
  }

  canShrinkWithoutContext(value: unknown): value is number {
    return this.whole.canShrinkWithoutContext(value);
  }

  shrink(value: number, context: unknown): ReturnType<fc.Arbitrary<number>['shrink']> {
    return this.whole.shrink(value, context);
  }

  /** A third each: an edge, any value, and a value of any magnitude, since nearly all 32-bit values are huge. */
  private pick(random: fc.Random): number {
    const { min, max, edges } = this;
    const kind = random.nextInt(0, 2);
    if (kind === 0) return edges[random.nextInt(0, edges.length - 1)];
    const reach = kind === 1 ? Infinity : 2 ** random.nextInt(1, Math.ceil(Math.log2(max - min + 2)));
    const middle = Math.max(min, Math.min(max, 0));
    return random.nextInt(Math.max(min, middle - reach), Math.min(max, middle + reach));
  }
}
