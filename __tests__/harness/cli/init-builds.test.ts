import { readFileSync, utimesSync } from 'node:fs';
import { findRoms, stablePath } from '../../../harness/cli/init/find-rom';
import { buildOf, workflowFile } from '../../../harness/cli/init/workflow';
import { Project } from '../../support/project';
import { example } from '../../support/roms';

const [ELF, GBA, MIPS_ELF, EXE] = [
  'gba-three-dots/build/three-dots.elf',
  'gba-three-dots/build/three-dots.gba',
  'ps1-cube/build/cube.elf',
  'ps1-cube/build/cube.exe',
].map((path) => readFileSync(example(path)));

const RELEASE = 'target/thumbv4t-none-eabi/release';
const PSX = 'target/mipsel-sony-psx/release/game.exe';
const HASH = '0123456789abcdef';

const home = process.cwd();
afterEach(() => process.chdir(home));

/** In a folder named `game`. The files get newer in the order given. */
function enterRepo(files) {
  const project = new Project();
  Object.entries(files).forEach(([name, contents], i) =>
    utimesSync(project.write(`game/${name}`, contents).path(`game/${name}`), i, i),
  );
  process.chdir(project.path('game'));
}

test.each([
  {
    layout: 'Cargo',
    rom: `${RELEASE}/game`,
    steps: /rustup default nightly.*run: cargo build --release\n/s,
    files: {
      'Cargo.toml': '',
      'target/thumbv4t-none-eabi/debug/game': ELF,
      [`${RELEASE}/game`]: ELF,
      [`${RELEASE}/deps/game-${HASH}`]: ELF,
      [`${RELEASE}/examples/demo`]: ELF,
      'game.gba': GBA,
      'target/release/tool': Buffer.concat([Buffer.from('\x7fELF\x02\x01'), Buffer.alloc(100)]),
    },
  },
  {
    layout: 'Cargo example',
    rom: `${RELEASE}/examples/my-demo`,
    steps: /rustup toolchain install\n.*gcc-arm-none-eabi.*cargo build --release --example my-demo\n/s,
    files: {
      'Cargo.toml': '',
      'rust-toolchain': 'nightly-2025-01-01\n',
      '.cargo/config.toml': 'rustflags = ["-Clinker=arm-none-eabi-ld"]',
      [`${RELEASE}/examples/my-demo`]: ELF,
      [`${RELEASE}/examples/my_demo-${HASH}`]: ELF,
    },
  },
  {
    layout: 'psx crate',
    rom: PSX,
    steps: /cargo psx build --toolchain nightly-2024-12-21 --debug\n/,
    files: {
      'Cargo.toml': '[dependencies]\npsx = "0.1"',
      'rust-toolchain.toml': '\ufeff[toolchain]\r\nchannel = "nightly-2024-12-21"\r\n',
      [PSX]: MIPS_ELF,
    },
  },
  {
    layout: 'devkitPro',
    rom: 'game.gba',
    steps: /container: devkitpro\/devkitarm.*run: make TARGET=game\n/s,
    files: {
      Makefile: 'include $(DEVKITARM)/gba_rules\nTARGET\t:= $(notdir $(CURDIR))',
      'game.gba': GBA,
      'game.elf': ELF,
    },
  },
  {
    layout: 'Butano',
    rom: 'game.gba',
    steps:
      /git clone --depth 1 --branch 18\.2\.0 .*make TARGET=game PYTHON=python3 LIBBUTANO="\$RUNNER_TEMP\/butano\/butano"\n/s,
    files: {
      Makefile: 'TARGET   \t:=  $(notdir $(CURDIR))\r\nLIBBUTANO\t:=  ../engine/butano\r\n',
      '../engine/butano/include/bn_version.h': '#define BN_VERSION_STRING "18.2.0"',
      'game.gba': GBA,
    },
  },
  {
    layout: 'Butano submodule',
    rom: 'other.gba',
    steps: /submodules: recursive(?!.*git clone).*run: make PYTHON=python3\n/s,
    files: { Makefile: 'TARGET := other\nLIBBUTANO := butano/butano', 'other.gba': GBA },
  },
  {
    layout: 'PSn00bSDK',
    rom: 'out/cube.exe',
    steps: /PSN00BSDK_LIBS=.*cmake --preset default -B out .*-DCMAKE_BUILD_TYPE=Release\n *cmake --build out\n/s,
    files: {
      'CMakeLists.txt': 'psn00bsdk_add_executable(cube GPREL main.c)',
      'CMakePresets.json': '{ "configurePresets": [{ "name": "ci" }, { "name": "default" }] }',
      'out/CMakeCache.txt': 'CMAKE_BUILD_TYPE:STRING=Release\n',
      'out/cube.elf': MIPS_ELF,
      'out/cube.exe': EXE,
      'out/CMakeFiles/probe.elf': MIPS_ELF,
      'tools/convert.exe': 'MZ',
    },
  },
  {
    layout: 'CMake with names that mean something to a shell',
    rom: '$(id)/cube.exe',
    steps: /# Install your toolchain.*cmake -B build\n/s,
    files: {
      'CMakeLists.txt': '',
      'CMakePresets.json': '{ "configurePresets": [{ "name": "${{ secrets.KEY }}" }] }',
      '$(id)/CMakeCache.txt': '',
      '$(id)/cube.exe': EXE,
    },
  },
])('finds and builds the ROM of a $layout project', ({ rom, steps, files }) => {
  enterRepo(files);

  expect(findRoms()[0]).toBe(rom);
  expect(workflowFile(buildOf(rom), [])).toMatch(steps);
});

test("one of Cargo's hashed files goes by its stable name, if it has one", () => {
  enterRepo({ [`${RELEASE}/my-game`]: ELF });

  expect(stablePath(`${RELEASE}/deps/my_game-${HASH}`)).toBe(`${RELEASE}/my-game`);
  expect(stablePath(`${RELEASE}/deps/tests-${HASH}`)).toBe(`${RELEASE}/deps/tests-${HASH}`);
});
