import { Sources } from '../../scripts/aot/sources';
import { Unit } from '../../scripts/aot/unit';
import { planOf } from './plans';

function compile(body: string, members = '', module = '') {
  const sources = new Sources<{ Core }>(
    `${module}; class Core { constructor(outside) { this.outside = outside; } ${members}; run(n) { ${body} } }
    module.exports.Core = Core;`,
  );
  return new Unit(planOf([sources.exports.Core]), sources, false).compile();
}

const TOLD = "told(n) { 'use javascript'; if (n) return n; }";
const BYTES = 'bytes = new Uint8Array(4)';

// prettier-ignore
test.each([
  [/ArrayExpression\n {2}\[n\]\n {4}in Core.run/, 'return [n].length;'],
  [/part is no number/, 'this.part = this;', 'part = {}'],
  [/has to be a typed array/, 'return this.list[n];', 'list = [1]'],
  [/No translation for function sin/, 'return Math.sin(n);'],
  [/No translation for a Float32Array/, 'return this.floats[n];', 'floats = new Float32Array(1)'],
  [/No translation for #secret/, 'return this.#secret;', '#secret = 1; secret = 2'],
  [/No translation for var/, 'if (n) { var x = 1; } return x;'],
  [/No translation for arguments/, 'return arguments.length;'],
  [/async function/, 'this.later();', 'later = async () => 1'],
  [/A name is needed/, 'const { [key]: x } = this; return x;', 'key = 1; other = 2', "const key = 'other'"],
  [/each parameter of run/, 'return n; } run(n, m = 1) { return m;'],
  [/run is an entry/, 'if (n) return 1;'],

  [/^hook .* `this.hook = hook`/, 'this.hook?.see(n);', 'watch(hook) { this.hook = hook; }'],
  [/^limit .* `core.limit = 1`/, 'return this.limit !== undefined;', 'limit', 'function limit(core) { core.limit = 1; }'],
  [/^act .* `this.act = act`/, 'this.act();', 'act = () => 1; use(act) { this.act = act; }'],
  [/^mode .* `part.mode = "b"`/, 'return this.part.mode === "a";', 'part = { mode: "a" }; flip() { const { part } = this; part.mode = "b"; }'],
  [/`this.list.push\(x\)`/, 'for (const x of this.list) x();', 'list = []; add(x) { this.list.push(x); }'],
  [/^level .* `level = n`/, 'return level;', 'raise(n) { level = n; }', 'let level = 1'],
  [/^count .* `count\+\+`/, 'return this.pair[0]();', 'pair = make()', 'function make() { let count = 0; return [() => count, () => count++]; }'],
  [/^most .* `LIMITS.most = n`/, 'return LIMITS.most;', 'raise(n) { LIMITS.most = n; }', 'const LIMITS = { most: 1 }'],
  [/^most .* `Object.assign/, 'return LIMITS.most;', 'raise(n) { Object.assign(LIMITS, n); }', 'const LIMITS = { most: 1 }'],
  [/^most .* `this.most\+\+`/, 'return limits.most;', '', 'class Limits { most = 1; raise() { this.most++; } } const limits = new Limits()'],
  [/`table\[0\] = 1`/, 'return TABLE[n];', 'mark() { poke(TABLE); }', 'const TABLE = new Int32Array(2); function poke(table) { table[0] = 1; }'],
  [/would not see this write/, 'TABLE[n] = 1;', '', 'const TABLE = new Int32Array(2)'],
  [/bytes is shared with an outside or frozen/, 'return this.bytes[n];', `${BYTES}; other = Object.freeze({ view: this.bytes.subarray(1) })`],

  [/hit may still be undefined/, 'let hit; if (n > 9) hit = n; return hit ?? -1;'],
  [/hit may still be undefined/, 'let hit; for (let i = 0; i < n; i++) hit = i; return hit === undefined;'],
  [/hit may still be undefined/, 'let hit; switch (n) { case 1: hit = 1; break; case 2: hit = 2; } return hit + 1;'],
  [/result of find .* undefined/, 'return this.find(n) ?? -1;', 'find(n) { if (n > 9) return n; }'],
  [/result of find .* undefined/, 'this.find(n) ?? this.outside.hear(n);', 'find(n) { if (n > 9) return n; }'],
  [/boolean or undefined.*\n {2}this.told\(n\) \?\? -1/, 'return this.told(n) ?? -1;', TOLD],
  [/boolean or undefined/, 'let x = 0; x = this.told(n); return x === undefined;', TOLD],
  [/boolean or undefined/, 'return this.or(this.told(n));', `${TOLD} or(x = 5) { return x; }`],
  [/boolean or undefined/, 'this.outside.hear(n & 1 && n > 4);'],
  [/count is given both booleans and numbers/, 'this.count = n > 1;', 'count = 0'],
  [/past the end/, 'return this.bytes[n] ?? -1;', BYTES],
  [/past the end/, 'const byte = this.bytes[n]; return byte === undefined;', BYTES],
  [/past the end/, 'return this.parts[n]?.x;', 'parts = [{ x: 1 }, { x: 2 }]'],
])('the build fails with %s for `%s`', (message, ...source) => {
  expect(() => compile(...source)).toThrow(message);
});

// prettier-ignore
test.each([
  ['let hit; if (n) hit = 1; else hit = 2; return hit;'],
  ['let hit; switch (n) { case 1: hit = 1; break; default: hit = 2; } return hit;'],
  ['let hit; do hit = n--; while (n > 0); return hit;'],
  ['this.hook?.see(n); this.other?.();'],
  ['return TABLE[n];', '', 'const TABLE = new Int32Array(2); function fill(table) { table[0] = 1; } fill(TABLE)'],
  ['return (TABLE[n] ||= n);', '', 'const scratch = (x) => x; const TABLE = scratch(new Int32Array(2))'],
])('the build takes `%s`', (...source) => {
  expect(compile(...source).text).toContain('$Core.run');
});
