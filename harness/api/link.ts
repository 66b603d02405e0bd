import { reservingAddresses } from '../base/address-space';
import { shown } from '../base/arguments';
import { InputError } from '../base/errors';
import { MAX_LINKED } from '../input/power-lines';
import type { Link } from '../link';
import { linking } from '../parts';
import type { Driver } from '../session/driver';
import { Program } from '../session/program';
import { claims, drivers, watchers } from '../session/registry';
import { Session } from '../session/session';
import { handOver } from '../session/succession';
import { Symbols } from '../symbols/symbols';
import type { Machine } from './machine';

export interface LinkCable {
  /** Pulls it out of every machine. From then on each runs alone. */
  unplug(): void;
}

/** A program, and the copies of it that were made so that linked machines have a core each. */
const families = new WeakMap<Program, Program[]>();

/** A cable between two to four GBAs, the first of them the parent. Running any of them then runs all. */
export function link(...machines: Machine[]): LinkCable {
  const cable = connect(checked(machines));
  return { unplug: () => cable.unplug() };
}

/** `keeper` keeps its session. */
export function connect(players: readonly Driver[], keeper?: Driver): Link {
  const { Link } = linking();
  const cable = Link.rejoin(players.map(({ session }) => session)) ?? Link.between(separate(players, keeper));
  cable.seats.forEach((seat, index) => (seat.driver = players[index]));
  for (const player of players) player.lastCable = players;
  return cable;
}

function checked(machines: readonly Machine[]): Driver[] {
  const players = machines.map((machine, index) => {
    const driver = drivers.get(machine);
    const name = `link: machine ${index + 1}`;
    if (!driver) throw new InputError(`${name} must be a machine from boot(), not ${shown(machine)}`);
    if (!driver.session.program.core.link) throw new InputError(`${name} is a PS1, and the cable is for the GBA`);
    if (machines.indexOf(machine) < index) throw new InputError(`${name} is given twice: boot another for each player`);
    if (driver.session.seat?.isOfFork === false)
      throw new InputError(`${name} has a cable in it already: unplug that first`);
    return driver;
  });
  if (players.length < 2 || players.length > MAX_LINKED)
    throw new InputError(`link takes 2 to ${MAX_LINKED} machines, not ${players.length}`);
  return players;
}

/** Gives the players' sessions, once no two of them share a core. */
function separate(players: readonly Driver[], keeper: Driver | undefined): Session[] {
  // Those that would take longest to move keep theirs.
  const weight = (player: Driver): number => (player === keeper ? Infinity : player.session.journal.length);
  const sorted = [...players].sort((a, b) => weight(b) - weight(a));
  const movers = sorted.filter(({ session }, index) =>
    sorted.slice(0, index).some((other) => other.session.program === session.program),
  );
  for (const { session } of players) session.seat?.unplug();
  for (const mover of movers) {
    const { session } = mover;
    mover.session = movedTo(freeCopy(session.program, players), session);
    handOver(session, mover.session);
    watchers.created?.(mover);
  }
  return players.map(({ session }) => session);
}

/** A state belongs to its core, so the way to another is to do everything again. */
function movedTo(program: Program, session: Session): Session {
  const moved = Session.start(program, session.settings);
  moved.tape = session.tape;
  for (const action of session.journal.actions()) moved.perform(action);
  const [before, after] = [session, moved].map(({ monitor }) => [...monitor.panics, ...monitor.gaps, monitor.exit]);
  after.forEach((trouble, index) => trouble && claims.get(before[index] ?? trouble) && claims.set(trouble, true));
  return moved;
}

function freeCopy(program: Program, players: readonly Driver[]): Program {
  const family = families.get(program) ?? [program];
  const { recipe, symbols } = program;
  let copy = family.find((member) => players.every(({ session }) => session.program !== member));
  if (!copy) family.push((copy = reservingAddresses(() => new Program(recipe, symbols && new Symbols(symbols.elf)))));
  for (const member of family) families.set(member, family);
  return copy;
}
