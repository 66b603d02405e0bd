import { plainPath, readableName } from '../../../harness/symbols/demangle';
import { isForeign } from '../../../harness/symbols/sources';

test.each([
  ['_ZN4core9panicking9panic_fmt17h0123456789abcdefE', 'core::panicking::panic_fmt'],
  ['_RNvNtCsd4be1JhhnI1_4core9panicking9panic_fmt', 'core::panicking::panic_fmt'],
  ['_RNvMNtCs1234_5doors4hallNtB2_4Hall4open', 'doors::hall::Hall::open'],
  ['_ZN4game4Hero6updateEj', 'game::Hero::update'],
  ['_Z3maxIiET_S0_S0_', 'max<int>'],
  ['tick.constprop.0', 'tick'],
  ['_Znonsense', '_Znonsense'],
])('%s reads as %s', (symbol, name) => {
  expect(readableName(symbol)).toBe(name);
});

test('a path is named in a test without its generics and traits', () => {
  expect(plainPath('<game::World as game::Tick>::tick::<u8>')).toBe('game::World::tick');
});

test.each([
  ['/rustc/0123abcd/library/core/src/ptr/mod.rs', true],
  ['C:/Users/a/.cargo/registry/src/index/agb-0.21.0/src/lib.rs', true],
  ['/opt/devkitpro/libtonc/include/tonc_video.h', true],
  ['../butano/butano/src/bn_core.cpp', true],
  ['src/main.rs', false],
  ['/home/a/butano/examples/sprites/src/main.cpp', false],
  ['library/books.c', false],
])("whether %s is someone else's: %s", (file, expected) => {
  expect(isForeign(file)).toBe(expected);
});
