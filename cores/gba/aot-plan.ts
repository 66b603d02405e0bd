/** Read by the build alone. */
import { methodsOf, type Plan } from '../aot/plan';
import type { Host } from '../core';
import { HOOK_CALLS } from '../probes/hooks';
import { isState } from '../state';
import type { Engine } from './compiler/engine';
import { SERVICES } from './compiler/services';
import { Gba } from './gba';
import { Region } from './bus/memory';
import { writeKernels } from './ppu/kernels/kernels';
import type { Ppu } from './ppu/ppu';

export function plan(): Plan {
  const host = new Proxy({} as Host, { get: () => () => undefined });
  const core = new Gba({ segments: [], entry: Region.Ewram << 24 }, { host, engine: 'compiled' });
  const { board } = core;
  const { services, outlines, writer, compiler } = board.engine as Engine;
  return {
    core,
    entries: [
      [core, 'run', 'f64'],
      ...methodsOf(core, 'peek', 'poke', 'setButtons', 'stop', 'mayBePanicking'),
      ...methodsOf(core.cpu, 'get', 'set', 'jump', 'setAside', 'takeUp'),
      ...methodsOf(board.serial.socket, 'update'),
      ...methodsOf(services, ...SERVICES),
      ...methodsOf(core.probes.hooks, ...HOOK_CALLS),
      ...methodsOf(core.probes.shadow, 'mark', 'offsetOf'),
      ...methodsOf(outlines, 'add'),
      ...methodsOf(writer, 'write'),
      ...methodsOf(compiler.emitter, 'beginFunction', 'beginBlock', 'endFunction'),
    ],
    outside: [host, board.cartridge],
    constants: ['index', 'event', 'arrivalEvent', 'writeEvent', 'wakeEvent', 'limitEvent', 'registers'],
    floats: ['haltedCycles', 'stepsDone', 'spacing'],
    variants: ['width', 'size', 'isWrite', 'event', 'thumb', 'bank', 'register'],
    modules: { kernels: writeKernels(core.arena.memory, (board.devices.ppu as Ppu).buffers) },
    isState,
  };
}
