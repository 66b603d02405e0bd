/** Switching a console on, for the first time or again. */
import { checkBootOptions, type CheckedOptions, describeClock } from './boot-options';
import { Driver, type Workshop } from '../session/driver';
import { InputError, messageOf } from '../base/errors';
import { InputFile, MIB, type FileSource } from '../base/files/read';
import { bootLineOf, commandLineOf } from './command-line';
import type { PlugAction } from '../input/plug-action';
import { type Booted, bootOf } from './internals';
import { connect } from './link';
import { plugs } from '../parts';
import { type Birth, lifeOf } from '../session/life';
import type { Program } from '../session/program';
import { programFor } from './program-cache';
import { Session } from '../session/session';

const MAX_SAVE_SIZE = 16 * MIB;

/** What a restart passes on that no option can say. */
interface Legacy {
  readonly birth: Birth;
  readonly plugged: readonly PlugAction[];
  /** Undefined if the disc brings another. */
  readonly program?: Program;
}

const WORKSHOP: Workshop = {
  boot(like, path, given) {
    if (path !== undefined) return powerOn(path, checkBootOptions(given));
    const { source, options } = bootOf(like);
    const clock = options.clock === undefined ? undefined : describeClock(options.clock);
    return powerOn(source, checkBootOptions({ ...options, clock, ...given }));
  },
  restart,
  link: connect,
  describe: (origin, keep) => bootLineOf((origin as Booted).source, (origin as Booted).options, keep),
};

export function powerOn(source: FileSource, options: CheckedOptions, legacy?: Legacy): Driver {
  const program = legacy?.program ?? programFor(source, options);
  const { pads, cards } = options;
  const given = pads === undefined && cards === undefined ? [] : plugs().startingPlugs(program.core, options);
  const origin: Booted = {
    allowPanic: options.allowPanic,
    commandLine: commandLineOf(source, options),
    workshop: WORKSHOP,
    source,
    options,
  };
  const plugged = [...given, ...(legacy?.plugged ?? [])];
  return new Driver(start(program, options, plugged, legacy?.birth ?? { first: origin }), origin);
}

function start(program: Program, options: CheckedOptions, plugged: readonly PlugAction[], birth: Birth): Session {
  const { logCapacity, strict, sanitize, allocator, ignoreFaults, save } = options;
  const settings = { logCapacity, strict, sanitize, allocator, ignoreFaults, plugged, birth };
  if (save === undefined) return Session.start(program, settings);
  const file = new InputFile(save, 'save');
  const bytes = file.read(MAX_SAVE_SIZE, 'a save');
  try {
    return Session.start(program, { ...settings, save: bytes });
  } catch (error) {
    throw file.error(messageOf(error));
  }
}

/** What outlasts a power cut, as options. */
function lastingOf({ core }: Session): Partial<CheckedOptions> {
  const { sockets, spec } = core;
  if (!sockets) {
    const save = core.save();
    return { save: save.length > 0 ? save : undefined, clock: core.clock && Math.floor(core.clock.state.time) };
  }
  const ports = Array.from({ length: spec.padCount }, (_, port) => port);
  return {
    save: undefined,
    pads: ports.map((port) => sockets.pad(port)),
    cards: ports.map((port) => sockets.card(port)?.slice() ?? null),
  };
}

/** The disc that was last put in, if any was, and the damage to the one in the drive that never passes. */
function discOf({ settings, journal }: Session): { swapped?: FileSource | null; damage: PlugAction[] } {
  let disc: ReturnType<typeof discOf> = { damage: (settings.plugged ?? []).filter(({ kind }) => kind === 'fail') };
  for (const action of journal.actions()) {
    if (action.kind === 'disc') disc = { swapped: action.source, damage: [] };
    else if (action.kind === 'fail' && action.sectors.times === Number.MAX_SAFE_INTEGER) disc.damage.push(action);
  }
  return disc;
}

export function restart(driver: Driver): Driver {
  const { session, origin } = driver;
  const { program, settings, core } = session;
  const { source, options: earlier } = bootOf(driver);
  const options = { ...earlier, ...lastingOf(session) };
  const { swapped, damage } = discOf(session);
  const legacy: Legacy = {
    birth: { first: settings.birth?.first ?? origin, after: lifeOf(session) },
    plugged: core.clock ? [{ kind: 'clock', state: core.clock.state }] : damage,
  };
  if (swapped === undefined) return powerOn(source, options, { ...legacy, program });
  const disc = swapped ?? undefined;
  if (earlier.disc !== undefined || !program.recipe.disc) return powerOn(source, { ...options, disc }, legacy);
  // The program came from the disc, so now the one on the new disc starts.
  if (disc === undefined) throw new InputError('The drive is empty, so after a restart there would be nothing to boot');
  return powerOn(disc, disc === source ? options : { ...options, symbols: options.symbols && undefined }, legacy);
}
