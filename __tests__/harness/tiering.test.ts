import { setTimeout } from 'node:timers/promises';
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { Code, Op } from '../../cores/compiler/wasm/code';
import { ModuleBuilder } from '../../cores/compiler/wasm/module';
import { withLateTierUp } from '../../harness/session/tiering';

/** A function that counts down from its argument. V8 shares code between modules that are alike, hence `result`. */
function countdown(result: number) {
  const code = new Code();
  const again = code.loop();
  code.get(0).with(Op.Sub, 1).tee(0).brIf(again).end().const(result);
  const module = new ModuleBuilder(new WebAssembly.Memory({ initial: 1 }));
  module.add({ parameters: 1, returns: true }, {}, code);
  return module.instantiate()[0];
}

function askingV8(): (func: unknown) => boolean {
  setFlagsFromString('--allow-natives-syntax');
  const isOptimised = new Function('func', 'return %IsTurboFanFunction(func)') as (func: unknown) => boolean;
  isOptimised(countdown(0));
  setFlagsFromString('--no-allow-natives-syntax');
  return isOptimised;
}

/** Each takes 10 to 40 from the budget: more in all than V8's own, and less than ours. */
const TURNS = 2_000_000;
const BUDGET = 200_000_000;

(/^2[02]\./.test(process.versions.node) ? test : test.skip)(
  'a module is optimised later than one that is made after it, but in the end',
  async () => {
    const isOptimised = askingV8();
    const late = withLateTierUp(() => countdown(1), BUDGET);
    const usual = countdown(2);
    late(TURNS);
    usual(TURNS);
    while (!isOptimised(usual)) await setTimeout(5);
    await setTimeout(20);
    expect(isOptimised(late)).toBe(false);

    late(20 * TURNS);
    while (!isOptimised(late)) await setTimeout(5);
  },
);

// The tag is a hash of V8's version and flags.
test("V8's flags are as they were after a module has failed to load", () => {
  const before = cachedDataVersionTag();
  expect(() => withLateTierUp(() => new WebAssembly.Module(new Uint8Array()))).toThrow();
  expect(cachedDataVersionTag()).toBe(before);
});
