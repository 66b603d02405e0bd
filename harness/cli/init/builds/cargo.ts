/** The agb, gba and psx crates, and crates with no SDK. */
import { InputFile } from '../../../base/files/read';
import { isElf } from '../../../loaders';
import { textOf } from '../repo-files';
import { compilerStep, plainWord, type Build } from './build';

const IN_TARGET = /(?:^|\/)target\/[^/]+\/(?<profile>[^/]+)\/(?:examples\/(?<example>[^/.]+))?/;
const PSX_CRATE = /^\s*psx\s*[=.]|^\[dependencies\.psx\]/m;

/** The toolchain that the repo pins, in either of rustup's two forms. */
function pinnedChannel(): string | undefined {
  const text = textOf('rust-toolchain', 'rust-toolchain.toml') ?? '';
  return plainWord(/^\s*channel\s*=\s*["'](.*?)["']/m.exec(text)?.[1] ?? text.trim());
}

function cargoCommand(profile: string, example: string | undefined): string {
  const flag = { debug: '', release: ' --release' }[profile] ?? ` --profile ${profile}`;
  return `cargo build${flag}${example ? ` --example ${example}` : ''}`;
}

export function cargoBuild(rom: string): Build | undefined {
  const manifest = textOf('Cargo.toml');
  if (manifest === undefined) return undefined;
  const pinned = pinnedChannel();
  const toolchain = pinned
    ? [['rustup toolchain install', 'rustup component add rust-src']]
    : [
        'To build with the nightly that you use at home, name it in rust-toolchain.toml and here.',
        ['rustup toolchain install nightly --component rust-src', 'rustup default nightly'],
      ];
  const linker = compilerStep(textOf('.cargo/config.toml', '.cargo/config') ?? '');
  const place = IN_TARGET.exec(rom)?.groups;
  // cargo-psx asks for plain "nightly" whatever the repo pins, and its --debug is what keeps the ELF file.
  const psxFlags = (): string =>
    `${pinned ? ` --toolchain ${pinned}` : ''}${isElf(new InputFile(rom, 'ROM')) ? ' --debug' : ''}`;
  const build = PSX_CRATE.test(manifest)
    ? ['cargo +stable install cargo-psx', `cargo psx build${psxFlags()}`]
    : [cargoCommand(plainWord(place?.profile) ?? 'release', plainWord(place?.example))];
  const isConverted = !place || /\.(gba|mb|cue|iso)$/.test(rom);
  const conversion = isConverted ? ['Make the ROM from what Cargo built here, as you do at home.'] : [];
  return { steps: [...toolchain, ...(linker ? [linker] : []), build, ...conversion] };
}
