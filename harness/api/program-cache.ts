/** Loads programs, and keeps the last few, so that booting one again reuses its core and its compiled code. */
import type { CheckedOptions } from './boot-options';
import { PLATFORMS } from '../consoles';
import type { Image } from '../consoles/platform';
import { reservingAddresses } from '../base/address-space';
import { InputFile, MIB, type FileSource } from '../base/files/read';
import { isElf, readElf, readProgram } from '../loaders';
import { elfBeside, matchingElf } from '../loaders/debug-file';
import { discLoader } from '../parts';
import { Program } from '../session/program';
import { Symbols } from '../symbols/symbols';

const KEPT_PROGRAMS = 4;
const MAX_BIOS_SIZE = MIB;

/** Everything that shapes a program. Files are compared by content, since one may be rebuilt between two boots. */
type Ingredients = readonly (Buffer | string | undefined)[];

const kept: { readonly ingredients: Ingredients; readonly program: Program }[] = [];

const same = (a: Ingredients, b: Ingredients): boolean =>
  a.every((part, i) => (typeof part === 'object' && typeof b[i] === 'object' ? part.equals(b[i]) : part === b[i]));

function remembered(ingredients: Ingredients, make: () => Program): Program {
  const index = kept.findIndex((entry) => same(entry.ingredients, ingredients));
  const [entry] = index < 0 ? [{ ingredients, program: make() }] : kept.splice(index, 1);
  kept.unshift(entry);
  kept.splice(KEPT_PROGRAMS);
  return entry.program;
}

function checkFits(
  { contents, disc }: Image,
  file: InputFile,
  options: CheckedOptions,
  bios: InputFile | undefined,
): void {
  const platform = PLATFORMS[contents.console];
  const name = contents.console.toUpperCase();
  if (options.disc !== undefined && disc) throw file.error('it is a disc, so the drive cannot take another');
  if (options.disc !== undefined && !platform.hasDrive) throw file.error(`the ${name} has no drive for the disc`);
  if (bios && bios.size !== platform.biosSize) {
    throw bios.error(`a ${name} BIOS has ${platform.biosSize} bytes, and this has ${bios.size}`);
  }
}

export function programFor(source: FileSource, options: CheckedOptions): Program {
  const { engine, clock, region, exitCall, dirtyRam } = options;
  const file = new InputFile(source, 'ROM');
  const candidate = readProgram(file);
  const biosFile = options.bios === undefined ? undefined : new InputFile(options.bios, 'BIOS');
  const bios = biosFile?.read(MAX_BIOS_SIZE, 'a BIOS');
  const disc = options.disc === undefined ? undefined : discLoader().openDisc(options.disc);
  const elfPath = options.symbols ?? (file.path === undefined || isElf(file) ? undefined : elfBeside(file.path));
  const elfFile = typeof elfPath === 'string' ? new InputFile(elfPath, 'ELF') : undefined;
  const elfBytes = elfFile && readElf(elfFile);

  const make = (): Program => {
    const image = candidate.load();
    checkFits(image, file, options, biosFile);
    const ownElf = options.symbols === false ? undefined : image.elf;
    const elf = elfFile && elfBytes ? matchingElf(elfFile.name, elfBytes, image, file.name) : ownElf;
    return new Program(
      {
        contents: image.contents,
        disc: disc ?? image.disc,
        options: { engine, bios, clock, region, exitCall, dirtyRam },
      },
      elf && new Symbols(elf),
    );
  };
  const settings = JSON.stringify([file.name, elfPath, engine, clock, region, exitCall, dirtyRam]);
  return remembered([settings, candidate.identity, disc?.fingerprint, elfBytes, bios], () => reservingAddresses(make));
}
