/** What `jest-rom run` prints: text as it comes, or one JSON object at the end. */
import { plural } from '../base/format';
import { driverOf } from '../api/internals';
import type { Machine } from '../api/machine';
import { describeFault } from '../messages/fault';
import { describeTimedRecord } from '../messages/log';
import { describePanic } from '../messages/panic';
import { describeWhereabouts } from '../messages/whereabouts';
import type { LogLevel, LogRecord } from '../base/records';
import type { Session } from '../session/session';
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

const COLOURS: Partial<Record<LogLevel, Colour>> = { fatal: 'red', error: 'red', warn: 'yellow', debug: 'grey' };

function readerFor(session: Session, trace: TraceFlag): TraceReader | undefined {
  if (trace === undefined) return undefined;
  const names = trace === true ? undefined : trace.split(/[\s,]+/).filter(Boolean);
  return new TraceReader(session, names && [...new Set(names.map((name) => session.program.registers.named(name)))]);
}

const printRecord = (record: LogRecord): void => print(describeTimedRecord(record), COLOURS[record.level]);

function printWrite(write: RegisterWrite): void {
  if (!isPacketBody(write)) print(`[${write.raw.frame}:${write.raw.scanline}] ${describeWrite(write)}`);
}

export function textOutput(machine: Machine, trace: TraceFlag): Output {
  const { session } = driverOf(machine);
  const reader = readerFor(session, trace);
  session.on('record', printRecord);
  return {
    afterFrame: () => reader?.read(printWrite),
    finish() {
      const { panic, exitCode, frame } = machine;
      const { faults, unfinished } = session.monitor;
      reader?.readAll(printWrite);
      if (unfinished) printRecord(unfinished);
      for (const fault of faults) printError(describeFault(fault), 'yellow');
      if (panic) printError(describePanic(session.program, panic), 'red');
      else if (exitCode !== undefined)
        printError(`Ran ${plural(frame, 'frame')}; exited with code ${exitCode}.`, 'grey');
      else printError(`Ran ${plural(frame, 'frame')}. ${describeWhereabouts(session)}`, 'grey');
    },
  };
}

export function jsonOutput(machine: Machine, trace: TraceFlag): Output {
  const { session } = driverOf(machine);
  const reader = readerFor(session, trace);
  const writes: RegisterWrite[] = [];
  return {
    afterFrame: () => reader?.read((write) => writes.push(write)),
    finish() {
      reader?.readAll((write) => writes.push(write));
      const { console, frame, cycles, log, panic = null, faults, exitCode = null } = machine;
      const result = { console, frames: frame, cycles, log, panic, faults, exitCode };
      // What `print` does to a control character is a JSON escape too.
      print(JSON.stringify({ ...result, writes: reader && publish(session, writes) }));
    },
  };
}
