/** On a toy CPU: each word of RAM is a block that adds its value to a sum, takes 10 cycles and goes on round a ring. */
import { Arena, asWords } from '../../../cores/arena';
import type { Translator } from '../../../cores/compiler/block';
import { Compiler, COMPILER_ARENA_SIZE } from '../../../cores/compiler/compiler';
import { USUAL_THRESHOLDS as thresholds } from '../../../cores/compiler/thresholds';
import { INTERPRET, Port } from '../../../cores/compiler/dispatcher';
import { FIRST_LOCAL } from '../../../cores/compiler/emitter';
import { Field, NO_SITE } from '../../../cores/compiler/sites';
import { Op } from '../../../cores/compiler/wasm/code';
import { Scheduler } from '../../../cores/scheduler';

const CYCLES = 10;

class Toy implements Translator {
  readonly locals = { i32: 2 };
  readonly imports = [];
  readonly arena = new Arena(COMPILER_ARENA_SIZE + 0x10000);
  readonly bytes = this.arena.state(0x1000);
  readonly ram = asWords(this.bytes).fill(1);
  readonly sum = asWords(this.arena.state(4));
  readonly codeMap = this.arena.shared(0x400);
  readonly scheduler = new Scheduler();
  readonly compiler: Compiler;
  address = 0;
  interpreted = 0;
  translated = 0;

  constructor(
    private readonly ring: number,
    private readonly computesJumps = false,
    first = 0,
  ) {
    const memory = { ram: this.bytes, codeMap: this.codeMap };
    this.compiler = new Compiler(this.arena, this.scheduler, memory, this, { first });
  }

  translate(site: number) {
    const { compiler, sum } = this;
    const address = compiler.sites.address(site);
    if (compiler.mustInterpret(address, address)) return undefined;
    this.translated++;
    const value = this.ram[address >> 2];
    const next = compiler.sites.at(this.after(address), 0);
    const emit = (code: Compiler['emitter']): void => {
      code.beginWrite().read(sum.byteOffset).with(Op.Add, value).write(sum.byteOffset);
      if (!this.computesJumps) return void code.jump(next, CYCLES);
      code
        .const(this.after(address))
        .set(FIRST_LOCAL)
        .const(0)
        .set(FIRST_LOCAL + 1);
      code.jumpComputed(FIRST_LOCAL, FIRST_LOCAL + 1, CYCLES - 3);
    };
    return { site, length: 4, source: address, maxCycles: CYCLES, jumpCycles: 3, targets: [next], sequels: [], emit };
  }

  /** Gives what `turns` of the ring add up to. */
  run(turns: number): number {
    const { compiler, scheduler } = this;
    this.sum[0] = this.interpreted = 0;
    scheduler.budget = turns * this.ring * CYCLES;
    while (scheduler.budget > 0) {
      const site = compiler.site(this.address, 0);
      const exit = compiler.visit(site) ? compiler.run(site) : site + INTERPRET;
      this.address = exit === NO_SITE ? compiler.ports[Port.JumpAddress] : compiler.sites.address(exit & ~INTERPRET);
      if (exit === NO_SITE) scheduler.budget -= 3;
      if (exit & INTERPRET) this.step();
    }
    expect([scheduler.budget, this.address]).toEqual([0, 0]);
    return this.sum[0];
  }

  store(address: number, value: number): void {
    this.ram[address >> 2] = value;
    if (this.codeMap[address >> 2]) this.compiler.written(address, 4);
  }

  private step(): void {
    this.interpreted++;
    this.sum[0] += this.ram[this.address >> 2];
    this.address = this.after(this.address);
    this.scheduler.budget -= CYCLES;
  }

  private after(address: number): number {
    return (address + 4) % (4 * this.ring);
  }
}

const WARM_UP = thresholds.hot + 2 * thresholds.batch;

function warm(ring: number, computesJumps?: boolean, first?: number): Toy {
  const toy = new Toy(ring, computesJumps, first);
  expect(toy.run(WARM_UP)).toBe(WARM_UP * ring);
  return toy;
}

test('cold code is left alone', () => {
  const toy = new Toy(4);
  toy.run(thresholds.hot - 1);
  expect(toy.translated).toBe(0);
});

test('a short run compiles nothing, however hot', () => {
  const toy = warm(4, false, 5 * WARM_UP);
  expect(toy.translated).toBe(0);
  toy.run(WARM_UP);
  expect(toy.translated).toBe(4);
});

test.each([
  ['a block that loops to itself', 1, false],
  ['blocks of one function', 5, false],
  ['blocks of several functions', 200, false],
  ['computed jumps', 5, true],
])('%s run without the interpreter until the budget is nearly spent', (_, ring, computesJumps) => {
  const toy = warm(ring, computesJumps);
  expect([toy.run(50), toy.interpreted]).toEqual([50 * ring, 1]);
});

test('a hot loop that lies in several units is made one, which is dropped when it is overwritten', () => {
  const ring = 40;
  const toy = warm(ring);
  const { sites } = toy.compiler;
  const unitAt = (index: number): number => sites.words[sites.find(4 * index, 0) + Field.Function];
  const units = (): number => new Set(Array.from({ length: ring }, (_, index) => unitAt(index))).size;
  expect(units()).toBeGreaterThan(1);
  expect(toy.run(thresholds.crossings)).toBe(ring * thresholds.crossings);
  expect(units()).toBe(1);
  toy.store(8, 101);
  expect(toy.run(10)).toBe(10 * (ring + 100));
});

test('overwritten code is compiled again, and old code comes back without that', () => {
  const toy = warm(5);
  toy.store(8, 101);
  expect(toy.run(WARM_UP)).toBe(105 * WARM_UP);
  const { translated } = toy;
  toy.store(8, 1);
  expect([toy.run(10), toy.interpreted, toy.translated]).toEqual([50, 1, translated]);
});

test('a store of what is already there drops nothing', () => {
  const toy = warm(5);
  toy.store(8, 1);
  expect([toy.run(10), toy.interpreted]).toEqual([50, 1]);
});

test('a word that keeps changing is left to the interpreter', () => {
  const toy = warm(5);
  for (let value = 2; value < 10; value++) {
    toy.store(8, value);
    expect(toy.run(WARM_UP)).toBe((4 + value) * WARM_UP);
  }
  expect(toy.codeMap.slice(0, 5)).toEqual(Uint8Array.of(1, 1, 0, 1, 1));
});

test('code that is replaced as a whole, however often, is compiled again', () => {
  const toy = warm(8);
  for (let value = 2; value < 12; value++) {
    for (let address = 0; address < 32; address += 4) toy.store(address, value);
    expect(toy.run(WARM_UP)).toBe(8 * value * WARM_UP);
  }
  expect([toy.run(10), toy.interpreted]).toEqual([880, 1]);
});

test('a restored state is checked against the code', () => {
  const toy = warm(5);
  toy.ram[3] = 7;
  toy.compiler.afterRestore();
  expect(toy.run(10)).toBe(110);
});

test('the instruction at a breakpoint is always interpreted', () => {
  const toy = warm(5);
  toy.compiler.setBreakpoints([8]);
  toy.run(WARM_UP);
  expect([toy.run(10), toy.interpreted]).toEqual([50, 10 + 1]);
});
