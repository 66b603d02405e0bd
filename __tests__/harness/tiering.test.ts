import { setTimeout } from 'node:timers/promises';
import { cachedDataVersionTag, setFlagsFromString } from 'node:v8';
import { Code, Op } from '../../cores/compiler/wasm/code';
import { ModuleBuilder } from '../../cores/compiler/wasm/module';
import { loadGuestCode, withLateTierUp } from '../../harness/session/tiering';

/** A function that counts down from its argument. V8 shares code between modules that are alike, hence `result`. */
function countdown(result: number, padding = 0) {
  const code = new Code();
  const again = code.loop();
  code.get(0).with(Op.Eq, -1).if();
  for (let word = 0; word < padding; word++)
    code
      .beginWrite()
      .get(0)
      .write(4 * word);
  code.end().get(0).with(Op.Sub, 1).tee(0).with(Op.GtS, 0).brIf(again).end().const(result);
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

/** Each takes 20 to 80 from the budget: more in all than V8's own, and less than ours. */
const TURNS = 2_000_000;
const BUDGET = 200_000_000;

const testIfTiered = /^2[02]\./.test(process.versions.node) ? test : test.skip;

testIfTiered('a module is optimised later than one that is made after it, but in the end', async () => {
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
});

testIfTiered('guest code is charged by its turns, and not by the size of what they pass over', async () => {
  const isOptimised = askingV8();
  const [PADDING, FEW_TURNS] = [2000, 200_000];
  const [guest] = loadGuestCode(() => [countdown(3, PADDING)]);
  const late = withLateTierUp(() => countdown(4, PADDING), 5 * BUDGET);
  guest(FEW_TURNS);
  late(FEW_TURNS);
  while (!isOptimised(late)) await setTimeout(5);
  await setTimeout(20);
  expect(isOptimised(guest)).toBe(false);

  guest(10 * FEW_TURNS);
  while (!isOptimised(guest)) await setTimeout(5);
});

// The tag is a hash of V8's version and flags.
test("V8's flags are as they were after a module has failed to load", () => {
  const before = cachedDataVersionTag();
  expect(() => withLateTierUp(() => new WebAssembly.Module(new Uint8Array()))).toThrow();
  expect(cachedDataVersionTag()).toBe(before);
});
