/** Read by the build alone. */
import { methodsOf, type Plan } from '../aot/plan';
import { importsOf } from '../compiler/imports';
import type { Host } from '../core';
import { HOOK_CALLS } from '../probes/hooks';
import { isState } from '../state';
import type { CompiledEngine } from './compiler/engine';
import { GTE_CALLS } from './compiler/gte';
import { writeRoutines } from './compiler/routines';
import { Ps1 } from './ps1';

export function plan(): Plan {
  const host = new Proxy({} as Host, { get: () => () => undefined });
  const core = new Ps1({}, { host, engine: 'compiled' });
  const { board } = core;
  const engine = core.engine as CompiledEngine;
  const [step] = importsOf(engine.handover, ['step']);
  return {
    core,
    entries: [
      [core, 'advance', 'f64'],
      ...methodsOf(core, 'stop', 'mayBePanicking'),
      ...methodsOf(core.cpu, 'set', 'jump', 'isInKernel', 'beginCall', 'endCall'),
      ...methodsOf(board.probes.hooks, ...HOOK_CALLS),
      ...methodsOf(board.probes.shadow, 'mark', 'offsetOf'),
      ...methodsOf(board.gte, ...GTE_CALLS),
      ...methodsOf(board.spu.mixer, 'catchUp'),
      ...methodsOf(board.gpu.queue, 'flush'),
      ...methodsOf(engine.plan, 'make'),
      ...methodsOf(engine, 'write'),
      ...methodsOf(engine.handover, 'step'),
      ...methodsOf(engine.plainMemory, 'afterRestore'),
      ...methodsOf(engine.compiler.emitter, 'beginFunction', 'beginBlock', 'endFunction'),
      // What the harness and the kernel's rarer routines use most.
      ...methodsOf(board, 'peek', 'readForKernel', 'writeForKernel'),
      ...methodsOf(board.space.ram, 'afterWriteOfRange'),
      ...methodsOf(board.space.ram.cache, 'beforeWriteOfRange'),
    ],
    outside: [host, board.mdec],
    constants: ['number', 'mask', 'event', 'irqEvent', 'drainEvent', 'vblank', 'fieldStart', 'cell'],
    floats: ['haltedCycles', 'skippedCycles', 'debt', 'ticksDone', 'restsUntil', 'stalledUntil'],
    variants: [],
    modules: { gte: board.gte.program.binary(), routines: writeRoutines(core.arena.memory, engine.layout, step) },
    isState,
  };
}
