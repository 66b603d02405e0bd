import { cachedDataVersionTag } from 'node:v8';
import { withLateTierUp } from '../../harness/session/tiering';

// The tag is a hash of V8's version and flags.
test("V8's flags are as they were after guest code has been loaded, or has failed to load", () => {
  const before = cachedDataVersionTag();
  expect(withLateTierUp(() => 'module')).toBe('module');
  expect(cachedDataVersionTag()).toBe(before);
  expect(() => withLateTierUp(() => new WebAssembly.Module(new Uint8Array()))).toThrow();
  expect(cachedDataVersionTag()).toBe(before);
});
