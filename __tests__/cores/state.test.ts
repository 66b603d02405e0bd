import { Arena } from '../../cores/arena';
import { StateKeeper, notState } from '../../cores/state';

function toyCore(extra = {}) {
  const arena = new Arena(0x30000);
  const device = { count: 1, queue: [1, 2], own: new Int16Array(2), next: undefined };
  return {
    spec: {},
    probes: { shadow: { isKept: false } },
    arena,
    ram: arena.state(0x10000),
    rom: arena.shared(4),
    device,
    cache: notState({ hits: 0 }),
    afterRestore: jest.fn(),
    ...extra,
  };
}

test('fields, arrays and memory come back in place; what is shared stays', () => {
  const core = toyCore();
  const { device } = core;
  const keeper = new StateKeeper(core);
  const state = keeper.save();
  Object.assign(device, { count: 2, next: { count: 9 } });
  device.queue.push(3);
  device.own[1] = core.ram[0xffff] = core.rom[0] = core.cache.hits = 7;

  keeper.restore(state);

  expect(core.device).toBe(device);
  expect(device).toEqual({ count: 1, queue: [1, 2], own: Int16Array.of(0, 0), next: undefined });
  expect([core.ram[0xffff], core.rom[0], core.cache.hits]).toEqual([0, 7, 7]);
  expect(core.afterRestore).toHaveBeenCalledTimes(1);
});

test('two states share the pages that did not change, and each comes back whole', () => {
  const core = toyCore();
  const keeper = new StateKeeper(core, (a, b) => Buffer.compare(a, b) === 0);
  const first = keeper.save();
  core.ram[0] = 1;
  const second = keeper.save();
  expect(second.pages.filter(([, copy], i) => copy !== first.pages[i][1])).toHaveLength(1);
  expect([first, second].map((state) => (keeper.restore(state), core.ram[0]))).toEqual([0, 1]);
});

test('a Map in a core is refused, since it would not be saved', () => {
  expect(() => new StateKeeper(toyCore({ files: new Map() })).save()).toThrow('notState');
});
