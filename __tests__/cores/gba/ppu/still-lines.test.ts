import { StateKeeper } from '../../../../cores/state';
import { pick, seeded } from '../compiler/programs';
import { idleGba } from '../idle-gba';

const [IO, PALETTE, VRAM, OAM] = [0x04000000, 0x05000000, 0x06000000, 0x07000000];
const FRAME_CYCLES = 280896;
const REGISTERS = Array.from({ length: 39 }, (_, index) => 8 + 2 * index);

/** Two machines with the same noise on their screens. */
function twins(random, mode) {
  const machines = [idleGba(), idleGba()];
  const noise = Uint8Array.from({ length: 0x18000 }, () => random(256));
  for (const { gba, set } of machines) {
    gba.board.memory.vram.set(noise);
    gba.board.memory.palette.set(noise.subarray(0, 0x400));
    gba.board.memory.oam.set(noise.subarray(0, 0x80));
    // BG2's map runs on into the sprites' tiles in mode 1.
    set({ DISPCNT: 0x3440 | mode, BG2CNT: mode ? 0xff01 : 0x1f01, BG2PB: 2048, BG2PC: 2048, BG2X: 77 });
    set({ WIN0H: 0x1080, WIN0V: 0x2060, WININ: 0x10, WINOUT: 0x3f });
    gba.drawing = true;
  }
  return machines.map(({ gba }) => gba);
}

test.each([0, 1, 3])('in mode %i, a picture that mostly stands still is as if drawn afresh', (mode) => {
  const random = seeded(mode);
  const gbas = twins(random, mode);
  const keepers = gbas.map((gba) => new StateKeeper(gba, (a, b) => Buffer.compare(a, b) === 0));
  let states = keepers.map((keeper) => keeper.save());
  const fill = (start, halfwords, value) => (gba) => {
    for (let i = 0; i < halfwords; i++) gba.poke(start + 2 * i, 16, value);
  };
  const changes = [
    () => fill(PALETTE + 2 * random(448), 64, random(0x8000)),
    () => fill(VRAM + 0x2000 * random(12), 0x400, random(0x10000)),
    () => fill(OAM + 2 * random(64), 1, random(0x10000)),
    () => fill(IO + pick(random, REGISTERS), 1, random(0x400)),
    () => (gba) => gba.poke(IO + 0x28, 16, gba.board.memory.io[0x14]),
    () => (gba) => gba.poke(IO, 16, gba.board.memory.io[0] ^ 0x400),
    () => (gba) => (gba.onlyLayers = gba.frame & 4),
    () => (gba) => (states = states.with(gbas.indexOf(gba), keepers[gbas.indexOf(gba)].save())),
    () => (gba) => keepers[gbas.indexOf(gba)].restore(states[gbas.indexOf(gba)]),
  ];
  // The second machine is made to forget what its canvas holds.
  for (let round = 0; round < 36; round++) {
    const cycles = pick(random, [1, 67 * 1232, random(FRAME_CYCLES - 100)]);
    const change = changes[round % changes.length]();
    for (const gba of gbas) {
      gbas[1].afterRestore();
      gba.run(gba.cycles + cycles);
      change(gba);
    }
    for (let frame = 0; frame < 4; frame++) {
      gbas[1].afterRestore();
      const [actual, expected] = gbas.map((gba) => (gba.run(Infinity), Buffer.from(gba.screen().pixels.buffer)));
      expect([round, frame, actual.equals(expected)]).toEqual([round, frame, true]);
    }
  }
});

test('only the lines on which a sprite has moved are drawn again', () => {
  const { gba, set } = idleGba({ engine: 'interpreter' });
  gba.board.memory.vram.fill(0x11);
  for (let entry = 1; entry < 128; entry++) gba.poke(OAM + 8 * entry, 16, 0x200);
  gba.poke(OAM, 16, 40);
  set({ DISPCNT: 0x1000 });
  gba.drawing = true;
  for (let frame = 0; frame < 4; frame++) gba.run(Infinity);
  const drawLine = jest.spyOn(gba.board.devices.ppu.renderer, 'drawLine');
  gba.poke(OAM, 16, 42);
  gba.run(Infinity);
  expect(drawLine.mock.calls.flat()).toEqual([40, 41, 48, 49]);
});
