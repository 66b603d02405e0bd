/** PSn00bSDK and other CMake projects. */
import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import { parseObject, textOf } from '../repo-files';
import { OWN_TOOLCHAIN, aptInstall, compilerStep, plainWord, type Build } from './build';

const PRESETS = 'CMakePresets.json';
const CACHE = 'CMakeCache.txt';

/** The release has the compiler in it. */
const INSTALL_PSN00BSDK = [
  'cd "$RUNNER_TEMP"',
  'curl -fsSLO https://github.com/Lameguy64/PSn00bSDK/releases/download/v0.24/PSn00bSDK-0.24-Linux.zip',
  'unzip -q PSn00bSDK-0.24-Linux.zip',
  'cd PSn00bSDK-0.24-Linux',
  'chmod -R u+x .',
  'echo "$PWD/bin" >> "$GITHUB_PATH"',
  'echo "PSN00BSDK_LIBS=$PWD/lib/libpsn00b" >> "$GITHUB_ENV"',
];
/** The SDK's manual has people write their own path into the preset. */
const PSN00BSDK_TOOLCHAIN = '--toolchain "$PSN00BSDK_LIBS/cmake/sdk.cmake"';

function presetName(): string | undefined {
  const { configurePresets }: { configurePresets?: unknown } = parseObject(textOf(PRESETS) ?? '{}', PRESETS);
  if (!Array.isArray(configurePresets)) return undefined;
  const names = configurePresets.filter((preset) => preset && !preset.hidden).map(({ name }) => String(name));
  return names.includes('default') ? 'default' : plainWord(names[0]);
}

function buildFolderOf(path: string): string | undefined {
  const folder = posix.dirname(path);
  if (folder === path) return undefined;
  return existsSync(posix.join(folder, CACHE)) ? folder : buildFolderOf(folder);
}

export function cmakeBuild(rom: string): Build | undefined {
  const lists = textOf('CMakeLists.txt');
  if (lists === undefined) return undefined;
  const found = buildFolderOf(rom);
  const folder = found === '.' ? found : (plainWord(found) ?? 'build');
  const cache = textOf(posix.join(folder, CACHE)) ?? '';
  const type = plainWord(/^CMAKE_BUILD_TYPE:\w+=(.*)/m.exec(cache)?.[1]);
  const preset = presetName();
  const isPsn00b = /psn00bsdk_/i.test(lists + cache);
  const configure = [
    'cmake',
    preset && `--preset ${preset}`,
    `-B ${folder}`,
    isPsn00b && PSN00BSDK_TOOLCHAIN,
    type && `-DCMAKE_BUILD_TYPE=${type}`,
  ];
  return {
    steps: [
      aptInstall('ninja-build'),
      isPsn00b ? INSTALL_PSN00BSDK : (compilerStep(lists + cache) ?? OWN_TOOLCHAIN),
      [configure.filter(Boolean).join(' '), `cmake --build ${folder}`],
    ],
  };
}
