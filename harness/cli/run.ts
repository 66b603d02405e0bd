import type { Command } from 'commander';
import { basename } from 'node:path';
import { CoverageRecorder, Profiler, toLcov, toTable } from '../analysis';
import { listen } from '../audio/sound';
import { encodeWav } from '../audio/wav';
import { writeAtomically } from '../base/files/write';
import { grouped } from '../base/format';
import { serveGdb } from '../gdb/server';
import { ReplayFailure } from '../input/errors';
import { driverOf } from '../api/internals';
import type { Machine } from '../api/machine';
import { describePanic } from '../messages/panic';
import { symbolsFor } from '../session/places';
import { Playback } from '../session/playback';
import { onward } from '../session/succession';
import { renderReport } from '../web/report';
import { ExitStatus, addBootFlags, bootWith, portNumber, statusOf, type BootFlags } from './flags';
import { addInputFlags, planOf, type InputFlags } from './input-flags';
import { jsonOutput, textOutput, type TraceFlag } from './run-output';
import { clearProgress, printError, progressLine } from './terminal';

interface RunFlags extends BootFlags, InputFlags, Partial<Record<FileFlag, string>> {
  trace?: TraceFlag;
  json?: boolean;
  gdb?: number;
}

type FileFlag = keyof typeof FILES;

/** For each flag that names a file to write: what to set up before the run, which gives the contents after it. */
const FILES = {
  png: (machine) => () => machine.screen().png(),
  wav(machine) {
    const stop = listen(driverOf(machine).session);
    return () => encodeWav(stop());
  },
  coverage(machine) {
    const { session } = driverOf(machine);
    const recorder = new CoverageRecorder(symbolsFor(session.program, 'Coverage needs symbols.'));
    // Another disc's program has other lines.
    onward(session, (each) => (each.program.symbols === session.program.symbols ? recorder.watch(each) : undefined));
    return () => {
      const coverage = recorder.result();
      printError(toTable(coverage).trimEnd());
      return toLcov(coverage);
    };
  },
  profile(machine) {
    let profiler: Profiler;
    onward(driverOf(machine).session, (each) => void (profiler = new Profiler(each)));
    return () => JSON.stringify(profiler.finish());
  },
  report: (machine, rom) => () => {
    const driver = driverOf(machine);
    const { session } = driver;
    const message = machine.panic ? describePanic(session.program, machine.panic) : '';
    return renderReport(session, { title: basename(rom), message, differences: [], unplugged: driver.forkUnplugged() });
  },
} satisfies Record<string, (machine: Machine, rom: string) => () => string | Uint8Array>;

async function run(rom: string, flags: RunFlags): Promise<void> {
  const machine = bootWith(rom, flags);
  const driver = driverOf(machine);
  const { steps, frames } = planOf(driver, flags);
  const playback = new Playback(driver, steps);
  const { others, retired } = playback.cast;
  const output = (flags.json ? jsonOutput : textOutput)(driver, others, flags.trace);
  const files = (Object.keys(FILES) as FileFlag[]).flatMap((flag) => {
    const path = flags[flag];
    return path === undefined ? [] : [{ path, contents: FILES[flag](machine, rom) }];
  });
  const progress = progressLine(() => `frame ${grouped(playback.frame)} of ${grouped(frames ?? steps.frames)}`);
  let failure: string | undefined;
  const exitStatus = (): number => {
    const monitors = [driver, ...others.values(), ...retired].map(({ session }) => session.monitor);
    if (failure || monitors.some(({ panics, gaps }) => panics.length + gaps.length > 0)) return ExitStatus.Failed;
    return statusOf(monitors.find(({ exit }) => exit?.code)?.exit?.code ?? 0);
  };

  try {
    if (flags.gdb === undefined) {
      driver.playOn(playback, playback.framesUpTo(frames), frames ?? steps.frames, () => {
        output.afterFrame();
        progress();
        return machine.panic !== undefined && !playback.restartsLater;
      });
    } else {
      const onListening = (address: string): void => printError(`Waiting for GDB: target remote ${address}`);
      await serveGdb(driver, {
        port: flags.gdb,
        playback,
        frames,
        afterFrame: output.afterFrame,
        onListening,
        exitStatus,
      });
    }
  } catch (error) {
    if (!(error instanceof ReplayFailure)) throw error;
    failure = error.message;
  }

  clearProgress();
  output.finish();
  if (failure) printError(failure, 'red');
  for (const { path, contents } of files) writeAtomically(path, contents());
  process.exitCode = exitStatus();
}

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .summary('run a ROM and print its log')
    .description("Runs a ROM and prints its log. Ends at a panic, an exit, the replay's end or --frames.");
  addInputFlags(command)
    .option('--png <file>', 'write the last frame')
    .option('--wav <file>', 'write the sound')
    .option('--trace [registers]', 'print hardware writes: all, or those to a list such as DISPCNT,IE')
    .option('--json', 'print one JSON object at the end instead')
    .option('--coverage <lcov>', "write the lines, functions and branches of the ROM's source that ran")
    .option('--profile <file>', 'write the cycles of each function, as a .cpuprofile')
    .option('--gdb <port>', 'wait for GDB on this port of 127.0.0.1; 0 takes a free one', portNumber)
    .option('--report <html>', 'write a page with the frames, buttons, log and writes of the run');
  addBootFlags(command).action(run);
}
