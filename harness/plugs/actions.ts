/** Checks what a test plugs in, and reads its files. */
import { existsSync } from 'node:fs';
import type { Core } from '../../cores/core';
import { PAD_MODELS, type PadModel } from '../../cores/sockets';
import { checkInteger, shown } from '../base/arguments';
import { InputError, messageOf } from '../base/errors';
import { InputFile, MIB, type FileSource } from '../base/files/read';
import { unknownName } from '../base/suggest';
import { parseCardImage, STOCK_CARDS } from '../consoles/ps1/cards';
import { filesOn, plainPath } from '../consoles/ps1/disc/files';
import type { PlugAction } from '../input/plug-action';
import type { PlugStep } from '../input/step';
import { discLoader } from '../parts';
import { portIndex, socketsOf } from './sockets';

/** A PS1 pad, or `null` for none. */
export type PadChoice = PadModel | null;
/** A stock memory card, a card's file or its bytes, or `null` for none. */
export type CardChoice = keyof typeof STOCK_CARDS | (string & {}) | Exclude<FileSource, string> | null;

/** One entry for each port. A port with none keeps what it has. */
export interface PlugOptions {
  /** PS1: the pad in each port. Default: two DualShocks, which start in digital mode. */
  pads?: readonly (PadChoice | undefined)[];
  /** PS1: the memory card in each slot. Default: two blank ones. A file is only read. */
  cards?: readonly (CardChoice | undefined)[];
}

/** A test can also give bytes, which a replay cannot. */
export type PlugChange =
  | PlugStep
  | { readonly kind: 'card'; readonly port: number; readonly card: CardChoice }
  | { readonly kind: 'disc'; readonly disc: FileSource | null };

const MAX_CARD_FILE_SIZE = MIB;

function padAction(core: Core, port: number, model: PadChoice): PlugAction {
  socketsOf(core, 'ports for pads');
  if (model === null || PAD_MODELS.includes(model)) return { kind: 'plug', port: portIndex(core, port), model };
  if (typeof model === 'string') throw new InputError(`${unknownName('pad', model, PAD_MODELS)}; or null for none`);
  throw new InputError(`A pad is one of ${PAD_MODELS.join(', ')} or null, not ${shown(model)}`);
}

const isStock = (card: CardChoice): boolean =>
  typeof card === 'string' && Object.hasOwn(STOCK_CARDS, card.toLowerCase());

function readCard(card: NonNullable<CardChoice>): Uint8Array {
  if (typeof card === 'string') {
    if (isStock(card)) return STOCK_CARDS[card.toLowerCase() as keyof typeof STOCK_CARDS]();
    if (/^\w*$/.test(card) && !existsSync(card))
      throw new InputError(`${unknownName('card', card, Object.keys(STOCK_CARDS))}; or a file, or null for none`);
  }
  const file = new InputFile(card, 'memory card');
  const bytes = file.read(MAX_CARD_FILE_SIZE, 'a memory card');
  try {
    return parseCardImage(bytes);
  } catch (error) {
    throw file.error(messageOf(error));
  }
}

function cardAction(core: Core, port: number, card: CardChoice): PlugAction {
  socketsOf(core, 'memory cards');
  const name = typeof card === 'string' ? card : undefined;
  return {
    kind: 'card',
    port: portIndex(core, port),
    bytes: card === null ? null : readCard(card),
    name,
    isStock: isStock(card),
  };
}

function discAction(core: Core, source: FileSource | null): PlugAction {
  socketsOf(core, 'drive');
  return { kind: 'disc', disc: source === null ? null : discLoader().openDisc(source), source };
}

function failAction(core: Core, target: string | number, count: number | undefined): PlugAction {
  const { disc } = socketsOf(core, 'drive');
  if (!disc) throw new InputError('No read can be made to fail, since the drive is empty: pass `disc`');
  const times = count === undefined ? Number.MAX_SAFE_INTEGER : checkInteger('times', count, 1);
  if (typeof target !== 'string') {
    const first = checkInteger('The sector', target, 0, disc.sectorCount - 1);
    return { kind: 'fail', sectors: { first, count: 1, times }, target };
  }
  const files = filesOn(disc);
  const file = files.find(({ path }) => plainPath(path) === plainPath(target));
  const paths = files.map(({ path }) => path);
  if (!file) throw new InputError(unknownName('file on the disc', target, paths));
  return { kind: 'fail', sectors: { first: file.first, count: file.count, times }, target: file.path };
}

export function actionOf(core: Core, step: PlugChange): PlugAction {
  switch (step.kind) {
    case 'plug':
      return padAction(core, step.port, step.model);
    case 'card':
      return cardAction(core, step.port, step.card);
    case 'lid':
      socketsOf(core, 'drive');
      return { kind: 'lid', isOpen: step.isOpen };
    case 'disc':
      return discAction(core, step.disc);
    case 'fail':
      return failAction(core, step.target, step.times);
  }
}

/** What the options of `boot` put in before the power comes on. */
export function startingPlugs(core: Core, { pads, cards, save }: PlugOptions & { save?: FileSource }): PlugAction[] {
  const eachPort = <Choice>(
    option: string,
    choices: readonly (Choice | undefined)[] | undefined,
    plug: (core: Core, port: number, choice: Choice) => PlugAction,
  ): PlugAction[] => {
    if (choices === undefined) return [];
    socketsOf(core, `ports, so \`${option}\` is not for it`);
    if (!Array.isArray(choices) || choices.length > core.spec.padCount)
      throw new InputError(`${option} must be a list with one entry for each of the two ports, not ${shown(choices)}`);
    return choices.flatMap((choice, index) => (choice === undefined ? [] : plug(core, index + 1, choice)));
  };
  const actions = [...eachPort('pads', pads, padAction), ...eachPort('cards', cards, cardAction)];
  if (save !== undefined && cards?.[0] !== undefined)
    throw new InputError('`save` and the first of `cards` are both the card in slot 1: give only one of them');
  return actions;
}
