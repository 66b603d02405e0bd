import { reservingAddresses } from '../base/address-space';
import { shown } from '../base/arguments';
import { InputError } from '../base/errors';
import type { Link } from '../link';
import { linking } from '../parts';
import type { Driver } from '../session/driver';
import { Program } from '../session/program';
import { claims, drivers, spiedOn, watchers } from '../session/registry';
import { Session } from '../session/session';
import { Symbols } from '../symbols/symbols';
import type { Machine } from './machine';

export interface LinkCable {
  /** Pulls it out of every machine. From then on each runs alone. */
  unplug(): void;
}

const MAX_MACHINES = 4;

/** A program, and the copies of it that were made so that linked machines have a core each. */
const families = new WeakMap<Program, Program[]>();

/** A cable between two to four GBAs, the first of them the parent. Running any of them then runs all. */
export function link(...machines: Machine[]): LinkCable {
  const players = checked(machines);
  const { Link } = linking();
  const cable: Link = Link.rejoin(players.map(({ session }) => session)) ?? Link.between(separate(players));
  cable.seats.forEach((seat, index) => (seat.driver = players[index]));
  return { unplug: () => cable.unplug() };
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
  if (players.length < 2 || players.length > MAX_MACHINES)
    throw new InputError(`link takes 2 to ${MAX_MACHINES} machines, not ${players.length}`);
  return players;
}

const isSpiedOn = ({ session }: Driver): boolean => spiedOn.has(session) || session.standIns !== undefined;

/** Gives the players' sessions, once no two of them share a core. */
function separate(players: readonly Driver[]): Session[] {
  // Those that cannot move, or would take longest to, keep theirs.
  const weight = (player: Driver): number =>
    isSpiedOn(player) ? Number.MAX_SAFE_INTEGER : player.session.journal.length;
  const sorted = [...players].sort((a, b) => weight(b) - weight(a));
  const movers = sorted.filter(({ session }, index) =>
    sorted.slice(0, index).some((other) => other.session.program === session.program),
  );
  if (movers.some(isSpiedOn)) throw new InputError('link: two machines of one ROM have spies: call link before spyOn');
  for (const { session } of players) session.seat?.unplug();
  for (const mover of movers) {
    mover.session = movedTo(freeCopy(mover.session.program, players), mover.session);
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
