// From GBATEK, and from what mGBA's suite and alyosha-tas/gba-tests measured on hardware with no cable.
import { Bench, FRAME } from './bench';

const START = 0x80;
const SERIAL = 1 << 7;

const port = (siocnt: number) => new Bench().write('RCNT', 0).write('SIOCNT', siocnt);

test.each([
  [0x4001, 8 * 64],
  [0x4003, 8 * 8],
  [0x5001, 32 * 64],
  [0x5003, 32 * 8],
])('a transfer with SIOCNT %i takes %i cycles and six more', (siocnt, cycles) => {
  const bench = port(siocnt | START).wait(cycles + 4);
  expect([bench.read('SIOCNT') & START, bench.read('SIOCNT') & START, bench.read('IF')]).toEqual([START, 0, SERIAL]);
});

test('what comes in is all ones', () => {
  expect(port(0).write('SIODATA8', 0xaa0).write('SIOCNT', 0x83).wait(100).read('SIODATA8')).toBe(0xaff);
  expect(port(0x1083).wait(300).read(0x04000120)).toBe(0xffffffff);
});

test.each([
  ['on an external clock', 0x4000],
  ['in multiplayer mode', 0x6003],
])('a transfer %s never ends', (_, siocnt) => {
  const bench = port(siocnt | START).wait(FRAME);
  expect([bench.read('SIOCNT') & START, bench.read('IF')]).toEqual([START, 0]);
});

test.each([
  ['normal', 0x0000, 0x0000, 0x4f8f, 0x01f5],
  ['multiplayer', 0x2000, 0x0000, 0x6f8f, 0x01ff],
  ['UART', 0x3000, 0x0000, 0x7faf, 0x01ff],
  ['general-purpose', 0x0000, 0x8000, 0x4f8f, 0x81ff],
  ['JOY bus', 0x0000, 0xc000, 0x4f8f, 0xc1fc],
])('in %s mode, SIOCNT and RCNT read back as on hardware', (_, siocnt, rcnt, siocntRead, rcntRead) => {
  const bench = port(siocnt).write('RCNT', rcnt | 0x3fff);
  expect(bench.read('RCNT')).toBe(rcntRead);
  expect(bench.write('SIOCNT', siocnt | 0xcfff).read('SIOCNT')).toBe(siocntRead);
});
