/** Switching a console on, for the first time or again. */
import type { CheckedOptions } from './boot-options';
import { Driver } from '../session/driver';
import { InputError, messageOf } from '../base/errors';
import { InputFile, MIB, type FileSource } from '../base/files/read';
import { commandLineOf } from './command-line';
import type { PlugAction } from '../input/plug-action';
import { type Booted, bootOf } from './internals';
import { plugs } from '../parts';
import type { Program } from '../session/program';
import { programFor } from './program-cache';
import { Session } from '../session/session';

const MAX_SAVE_SIZE = 16 * MIB;

export function powerOn(source: FileSource, options: CheckedOptions, program = programFor(source, options)): Driver {
  const session = start(program, options);
  const origin: Booted = {
    allowPanic: options.allowPanic,
    commandLine: commandLineOf(source, options),
    source,
    options,
  };
  return new Driver(session, origin);
}

function start(program: Program, options: CheckedOptions): Session {
  const { logCapacity, strict, sanitize, allocator, ignoreFaults, save, pads, cards, clock } = options;
  const plugged: PlugAction[] =
    pads === undefined && cards === undefined ? [] : plugs().startingPlugs(program.core, options);
  // A restart keeps the program, which was made with an earlier time.
  if (clock !== undefined) plugged.push({ kind: 'clock', seconds: clock });
  const settings = { logCapacity, strict, sanitize, allocator, ignoreFaults, plugged };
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
    return { save: save.length > 0 ? save : undefined, clock: core.clock?.seconds };
  }
  const ports = Array.from({ length: spec.padCount }, (_, port) => port);
  return {
    save: undefined,
    pads: ports.map((port) => sockets.pad(port)),
    cards: ports.map((port) => sockets.card(port)?.slice() ?? null),
  };
}

export function restart(driver: Driver): Driver {
  const { session } = driver;
  const { program } = session;
  const { source, options: earlier } = bootOf(driver);
  const options = { ...earlier, ...lastingOf(session) };
  let swapped: FileSource | null | undefined;
  for (const action of session.journal.actions()) if (action.kind === 'disc') swapped = action.source;
  if (swapped === undefined) return powerOn(source, options, program);
  const disc = swapped ?? undefined;
  if (earlier.disc !== undefined || !program.recipe.disc) return powerOn(source, { ...options, disc });
  // The program came from the disc, so now the one on the new disc starts.
  if (disc === undefined) throw new InputError('The drive is empty, so after a restart there would be nothing to boot');
  return powerOn(disc, disc === source ? options : { ...options, symbols: options.symbols && undefined });
}
