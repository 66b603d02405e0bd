/** A core that uses all that the ahead-of-time compiler offers. */
import { copyWords } from '../../cores/aot/copy-words';
import { methodsOf, type Plan } from '../../cores/aot/plan';
import { Arena, asWords } from '../../cores/arena';
import { isState } from '../../cores/state';

const PRIMES = [2, 3, 5, 7];

class Counter {
  count = 0;
  constructor(readonly index: number) {}

  bump(by: number): number {
    return (this.count = (this.count + by + this.index) | 0);
  }
}

class Doubler extends Counter {
  override bump(by: number): number {
    return (this.count = (2 * this.count + by) | 0);
  }
}

export class Toy {
  readonly arena = new Arena(1 << 16);
  readonly counters = [new Counter(0), new Counter(1), new Doubler(2)];
  readonly halves = new Int16Array(8);
  readonly words = new Int32Array(32);
  readonly results = new Float64Array(24);
  readonly handlers = [(n: number) => this.counters[0].bump(n), (n: number) => this.gcd(n & 0xffff, 360)];
  readonly all = asWords(new Uint8Array(this.arena.buffer));
  readonly top = this.arena.shared(16);
  readonly pair = Int16Array.of(1, 2);
  readonly favourite = this.counters[1];
  hook?: Int16Array;
  total = 0;
  small = 0;
  isOdd = false;

  constructor(readonly outside: { heard: unknown[][]; hear(...given: unknown[]): void }) {}

  operators(a: number, b: number): void {
    const { results } = this;
    const unsigned = a >>> 0;
    results[0] = unsigned + b;
    results[1] = Number(unsigned < b) + 2 * Number(unsigned >= b >>> 0) + 4 * Number(unsigned === a);
    results[2] = (a / b) | 0;
    results[3] = ((a / 7) | 0) ^ ((unsigned / 7) | 0);
    results[4] = (a % 7) + (unsigned % 7);
    results[5] = Math.abs(a);
    results[6] = Math.min(unsigned, b, 1000) + Math.max(a, b) / 2;
    results[7] = (a + b - 0x7fffffff) | 0;
    results[8] = (a << b) ^ (a >> b) ^ ~(a >>> b);
    results[9] = a >>> b;
    results[10] = Math.floor(a / 3) + Math.ceil(b / 3) + Math.trunc(a / 5);
    results[11] = (unsigned * 1024) % (Math.abs(b) + 1);
    results[12] = (unsigned + 0.5) % (b & 1 ? Infinity : 4);
    results[13] = (a & 3 || b) && (b & 1 ? a : 0.25);
    results[14] = Math.imul(a, b) ^ Math.clz32(a);
    results[15] = (unsigned * 4097 + 0.75) | 0;
    results[16] = -unsigned || 1;
    results[17] = PRIMES[a & 3];
  }

  statements(a: number, b: number): number {
    let sum = 0;
    for (const counter of this.counters) {
      if (counter.index === (a & 3)) continue;
      if ((b & 7) === counter.index) break;
      sum ^= counter.bump(b);
    }
    switch (a & 15) {
      case 0:
      case 3:
        sum ^= 1;
        break;
      case 4:
        return this.pick(b).bump(1);
      default:
        sum ^= this.handlers[b & 1](a);
    }
    let turns = 0;
    do this.halves[turns] += sum;
    while (++turns < (a & 7));
    if (b & 16) this.halves.fill(a, 2, 5);
    if (b & 32) this.halves.copyWithin(0, 3, 6);
    this.total += b;
    this.isOdd = (sum & 1) !== 0;
    this.outside.hear(a & 1 ? 'odd' : 'even', sum >>> 0, this.isOdd);
    return sum ^ this.digitsOfTotal();
  }

  add(a: number, b: number): number {
    return (this.small = a + b);
  }

  half(index: number): number {
    return this.halves[index];
  }

  word(index: number): number {
    return this.all[index];
  }

  topByte(index: number): number {
    return this.top[index];
  }

  place(offset: number): boolean {
    this.halves.set(this.hook ?? this.pair, offset);
    return this.halves[6] + this.favourite.count === 1;
  }

  copy(at: number, from: number, count: number): void {
    copyWords(this.words, at, this.words, from, count);
  }

  private pick(n: number): Counter {
    return n < 0 ? this.counters[2] : this.counters[n & 1];
  }

  private gcd(a: number, b: number): number {
    return b === 0 ? a : this.gcd(b, a % b);
  }

  private digitsOfTotal(): number {
    'use javascript';
    return String(this.total).length;
  }
}

export function makeToy(): Toy {
  const heard: unknown[][] = [];
  return new Toy({ heard, hear: (...given) => void heard.push(given) });
}

export function plan(): Plan {
  const core = makeToy();
  const entries = methodsOf(core, 'operators', 'statements', 'add', 'half', 'word', 'topByte', 'place', 'copy');
  return {
    core,
    entries,
    outside: [core.outside],
    constants: ['index'],
    floats: ['total'],
    variants: [],
    modules: {},
    isState,
  };
}
