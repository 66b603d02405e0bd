import { Arena, asWords } from '../../../cores/arena';
import { Code, Op, Type } from '../../../cores/compiler/wasm/code';
import { type Import, ModuleBuilder, type WasmFunction } from '../../../cores/compiler/wasm/module';

const UNARY = { parameters: 1, returns: true };

function build(code: Code, arena = new Arena(1), imports: Import[] = []): WasmFunction {
  const module = new ModuleBuilder(arena.memory, imports);
  module.add(UNARY, { i32: 1, i64: 1 }, code);
  return module.instantiate()[0];
}

test('constants survive at each edge of their encoding', () => {
  const edges = [6, 13, 20, 27, 31].flatMap((bit) => [2 ** bit - 1, 2 ** bit, -(2 ** bit), -(2 ** bit) - 1]);
  expect(edges.map((value) => build(new Code().const(value))(0))).toEqual(edges.map((value) => value | 0));
});

test('labels lead to their own block, however deep the branch', () => {
  const code = new Code();
  const done = code.block();
  const again = code.loop();
  code.get(0).op(Op.Eqz).if().br(done).end();
  code.get(1).get(0).op(Op.Add).set(1);
  code.get(0).with(Op.Sub, 1).set(0).br(again).end().end();
  expect(build(code.get(1))(100)).toBe(5050);
});

test('a table branch takes its last label for any index past the end', () => {
  const code = new Code();
  const result = code.block(Type.I32);
  const [second, first] = [code.block(), code.block()];
  code.get(0).brTable([first, second]).end().const(10).br(result).end().const(20).end();
  expect([0, 1, 99].map((index) => build(code)(index))).toEqual([10, 20, 20]);
});

test('code works on the arena, and calls JavaScript', () => {
  const arena = new Arena(0x30000);
  const words = asWords(arena.shared(8));
  words[0] = 21;
  const code = new Code().beginWrite().read(words.byteOffset).call(0);
  build(code.write(words.byteOffset + 4).const(0), arena, [{ ...UNARY, call: (value) => 2 * value }])(0);
  expect(words[1]).toBe(42);
});
