/** What `jest-rom run` prints: text as it comes, or one JSON object at the end. */
import { plural } from '../base/format';
import { Machine } from '../api/machine';
import { describeFault } from '../messages/fault';
import { describeTimedRecord } from '../messages/log';
import { describePanic } from '../messages/panic';
import { describeWhereabouts } from '../messages/whereabouts';
import type { LogLevel, LogRecord } from '../base/records';
import { Driver } from '../session/driver';
import type { Session } from '../session/session';
import { onward } from '../session/succession';
import { describeWrite, isPacketBody } from '../trace/describe';
import { publish } from '../writes/list';
import { TraceReader } from '../writes/reader';
import type { RegisterWrite } from '../trace/register-write';
import { print, printError, type Colour } from './terminal';

export interface Output {
  afterFrame(): void;
  finish(): void;
}

/** `--trace` alone, or with a list of registers. */
export type TraceFlag = string | true | undefined;

/** The other machines of a replay, by their numbers. */
type Players = ReadonlyMap<number, Driver>;

const COLOURS: Partial<Record<LogLevel, Colour>> = { fatal: 'red', error: 'red', warn: 'yellow', debug: 'grey' };

function readerFor(session: Session, trace: TraceFlag): TraceReader | undefined {
  if (trace === undefined) return undefined;
  const names = trace === true ? undefined : trace.split(/[\s,]+/).filter(Boolean);
  return new TraceReader(session, names && [...new Set(names.map((name) => session.program.registers.named(name)))]);
}

function printWrite(write: RegisterWrite): void {
  if (!isPacketBody(write)) print(`[${write.raw.frame}:${write.raw.scanline}] ${describeWrite(write)}`);
}

/** Reads the trace of a machine through its restarts. */
function traceOutput(first: Session, trace: TraceFlag, take: (write: RegisterWrite) => void): Output {
  let reader: TraceReader | undefined;
  const finish = onward(first, (session) => {
    reader = readerFor(session, trace);
    return () => reader?.readAll(take);
  });
  return { afterFrame: () => reader?.read(take), finish };
}

/** Prints a machine's log as it comes, and how each of its lives ends. `tag` starts the lines of another player. */
function follow(driver: Driver, tag: string): () => void {
  const printRecord = (record: LogRecord): void => print(tag + describeTimedRecord(record), COLOURS[record.level]);
  return onward(driver.session, (session) => {
    const stopListening = session.on('record', printRecord);
    return () => {
      stopListening();
      const isReplaced = driver.session !== session;
      // Linking has moved it to another core.
      if (isReplaced && driver.session.settings === session.settings) return;
      const { monitor, program, exitCode, core } = session;
      const { faults, unfinished, panics } = monitor;
      const ran = `${tag}Ran ${plural(core.frame, 'frame')}`;
      if (unfinished) printRecord(unfinished);
      for (const fault of faults) printError(tag + describeFault(fault), 'yellow');
      if (panics.length > 0) printError(tag + describePanic(program, panics[0]), 'red');
      else if (exitCode !== undefined) printError(`${ran}; exited with code ${exitCode}.`, 'grey');
      else if (!isReplaced) printError(`${ran}. ${describeWhereabouts(session)}`, 'grey');
      if (isReplaced) printError(`${tag}Restarted after ${plural(core.frame, 'frame')}.`, 'grey');
    };
  });
}

export function textOutput(driver: Driver, others: Players, trace: TraceFlag): Output {
  const writes = traceOutput(driver.session, trace, printWrite);
  const endings = [...[...others].map(([player, other]) => follow(other, `p${player} `)), follow(driver, '')];
  return {
    afterFrame: writes.afterFrame,
    finish() {
      writes.finish();
      for (const end of endings) end();
    },
  };
}

function resultOf(session: Session, { origin }: Driver): object {
  const machine = new Machine(new Driver(session, { ...origin, isTrial: true }));
  const { console, frame, cycles, log, panic = null, faults, exitCode = null } = machine;
  return { console, frames: frame, cycles, log, panic, faults, exitCode };
}

/** Gives the result of a machine's last life, with those of any earlier ones. */
function gather(driver: Driver): () => object {
  const earlier: object[] = [];
  onward(driver.session, (session) => () => {
    if (driver.session.settings !== session.settings) earlier.push(resultOf(session, driver));
  });
  return () => ({ ...resultOf(driver.session, driver), beforeRestarts: earlier.length > 0 ? earlier : undefined });
}

export function jsonOutput(driver: Driver, others: Players, trace: TraceFlag): Output {
  let writes: RegisterWrite[] = [];
  const reading = traceOutput(driver.session, trace, (write) => writes.push(write));
  // Their lines are found in the session that made them.
  onward(driver.session, () => void (writes = []));
  const own = gather(driver);
  const players = [...others].map(([player, other]) => ({ player, result: gather(other) }));
  return {
    afterFrame: reading.afterFrame,
    finish() {
      reading.finish();
      const result = {
        ...own(),
        writes: trace === undefined ? undefined : publish(driver.session, writes),
        others: players.length > 0 ? players.map(({ player, result }) => ({ player, ...result() })) : undefined,
      };
      // What `print` does to a control character is a JSON escape too.
      print(JSON.stringify(result));
    },
  };
}
