import type { Core } from '../../cores/core';
import { coreModule } from '../../cores/modules';
import type { Recipe } from '../../cores/recipe';
import type { State, StateKeeper } from '../../cores/state';
import { InputError } from '../base/errors';
import { PLATFORMS } from '../consoles';
import { codeReader } from '../consoles/cpu';
import type { Platform } from '../consoles/platform';
import { stackLimitOf } from '../faults/stack';
import { OTHERS_MOCK } from './linking';
import { monitorBreakpoints } from './monitor';
import { Relay, type Listener } from './relay';
import { withLateTierUp } from './tiering';
import type { Symbols } from '../symbols/symbols';
import { RegisterMap } from '../trace/register-map';

/** A machine, as far as taking turns goes. */
export interface Tenant extends Listener {
  /** Its state, unless the core holds a newer one. */
  state: State | undefined;
}

const bytesEqual = (a: Uint8Array, b: Uint8Array): boolean => Buffer.compare(a, b) === 0;

/** A loaded ROM and the one core on which all its machines take turns. */
export class Program {
  readonly platform: Platform;
  readonly core: Core;
  readonly bootState: State;
  /** Whether the core stands in mid-instruction while other linked machines run. It has no state to save then. */
  isWaitingForCable = false;
  private readonly relay = new Relay();
  private readonly keeper: StateKeeper;
  private readonly standingBreakpoints: Set<number>;
  private extraBreakpoints: readonly number[] = [];
  private tenant: Tenant;
  private registerMap: RegisterMap | undefined;

  constructor(
    readonly recipe: Recipe,
    readonly symbols: Symbols | undefined,
  ) {
    const { makeCore, StateKeeper } = coreModule(recipe.contents.console);
    this.platform = PLATFORMS[recipe.contents.console];
    this.core = this.relay.core = withLateTierUp(() => makeCore(recipe, this.relay));
    if (symbols) symbols.overlays.memory = codeReader(this.core);
    this.core.stackLimit = stackLimitOf(this.core, symbols);
    this.keeper = new StateKeeper(this.core, bytesEqual);
    this.bootState = this.keeper.save();
    this.tenant = { state: this.bootState };
    this.standingBreakpoints = new Set(symbols && monitorBreakpoints(symbols, this.platform.cpu));
    this.core.setBreakpoints([...this.standingBreakpoints]);
  }

  get registers(): RegisterMap {
    return (this.registerMap ??= new RegisterMap(this.core.spec.registers, this.platform.meanings));
  }

  /** Gives the core to `tenant`. */
  admit(tenant: Tenant): Core {
    if (tenant !== this.tenant) {
      this.flushProbes();
      const held = this.stateOf(this.tenant);
      const wanted = this.stateOf(tenant);
      if (wanted !== held) this.keeper.restore(wanted);
      this.tenant = this.relay.listener = tenant;
    }
    return this.core;
  }

  /** Only the machine that has the core can have runs that its followers have not been shown. */
  flushProbes(): void {
    this.tenant.probing?.flush();
  }

  stateOf(tenant: Tenant): State {
    if (this.isWaitingForCable) throw new InputError(OTHERS_MOCK);
    return (tenant.state ??= this.keeper.save());
  }

  /** Runs `body` on the core as it is, with its reports going to `listener`, and then undoes all of it. */
  rehearse<T>(listener: Listener, body: () => T): T {
    const { core, relay, keeper } = this;
    const { drawing, mixing, observer } = core;
    const { flow } = core.probes;
    const { isOn } = flow;
    const state = keeper.save();
    const earlier = relay.listener;
    flow.isOn = false;
    relay.listener = listener;
    core.observer = undefined;
    try {
      return body();
    } finally {
      keeper.restore(state);
      Object.assign(core, { drawing, mixing, observer });
      flow.isOn = isOn;
      relay.listener = earlier;
    }
  }

  /** For all machines from now on, even in mid-run: for where a function returns to. */
  alwaysBreakAt(address: number): void {
    if (this.standingBreakpoints.has(address)) return;
    this.core.setBreakpoints([...this.standingBreakpoints.add(address), ...this.extraBreakpoints]);
  }

  /** Breakpoints besides those that watch for panics. */
  useBreakpoints(extra: readonly number[]): void {
    const same =
      extra.length === this.extraBreakpoints.length && extra.every((pc, i) => pc === this.extraBreakpoints[i]);
    if (same) return;
    this.extraBreakpoints = extra;
    this.core.setBreakpoints([...this.standingBreakpoints, ...extra]);
  }
}
