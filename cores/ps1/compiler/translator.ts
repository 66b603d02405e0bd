import type { Block, Translator } from '../../compiler/block';
import { importsOf } from '../../compiler/imports';
import { NO_SITE, type Site } from '../../compiler/sites';
import type { Import } from '../../compiler/wasm/module';
import { HOOK_CALLS } from '../../probes/hooks';
import { RAM_SIZE } from '../board';
import type { Mainboard } from '../mainboard';
import { LOCAL_COUNT } from './cells';
import type { CompiledEngine } from './engine';
import { gteImports } from './gte';
import { makeRoutines } from './routines';

/** Shows the compiler each plan as a block. */
export class MipsTranslator implements Translator {
  readonly locals = { i32: LOCAL_COUNT };

  constructor(
    private readonly board: Mainboard,
    private readonly engine: Pick<CompiledEngine, 'handover' | 'layout' | 'plan' | 'write'>,
  ) {}

  get imports(): Import[] {
    const { arena, gte, probes } = this.board;
    const [step] = importsOf(this.engine.handover, ['step']);
    return [
      ...makeRoutines(arena.memory, this.engine.layout, step),
      ...gteImports(gte),
      ...importsOf(probes.hooks, HOOK_CALLS),
    ];
  }

  translate(site: Site): Block | undefined {
    const { engine } = this;
    const { plan } = engine;
    const length = plan.make(site);
    if (length === 0) return undefined;
    const { sequel, targetCount } = plan;
    const targets: Site[] = [];
    for (let index = 0; index < targetCount; index++) targets.push(plan.targets[index]);
    return {
      site,
      length: 4 * length,
      source: engine.layout.ram + (plan.address & (RAM_SIZE - 1)),
      maxCycles: plan.maxCycles,
      jumpCycles: 0,
      targets,
      sequels: sequel === NO_SITE ? [] : [sequel],
      emit: () => engine.write(site),
    };
  }
}
