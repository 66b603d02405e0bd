import { InputError } from '../base/errors';
import type { Step } from '../input/step';
import type { Driver, Workshop } from '../session/driver';

/** The machines of a replay. Player 1 is the one that plays it, and the others on its cable come next, in their order. */
export class Cast {
  /** Each holds a life that a restart has ended. */
  readonly retired: Driver[] = [];
  readonly others = new Map<number, Driver>();

  constructor(private readonly own: Driver) {
    for (const other of own.session.seat?.drivers ?? [])
      if (other !== own) this.others.set(this.others.size + 2, other);
  }

  private get workshop(): Workshop {
    const { workshop } = this.own.origin;
    if (!workshop) throw new InputError('A machine that is being explored cannot be restarted or linked');
    return workshop;
  }

  player(number: number): Driver {
    const driver = number === 1 ? this.own : this.others.get(number);
    if (driver) return driver;
    const name = this.own.spec.name.toUpperCase();
    throw new InputError(`The ${name} has no pad "p${number}". For another console, put a "link" line first`);
  }

  /** Boots those whom a line is the first to name, before any line is played. */
  introduce(step: Step): void {
    const { own, others, workshop } = this;
    if (step.kind === 'link') {
      for (const number of step.players)
        if (number > 1 && !others.has(number)) others.set(number, workshop.boot(own, undefined, {}));
    } else if (step.kind === 'boot' && step.pad) {
      if (others.has(step.pad))
        throw new InputError(`p${step.pad} is switched on already: use "restart", or another number`);
      const other = workshop.boot(own, step.path, JSON.parse(step.options ?? '{}') as object);
      if (other.spec.name !== own.spec.name)
        throw new InputError(`p${step.pad} is a PS1, and the cable is for the GBA`);
      others.set(step.pad, other);
    }
  }

  link(players: readonly number[]): void {
    const drivers = players.map((number) => this.player(number));
    const busy = players.find((_, index) => drivers[index].session.seat?.isOfFork === false);
    if (busy) throw new InputError(`p${busy} has a cable in it already: put "unplug cable" first`);
    this.workshop.link(drivers, this.own);
  }

  /** To the others on its cable, a console that is switched off is one that was unplugged. */
  restart(driver: Driver): void {
    driver.session.seat?.unplug();
    const next = this.workshop.restart(driver);
    driver.swapWith(next);
    this.retired.push(next);
  }
}
